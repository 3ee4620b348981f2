pluginManagement {
    repositories {
        // The jars that came with the jbinder command.
        maven("@REPOSITORY@")
        mavenCentral()
    }
}

dependencyResolutionManagement {
    repositories.addAll(pluginManagement.repositories)
}

rootProject.name = "@NAME@"
