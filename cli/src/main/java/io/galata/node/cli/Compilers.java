package io.galata.node.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.management.JMException;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the optimising compiler for the code that runs once per transaction. Left alone it spends a small machine's
 * first minutes on Pekko and the HTTP stacks, which run once per block, while transactions wait in profiling code.
 * The launcher offers every method to it after a few calls, so those that it refuses get plain code without counters.
 */
final class Compilers {
    private static final Logger LOG = LoggerFactory.getLogger(Compilers.class);

    private Compilers() {}

    /** The launcher says whether to, along with its other choices for the compilers. */
    static void focus() {
        if (System.getProperty("galata.fewCores") != null) {
            Thread thread = new Thread(Compilers::direct, "galata-compilers");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private static void direct() {
        try (InputStream directives = requireNonNull(Compilers.class.getResourceAsStream("compilers.json"))) {
            Path file = Files.createTempFile("galata-compilers", ".json");
            try {
                Files.write(file, directives.readAllBytes());
                ManagementFactory.getPlatformMBeanServer()
                        .invoke(
                                new ObjectName("com.sun.management:type=DiagnosticCommand"),
                                "compilerDirectivesAdd",
                                new Object[] {new String[] {file.toString()}},
                                new String[] {String[].class.getName()});
            } finally {
                Files.delete(file);
            }
        } catch (IOException | JMException | RuntimeException notHotSpotOrNoTemporaryFolder) {
            LOG.debug("The compilers keep their defaults: {}", notHotSpotOrNoTemporaryFolder.toString());
        }
    }
}
