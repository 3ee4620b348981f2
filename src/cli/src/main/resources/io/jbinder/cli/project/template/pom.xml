<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>@NAME@</artifactId>
  <version>1.0-SNAPSHOT</version>

  <properties>
    <jbinder.version>@VERSION@</jbinder.version>
    <!-- The jars that came with the jbinder command. Where this folder is missing, Maven uses the installed ones. -->
    <jbinder.repository>@REPOSITORY@</jbinder.repository>
    <maven.compiler.release>22</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <argLine>--enable-native-access=ALL-UNNAMED</argLine>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-core</artifactId>
      <version>${jbinder.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-testkit</artifactId>
      <version>${jbinder.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- Turns src/main/aidl into Java. -->
        <groupId>io.jbinder</groupId>
        <artifactId>jbinder-aidl-maven-plugin</artifactId>
        <version>${jbinder.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>compile</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Gives the tests a binder driver, even on a host that has none. -->
        <groupId>io.jbinder</groupId>
        <artifactId>jbinder-testkit-maven-plugin</artifactId>
        <version>${jbinder.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>prepare</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <!-- Maven 3.8's own versions of these two know neither Java 22 nor JUnit 5. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <failIfNoTests>true</failIfNoTests>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <repositories>
    <repository>
      <id>jbinder</id>
      <url>${jbinder.repository}</url>
    </repository>
  </repositories>
  <pluginRepositories>
    <pluginRepository>
      <id>jbinder</id>
      <url>${jbinder.repository}</url>
    </pluginRepository>
  </pluginRepositories>

  <profiles>
    <profile>
      <!-- When Maven itself runs on an older JDK, an installed newer one compiles and runs the tests. -->
      <id>older-jdk</id>
      <activation>
        <jdk>(,22)</jdk>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-toolchains-plugin</artifactId>
            <version>3.3.0</version>
            <executions>
              <execution>
                <goals>
                  <goal>select-jdk-toolchain</goal>
                </goals>
                <configuration>
                  <version>[22,)</version>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
