<!-- Soot, for SPARK. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>devirt.bench</groupId>
  <artifactId>soot</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.soot-oss</groupId>
      <artifactId>soot</artifactId>
      <version>4.6.0</version>
    </dependency>
  </dependencies>
</project>
