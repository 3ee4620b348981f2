<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.jbinder</groupId>
    <artifactId>jbinder-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>jbinder-cli</artifactId>
  <name>jbinder cli</name>
  <description>The jbinder command.</description>

  <dependencies>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-adb</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-aidl</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-servicemanager</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-invoke</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>commons-io</groupId>
      <artifactId>commons-io</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <!-- Concatenation through invokedynamic is slow the first time, and a command runs only once. -->
          <compilerArgs combine.children="append">
            <arg>-XDstringConcat=inline</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
