<!-- WALA, for its demand analysis and its 0-1-CFA. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>devirt.bench</groupId>
  <artifactId>wala</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>com.ibm.wala</groupId>
      <artifactId>com.ibm.wala.core</artifactId>
      <version>1.6.12</version>
    </dependency>
  </dependencies>
</project>
