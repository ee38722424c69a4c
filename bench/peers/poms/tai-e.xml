<!-- Tai-e, for its whole-program pointer analysis. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>devirt.bench</groupId>
  <artifactId>tai-e</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>net.pascal-lab</groupId>
      <artifactId>tai-e</artifactId>
      <version>0.5.2</version>
    </dependency>
  </dependencies>
</project>
