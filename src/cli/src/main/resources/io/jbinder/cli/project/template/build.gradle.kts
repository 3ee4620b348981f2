plugins {
    // Turns src/main/aidl into Java, and gives the tests a binder driver, even on a host that has none.
    id("io.jbinder") version "@VERSION@"
}

java {
    // Any installed JDK of version 22 or later.
    toolchain.languageVersion = JavaLanguageVersion.of(@JAVA@)
}

dependencies {
    implementation("io.jbinder:jbinder-core:@VERSION@")
    testImplementation("io.jbinder:jbinder-testkit:@VERSION@")
    testRuntimeOnly("org.junit.platform:junit-platform-launcher")
}

tasks.test {
    useJUnitPlatform()
    testLogging {
        events("passed", "skipped", "failed")
        setExceptionFormat("full")
    }
}
