<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.txsync</groupId>
    <artifactId>txsync-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>txsync-bench</artifactId>
  <packaging>pom</packaging>
  <name>TxSync benchmarks</name>
  <description>What measures and stresses the library.</description>

  <modules>
    <module>conformance</module>
    <module>sim</module>
    <module>jmh</module>
    <module>jcstress</module>
    <module>stress</module>
  </modules>

  <properties>
    <txsync.unpublished>true</txsync.unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.txsync</groupId>
      <artifactId>txsync-collections</artifactId>
    </dependency>
  </dependencies>
</project>
