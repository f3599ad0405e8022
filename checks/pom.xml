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

  <artifactId>txsync-checks</artifactId>
  <name>TxSync project checks</name>
  <description>Tests of the layers, of the README, and of compatibility with the release.</description>

  <properties>
    <txsync.unpublished>true</txsync.unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.txsync</groupId>
      <artifactId>txsync-collections</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.txsync</groupId>
      <artifactId>txsync-htm-sim</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.txsync</groupId>
      <artifactId>txsync-agent</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.txsync</groupId>
      <artifactId>txsync-primitives</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- These tests end before the optimizing compiler would pay. ArchUnit has nothing to log. -->
          <argLine>-XX:TieredStopAtLevel=1 -Dslf4j.internal.verbosity=ERROR</argLine>
          <systemPropertyVariables>
            <txsync.version>${project.version}</txsync.version>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
