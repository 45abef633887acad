package io.galata.node.cli;

import io.galata.node.setup.UserError;
import java.security.Security;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. */
@Command(
        name = "galata",
        description = "An Ethereum consortium node that runs IBFT 2.0.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Galata.Version.class,
        subcommands = {
            DevnetCommand.class,
            NodeCommand.class,
            InitCommand.class,
            KeyCommand.class,
            CertificateCommand.class,
            StatusCommand.class,
            VoteCommand.class,
            GenesisCommand.class,
            BlsKeyCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            VerifyCommand.class,
            StateTestCommand.class,
            SimulateCommand.class,
            BenchCommand.class
        })
public final class Galata {
    private static final Logger LOG = LoggerFactory.getLogger(Galata.class);
    private static final long LONGEST_STOP_SECONDS = 90;

    /** Completes on Ctrl-C or SIGTERM. The JVM then waits for the command to return. */
    final CompletableFuture<Void> stop;

    private Galata(CompletableFuture<Void> stop) {
        this.stop = stop;
    }

    public static void main(String[] args) {
        // A peer's name may come to mean another address, or start to resolve, at any time.
        Security.setProperty("networkaddress.cache.ttl", "2");
        Security.setProperty("networkaddress.cache.negative.ttl", "1");
        // Below two, CompletableFuture starts a thread for each task, and the JDK's HTTP client one for each answer.
        System.getProperties()
                .putIfAbsent(
                        "java.util.concurrent.ForkJoinPool.common.parallelism",
                        Integer.toString(Math.max(2, Runtime.getRuntime().availableProcessors() - 1)));
        Compilers.focus();

        CompletableFuture<Void> stop = new CompletableFuture<>();
        CompletableFuture<Integer> exitCode = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stop.complete(null);
            exitCode.completeOnTimeout(1, LONGEST_STOP_SECONDS, TimeUnit.SECONDS)
                    .join();
        }));
        try {
            exitCode.complete(commandLine(stop).execute(args));
        } catch (UnsatisfiedLinkError e) {
            System.err.println("galata: cannot load a native library: " + UserError.describe(e)
                    + " (java.io.tmpdir must name a folder that is not mounted noexec)");
        } finally {
            exitCode.complete(1);
        }
        System.exit(exitCode.join());
    }

    static CommandLine commandLine(CompletableFuture<Void> stop) {
        return new CommandLine(new Galata(stop))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    LOG.debug("The command failed", failure);
                    command.getErr().println("galata: " + UserError.describe(failure));
                    return 1;
                })
                .setParameterExceptionHandler((failure, arguments) -> {
                    CommandLine command = failure.getCommandLine();
                    command.getErr()
                            .println("galata: " + UserError.describe(failure) + " (see "
                                    + command.getCommandSpec().qualifiedName() + " --help)");
                    if (arguments.length == 0) {
                        command.usage(command.getErr());
                    }
                    return 2;
                });
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "galata " + Objects.toString(Galata.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
