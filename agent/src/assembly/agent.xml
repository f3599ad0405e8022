<?xml version="1.0" encoding="UTF-8"?>
<!-- The entry point sits at the root of the jar, and the rest where only PrivateLoader looks. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>agent</id>
  <formats>
    <format>jar</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory/>
      <includes>
        <include>io/txsync/agent/*.class</include>
        <include>META-INF/*</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory>META-INF/agent</outputDirectory>
      <includes>
        <include>io/txsync/agent/*/**/*.class</include>
      </includes>
    </fileSet>
  </fileSets>
  <dependencySets>
    <dependencySet>
      <outputDirectory>META-INF/agent</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>io/txsync/internal/*.class</include>
          <include>io/txsync/internal/spi/*.class</include>
          <include>org/objectweb/**/*.class</include>
          <include>org/jctools/queues/*.class</include>
          <include>org/jctools/queues/atomic/*.class</include>
          <include>org/jctools/util/*.class</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
