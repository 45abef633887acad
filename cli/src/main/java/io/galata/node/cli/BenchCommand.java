package io.galata.node.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.node.bench.Bench;
import io.galata.node.bench.Plan;
import io.galata.node.bench.Report;
import io.galata.node.bench.Run;
import io.galata.node.bench.Workload;
import io.galata.node.client.NodeUrl;
import io.galata.node.client.RpcClient;
import io.galata.node.devnet.DevAccounts;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "bench",
        description = "Measures the throughput and latency of any Ethereum JSON-RPC endpoint. It spends the funding"
                + " account's ether and fills the chain, so point it at test networks only.",
        showDefaultValues = true)
final class BenchCommand extends Subcommand {
    /** Each takes some 500 bytes of this process's heap. */
    private static final long MOST_SIGNED = 10_000_000;

    @Parameters(paramLabel = "WORKLOAD", description = "Which to run, in order.")
    private List<String> names =
            new ArrayList<>(Stream.of(Workload.values()).map(Workload::toString).toList());

    @Option(
            names = {"--rpc", "--url"},
            paramLabel = "URL",
            split = ",",
            description = "The endpoints, which share the senders.")
    private List<String> urls = new ArrayList<>(List.of("http://127.0.0.1:" + Ports.DEFAULT_RPC));

    @Option(names = "--key", paramLabel = "FILE", description = "The funding account's key, if not the devnet's first.")
    private @Nullable Path key;

    @Option(names = "--senders", paramLabel = "N", description = "Fresh accounts to send from.")
    private int senders = 1000;

    @Option(names = "--recipients", paramLabel = "N", description = "Accounts to pay in turn.")
    private int recipients = 10_000;

    @Option(names = "--warm-up", paramLabel = "SECONDS", description = "Load that is not measured.")
    private int warmUp = 30;

    @Option(
            names = {"--duration", "--seconds"},
            paramLabel = "SECONDS",
            description = "Load that is.")
    private int duration = 60;

    @Option(names = "--batch", paramLabel = "N", description = "Transactions in one JSON-RPC batch.")
    private int batch = 200;

    @Option(names = "--window", paramLabel = "N", description = "The most that are sent and not yet final.")
    private int window = 12_000;

    @Option(names = "--rate", paramLabel = "N", description = "Offer this many a second, in place of a window.")
    private int rate;

    @Option(
            names = "--ceiling",
            paramLabel = "N",
            description = "Sign this many for each second. The run ends early if they are used up.")
    private int ceiling = 7000;

    @Option(
            names = "--poll",
            paramLabel = "MS",
            description =
                    "Ask for a receipt this often. With 0, use eth_sendRawTransactionSync, or else ask every 5 ms.")
    private int poll;

    @Option(names = "--json", description = "Print each result as one line of JSON.")
    private boolean json;

    @Override
    public Integer call() throws JsonProcessingException {
        List<Workload> workloads = names.stream().map(Workload::named).toList();
        Bench bench = new Bench(plan(), new Run((label, total) -> new ProgressBar(err(), label, total), stop()));
        boolean allRan = true;
        for (Workload workload : workloads) {
            Report report = bench.measure(workload);
            (json ? List.of(new ObjectMapper().writeValueAsString(report)) : report.lines()).forEach(out()::println);
            if (report.seconds() < duration) {
                err().println("galata: the signed transactions ran out early; raise --ceiling");
            }
            if (report.transactions() == 0) {
                err().println("galata: " + workload + ": none succeeded in the measured time");
                allRan = false;
            }
        }
        return allRan ? 0 : 1;
    }

    private Plan plan() {
        Map.of(
                        "--senders",
                        senders,
                        "--recipients",
                        recipients,
                        "--duration",
                        duration,
                        "--batch",
                        batch,
                        "--window",
                        window,
                        "--ceiling",
                        ceiling)
                .forEach((flag, value) -> requireAtLeast(1, flag, value));
        Map.of("--warm-up", warmUp, "--rate", rate, "--poll", poll)
                .forEach((flag, value) -> requireAtLeast(0, flag, value));
        if (((long) warmUp + duration) * Math.max(ceiling, 200) > MOST_SIGNED) {
            throw new UserError("that would sign over " + MOST_SIGNED + " transactions: lower --duration or --ceiling");
        }
        return new Plan(
                urls.stream()
                        .map(url -> new RpcClient(NodeUrl.parse(url, Ports.DEFAULT_RPC), Duration.ofSeconds(60)))
                        .toList(),
                key == null ? DevAccounts.keys().get(0) : KeyFile.read(key, Optional.empty()),
                senders,
                recipients,
                Duration.ofSeconds(warmUp),
                Duration.ofSeconds(duration),
                batch,
                window,
                rate,
                ceiling,
                poll == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(poll)));
    }

    private static void requireAtLeast(int least, String flag, int value) {
        if (value < least) {
            throw new UserError(flag + " must be at least " + least + ", not " + value);
        }
    }
}
