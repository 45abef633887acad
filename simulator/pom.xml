<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.galata</groupId>
    <artifactId>galata</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>galata-simulator</artifactId>
  <description>The protocol under a seeded network, clock and disk</description>

  <properties>
    <!-- Each removed check is compiled and run as a copy of its own. -->
    <argLine>-XX:+UseParallelGC -XX:ReservedCodeCacheSize=768m</argLine>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.galata</groupId>
      <artifactId>galata-protocol</artifactId>
    </dependency>
  </dependencies>
</project>
