package io.jbinder.cli;

import io.jbinder.WireFormat;
import io.jbinder.cli.aidl.AidlCommand;
import io.jbinder.cli.call.CallCommand;
import io.jbinder.cli.call.DescribeCommand;
import io.jbinder.cli.call.MockCommand;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.project.NewCommand;
import io.jbinder.cli.project.WithBinderCommand;
import io.jbinder.cli.records.GraphCommand;
import io.jbinder.cli.records.LogCommand;
import io.jbinder.cli.records.StateCommand;
import io.jbinder.cli.records.StatsCommand;
import io.jbinder.cli.services.CheckCommand;
import io.jbinder.cli.services.CmdCommand;
import io.jbinder.cli.services.DumpCommand;
import io.jbinder.cli.services.ListCommand;
import io.jbinder.cli.services.PingCommand;
import io.jbinder.cli.services.StreamCommand;
import io.jbinder.cli.services.WaitCommand;
import io.jbinder.cli.services.WatchCommand;
import io.jbinder.cli.setup.DeviceCommand;
import io.jbinder.cli.setup.DoctorCommand;
import io.jbinder.cli.setup.HwServiceManagerCommand;
import io.jbinder.cli.setup.ServiceManagerCommand;
import io.jbinder.cli.trace.TraceCommand;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The top of the command tree: parsing, help and version. */
@Command(
        name = "jbinder",
        header = "Set up, inspect and call Android's Binder IPC on Linux.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "  jbinder doctor                  find out what this host lacks",
            "  sudo jbinder device add binder  make a device",
            "  jbinder servicemanager &        give it a service manager",
            "  jbinder list                    show its services",
            "  jbinder help call               see a command's options and examples"
        })
final class Jbinder {
    private static final List<Class<?>> COMMANDS = List.of(
            DoctorCommand.class,
            DeviceCommand.class,
            ServiceManagerCommand.class,
            HwServiceManagerCommand.class,
            ListCommand.class,
            CheckCommand.class,
            WaitCommand.class,
            PingCommand.class,
            WatchCommand.class,
            CallCommand.class,
            DescribeCommand.class,
            MockCommand.class,
            DumpCommand.class,
            CmdCommand.class,
            StateCommand.class,
            StatsCommand.class,
            LogCommand.class,
            GraphCommand.class,
            TraceCommand.class,
            AidlCommand.class,
            NewCommand.class,
            WithBinderCommand.class,
            CompletionCommand.class,
            HelpCommand.class);

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    static int run(String[] args, Terminal terminal) throws Exception {
        ParseResult parsed = parse(args);
        for (CommandLine level : parsed.asCommandLineList()) {
            if (level.isUsageHelpRequested()) {
                terminal.print(level.getUsageMessage(Ansi.OFF));
                return Exit.OK.code;
            }
        }
        if (parsed.isVersionHelpRequested()) {
            String version = Jbinder.class.getPackage().getImplementationVersion();
            terminal.println("jbinder " + Objects.requireNonNullElse(version, "(not packaged)"));
            return Exit.OK.code;
        }
        CommandLine last = parsed.asCommandLineList().getLast();
        if (last.getCommand() instanceof Subcommand command) return command.run(terminal);
        terminal.warn(last.getUsageMessage(Ansi.OFF).stripTrailing());
        return Exit.USAGE.code;
    }

    /** The tree with every command. */
    static CommandLine tree() {
        return tree(COMMANDS);
    }

    private static ParseResult parse(String[] args) {
        // Each command's model takes time to build, so only the one that is named gets built.
        List<Class<?>> named = COMMANDS.stream()
                .filter(type -> args.length > 0
                        && type.getAnnotation(Command.class).name().equals(args[0]))
                .limit(1)
                .toList();
        try {
            return tree(named.isEmpty() ? COMMANDS : named).parseArgs(args);
        } catch (ParameterException e) {
            throw UsageErrors.explain(e);
        }
    }

    private static CommandLine tree(List<Class<?>> commands) {
        CommandLine top = new CommandLine(new Jbinder());
        for (Class<?> type : commands) top.addSubcommand(type);
        top.registerConverter(Duration.class, converter(Seconds::parse));
        top.registerConverter(WireFormat.class, converter(WireFormat::parse));
        top.registerConverter(Path.class, converter(DeviceOptions::parsePath));
        // "@name" stands for a service, not for a file of arguments.
        top.setExpandAtFiles(false);
        top.setUsageHelpWidth(100);
        configure(top);
        Map<String, String> exits = new LinkedHashMap<>();
        for (Exit exit : Exit.values()) exits.put(Integer.toString(exit.code), exit.meaning);
        top.getCommandSpec()
                .usageMessage()
                .exitCodeListHeading("%nExit codes:%n")
                .exitCodeList(exits);
        return top;
    }

    private static void configure(CommandLine command) {
        var usage = command.getCommandSpec().usageMessage();
        usage.synopsisHeading("%nUsage: ").abbreviateSynopsis(true).sortOptions(false);
        if (usage.description().length > 0) usage.descriptionHeading("%n");
        usage.commandListHeading("%nCommands:%n").footerHeading("%nExamples:%n");
        usage.parameterListHeading("%nArguments:%n").optionListHeading("%nOptions:%n");
        // What follows the name belongs to the service, options included.
        command.setStopAtPositional(command.getCommand() instanceof StreamCommand);
        command.getSubcommands().values().forEach(Jbinder::configure);
    }

    private static <T> ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(Failure.messageOf(e));
            }
        };
    }
}
