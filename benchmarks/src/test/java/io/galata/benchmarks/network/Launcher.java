package io.galata.benchmarks.network;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.node.bench.Report;
import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs ./galata as a user does, in a scratch folder. */
record Launcher(Path script, Path scratch) {
    /** A process that was started here, and is stopped by SIGTERM. */
    record Running(Process process) implements AutoCloseable {
        void until(Callable<Boolean> condition) throws Exception {
            while (!condition.call()) {
                if (!process.isAlive()) {
                    throw new IllegalStateException(process.info().commandLine().orElse("a process") + " has ended");
                }
                Thread.sleep(100);
            }
        }

        @Override
        public void close() throws InterruptedException {
            process.destroy();
            process.waitFor();
        }
    }

    /** The arguments are split at spaces. Its output goes to a log in the scratch folder. */
    Running start(String arguments) throws IOException {
        return new Running(command(arguments)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        scratch.resolve("galata.log").toFile()))
                .start());
    }

    String output(String arguments) throws IOException, InterruptedException {
        Process process = command(arguments)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) {
            throw new IllegalStateException("galata " + arguments + " failed: " + output);
        }
        return output;
    }

    Report bench(List<RpcClient> endpoints, String arguments) throws IOException, InterruptedException {
        String urls = endpoints.stream().map(rpc -> rpc.url().toString()).collect(Collectors.joining(","));
        return new ObjectMapper().readValue(output("bench --json --rpc " + urls + " " + arguments), Report.class);
    }

    private ProcessBuilder command(String arguments) {
        return new ProcessBuilder(Stream.concat(Stream.of(script.toString()), Stream.of(arguments.split(" ")))
                        .toList())
                .directory(scratch.toFile());
    }
}
