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

  <artifactId>jbinder-adb</artifactId>
  <name>jbinder adb</name>
  <description>Reaches the binder of a phone or an emulator through adb.</description>

  <properties>
    <agent.classes>${project.build.directory}/agent-classes</agent.classes>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.jbinder</groupId>
      <artifactId>jbinder-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>agent</id>
            <!-- Before the library, since the last folder that is compiled becomes the artifact. -->
            <phase>process-resources</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <!-- The newest that dx reads. Java 8 would warn of JSpecify's annotations. -->
              <release>9</release>
              <compileSourceRoots>
                <root>${project.basedir}/src/agent/java</root>
                <root>${project.basedir}/src/agent/stubs</root>
                <root>${project.basedir}/src/main/java/io/jbinder/adb/protocol</root>
              </compileSourceRoots>
              <outputDirectory>${agent.classes}</outputDirectory>
              <compilerArgs combine.children="append">
                <!-- ART has no factory for the other way. -->
                <arg>-XDstringConcat=inline</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <dependencies>
          <dependency>
            <groupId>com.jakewharton.android.repackaged</groupId>
            <artifactId>dalvik-dx</artifactId>
            <version>16.0.1</version>
          </dependency>
        </dependencies>
        <executions>
          <execution>
            <!-- One jar with the dex, for ART, and the same classes for the tests' stand-in. -->
            <id>agent</id>
            <phase>process-classes</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="stage" value="${project.build.directory}/agent"/>
                <sync todir="${stage}">
                  <fileset dir="${agent.classes}" includes="io/**/*.class" excludes="**/package-info.class"/>
                </sync>
                <java classname="com.android.dx.command.Main" classpathref="maven.plugin.classpath" fork="true"
                      failonerror="true">
                  <jvmarg value="-XX:TieredStopAtLevel=1"/>
                  <arg value="--dex"/>
                  <arg value="--output=${stage}/classes.dex"/>
                  <arg value="${stage}"/>
                </java>
                <zip basedir="${stage}" destfile="${project.build.outputDirectory}/io/jbinder/adb/agent.jar"
                     filesonly="true" modificationtime="2026-12-20T00:00:00"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <configuration>
          <java>
            <includes>
              <include>src/**/*.java</include>
            </includes>
          </java>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- The parent's profile of this name, for the agent. -->
      <id>checks</id>
      <activation>
        <jdk>[22,)</jdk>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>agent</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${lint}</arg>
                    <arg>${errorprone} ${nullaway}</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
