package io.galata.node;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.client.RpcClient;
import io.galata.node.faults.Shell;
import io.galata.node.setup.KeyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code galata devnet --processes}, as a user at a terminal runs it. */
@Tag("slow")
class ProcessesTest {
    private final PortRange ports = PortRange.claim();
    private final List<Process> started = new ArrayList<>();

    @TempDir
    private Path folder;

    @AfterEach
    void stop() throws IOException {
        started.forEach(Process::destroy);
        started.forEach(process -> process.onExit().join());
        ports.close();
    }

    @Test
    void aKilledValidatorCostsARoundChangeComesBackAndNoProcessOutlivesTheDevnet() throws IOException {
        Path data = folder.resolve("devnet");
        List<RpcClient> nodes = IntStream.range(0, 4)
                .mapToObj(node -> Chains.rpc(ports.first() + node))
                .toList();
        Process devnet = run("first.out", "devnet", "--data", data, "--rpc-port", ports.first(), "--processes");
        Chains.underTraffic(
                nodes.get(0),
                () -> eventually()
                        .until(() -> Files.readString(folder.resolve("first.out")), text -> text.contains("\nblock ")));
        assertThat(folder.resolve("first.out"))
                .content()
                .contains(
                        "Chain id 1337",
                        "http://127.0.0.1:" + (ports.first() + 3),
                        Chains.ACCOUNTS.get(0).address().toString());

        long killedAt = Chains.awaitHead(nodes.get(0), 1);
        kill(data, 2);
        long head = Chains.growTo(nodes.get(0), killedAt + 6);
        List<Integer> rounds = new ArrayList<>();
        for (long number = killedAt + 1; number <= head; number++) {
            rounds.add(Chains.roundOf(nodes.get(0).block(number)));
        }
        assertThat(rounds).anyMatch(round -> round > 0);
        assertThat(nodes.get(2).head()).as("it stays down").isEmpty();

        Process again = run("node.out", "node", "--config", data.resolve("node-2/galata.conf"));
        Chains.growToProposalBy(
                nodes.get(0),
                KeyFile.read(data.resolve("keys/node-2.key"), Optional.empty()).address());
        Chains.assertSameChain(nodes);
        List<String> before = Chains.hashesAndRoots(nodes.get(0), head);

        kill(data, 1);
        again.destroy();
        again.onExit().join();
        devnet.destroy();
        devnet.onExit().join();
        assertThat(ProcessHandle.allProcesses().flatMap(process -> process.info().commandLine().stream()))
                .noneMatch(line -> line.contains(data.toString()));
        assertThat(IntStream.range(0, 4).mapToObj(node -> data.resolve("node-" + node + "/postgres/postmaster.pid")))
                .noneMatch(Files::exists);

        run("second.out", "devnet", "--data", data, "--rpc-port", ports.first(), "--processes");
        Chains.growToProposalBy(
                nodes.get(0),
                KeyFile.read(data.resolve("keys/node-1.key"), Optional.empty()).address());
        assertThat(Chains.hashesAndRoots(nodes.get(0), head)).isEqualTo(before);
        Chains.assertSameChain(nodes);
    }

    private Process run(String output, Object... arguments) throws IOException {
        started.add(new ProcessBuilder(Shell.galata(List.of(), arguments))
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(output).toFile())
                .start());
        return started.get(started.size() - 1);
    }

    private static void kill(Path data, int node) throws IOException {
        ProcessHandle process = ProcessHandle.of(Long.parseLong(
                        Files.readString(data.resolve("node-" + node + "/pid")).strip()))
                .orElseThrow();
        process.destroyForcibly();
        process.onExit().join();
    }
}
