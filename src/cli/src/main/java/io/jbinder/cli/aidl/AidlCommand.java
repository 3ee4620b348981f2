package io.jbinder.cli.aidl;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.AidlCompiler.Api;
import io.jbinder.aidl.AidlException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.ProgressLine;
import io.jbinder.cli.output.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "aidl",
        header = "Compile .aidl files to Java. Needs no driver.",
        description = "One run finds every error, and then writes nothing. It prints the first 100; --json has all.",
        footer = {
            "  jbinder aidl -o generated src/main/aidl",
            "  jbinder aidl -I frameworks/base/core/java -o generated demo/IShop.aidl",
            "  jbinder aidl --api android --framework android-all.jar -I lib.aar -o generated app/src/main/aidl"
        })
public final class AidlCommand extends Subcommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FILE_OR_DIR",
            description = "A file, or a folder, .aar or .jar with files in it.")
    List<Path> inputs = new ArrayList<>();

    @Option(
            names = {"-I", "--include"},
            paramLabel = "DIR",
            description = "A folder, .aar or .jar to look for imported types in. May be repeated.")
    List<Path> includes = new ArrayList<>();

    @Option(
            names = {"-o", "--out"},
            required = true,
            paramLabel = "OUT",
            description = "The root of the Java package folders. Required.")
    Path out = Path.of("");

    @Option(
            names = "--api",
            paramLabel = "API",
            description = "Write against io.jbinder.* (jbinder, the default) or android.os.* (android).")
    String api = "jbinder";

    @Option(
            names = "--framework",
            paramLabel = "JAR",
            description = "With --api android: take types such as Intent from this jar of Android's classes.")
    @Nullable
    Path framework;

    @Option(names = "--interface-version", paramLabel = "N", description = "Give every interface this version.")
    @Nullable
    Integer version;

    @Option(names = "--interface-hash", paramLabel = "HASH", description = "Give every interface this hash.")
    @Nullable
    String hash;

    @Option(names = "--jspecify", description = "Annotate the Java with JSpecify's nullness.")
    boolean jspecify;

    @Option(names = "--no-null-checks", description = "Let stubs accept null for arguments that are not @nullable.")
    boolean noNullChecks;

    @Option(names = "--views", description = "Make each 'in byte[]' argument a ByteView, which is not copied.")
    boolean views;

    @Mixin
    final OutputOptions output = new OutputOptions();

    @Override
    public int run(Terminal terminal) throws IOException {
        try {
            List<Path> files = compile(terminal);
            if (files.isEmpty()) terminal.warn("jbinder: the inputs declare nothing that needs Java code");
            if (output.json) terminal.json(Json.object("files", files, "errors", List.of()));
            return Exit.OK.code;
        } catch (AidlException e) {
            // Editors find file, line and column only at the start of a line, so there is no "jbinder:" here.
            terminal.warn(Failure.messageOf(e));
            if (output.json) {
                List<?> errors = e.problems().stream()
                        .map(p -> Json.object(
                                "file",
                                p.file(),
                                "line",
                                p.line(),
                                "column",
                                p.column(),
                                "message",
                                p.message(),
                                "hint",
                                p.hint()))
                        .toList();
                terminal.json(Json.object("files", List.of(), "errors", errors));
            }
            return Exit.INPUT.code;
        }
    }

    private List<Path> compile(Terminal terminal) throws AidlException, IOException {
        if (!ProgressLine.errorsGoToATerminal()) return compiler().compile(inputs, out);
        try (ProgressLine line = new ProgressLine(terminal.err(), System::nanoTime)) {
            return compiler().progress(line::files).compile(inputs, out);
        }
    }

    private Api target() {
        if (api.equalsIgnoreCase("android")) {
            if (views) throw new Failure(Exit.USAGE, "--views needs --api jbinder");
            return Api.ANDROID;
        }
        if (!api.equalsIgnoreCase("jbinder"))
            throw new Failure(Exit.USAGE, "--api is jbinder or android, not '" + api + "'");
        if (framework != null) throw new Failure(Exit.USAGE, "--framework needs --api android");
        return Api.JBINDER;
    }

    private AidlCompiler compiler() {
        AidlCompiler compiler =
                new AidlCompiler().jspecify(jspecify).views(views).api(target());
        if (noNullChecks) compiler.nullChecks(false);
        if (framework != null) compiler.framework(framework);
        includes.forEach(compiler::include);
        try {
            if (version != null) compiler.version(version);
            if (hash != null) compiler.hash(hash);
        } catch (IllegalArgumentException e) {
            throw new Failure(Exit.USAGE, Failure.messageOf(e));
        }
        return compiler;
    }
}
