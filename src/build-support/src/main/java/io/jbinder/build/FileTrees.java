package io.jbinder.build;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Lists a build's inputs and outputs. */
public final class FileTrees {
    private FileTrees() {}

    /** The files below a folder whose names end in the suffix, or the path itself if it is a file. */
    public static SortedSet<Path> filesIn(Path path, String suffix) throws IOException {
        SortedSet<Path> files = new TreeSet<>();
        Files.walkFileTree(path, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile()
                        && (file.equals(path) || file.toString().endsWith(suffix))) {
                    files.add(file);
                }
                return FileVisitResult.CONTINUE;
            }

            /** The compiler reports what it needs and cannot read. */
            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) {
                return FileVisitResult.CONTINUE;
            }
        });
        return files;
    }
}
