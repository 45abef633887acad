package io.galata.benchmarks.network;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.bytes.Address;
import io.galata.node.bench.Report;
import io.galata.node.client.RpcClient;
import io.galata.node.devnet.DevAccounts;
import io.galata.node.devnet.NewGenesis;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Ports;
import io.galata.protocol.validators.ValidatorSet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Measures each figure of docs/manual/performance.md. benchmarks/run starts it. */
public final class Comparison {
    private interface Stage {
        void run() throws Exception;
    }

    private static final int VALIDATORS = 4;

    private final Launcher galata;
    private final Path anvil;
    private double limit;

    private Comparison(Launcher galata, Path anvil) {
        this.galata = galata;
        this.anvil = anvil;
    }

    /** Before each stage. The highest so far counts, as a neighbour on the host can slow a core for just this moment. */
    private void measureLimit() throws Exception {
        int cores = Runtime.getRuntime().availableProcessors();
        DoubleSummaryStatistics recovery = Yardsticks.recoveries(cores);
        limit = Math.max(limit, cores * 1e6 / (VALIDATORS * recovery.getMin()));
        print(
                "L: %,.0f/s on %d cores; one recovery now takes %.1f to %.1f us",
                limit, cores, recovery.getMin(), recovery.getMax());
    }

    /** The launcher, Anvil, a scratch folder, and the stages to run if not all. */
    public static void main(String[] arguments) throws Exception {
        Comparison comparison =
                new Comparison(new Launcher(Path.of(arguments[0]), Path.of(arguments[2])), Path.of(arguments[1]));
        Map<String, Stage> stages = comparison.stages();
        List<String> named = List.of(arguments).subList(3, arguments.length);
        if (!stages.keySet().containsAll(named)) {
            throw new IllegalArgumentException("the stages are " + stages.keySet());
        }
        for (String name : named.isEmpty() ? stages.keySet() : named) {
            comparison.measureLimit();
            stages.get(name).run();
        }
    }

    private Map<String, Stage> stages() {
        Map<String, Stage> stages = new LinkedHashMap<>();
        stages.put("anvil", this::anvil);
        stages.put("compact", this::compact);
        stages.put("latency", this::latency);
        stages.put("classic", this::classic);
        stages.put("accounts", this::accounts);
        stages.put("restart", this::restart);
        stages.put("validators", this::validators);
        return stages;
    }

    /** Short blocks and a short run, as the time that Anvil takes to give a block's receipts is quadratic. */
    private void anvil() throws Exception {
        for (String workload : List.of("transfers", "erc20")) {
            String options = "--silent --block-time 0.25 --gas-limit 1000000000 --gas-price 0 --base-fee 0 --port ";
            ProcessBuilder command =
                    new ProcessBuilder(options.concat("" + Network.PORT).split(" "));
            command.command().add(0, anvil.toString());
            try (Launcher.Running node = new Launcher.Running(command.start())) {
                RpcClient rpc = Network.client(Network.PORT);
                node.until(() -> rpc.head().isPresent());
                show("Anvil", galata.bench(List.of(rpc), workload + " --warm-up 3 --duration 8 --ceiling 12000"));
            }
        }
    }

    private void compact() throws Exception {
        long head;
        long transactions;
        try (Network network = Network.start(galata, "compact", VALIDATORS)) {
            long peak = load(network, "compact", "transfers --ceiling " + (long) (0.48 * limit))
                    .perSecond();
            load(network, "compact", "erc20 --warm-up 15 --ceiling " + 11 * peak / 10);
            Report twice = load(
                    network,
                    "compact, offered twice its peak",
                    "transfers --warm-up 25 --duration 30 --rate " + 2 * peak + " --ceiling " + 2 * peak);
            print(
                    "  %.0f%% of the peak; offered %,.0f/s",
                    100.0 * twice.perSecond() / peak, twice.offered() / twice.seconds());
            head = network.head();
            transactions = network.transactionsUpTo(head);
        }
        sync(head, transactions);
        galata.output("export --data compact --to " + head + " blocks.rlp");
        long start = System.nanoTime();
        galata.output("import --genesis compact/genesis.json --data imported blocks.rlp");
        showReplay("Import", transactions, start);
    }

    /** One node serves the blocks, and leaves its SQL tables for later. */
    private void sync(long head, long transactions) throws Exception {
        Files.writeString(
                galata.scratch().resolve("compact/node-0/galata.conf"),
                "\ngalata.sql.enabled = false",
                StandardOpenOption.APPEND);
        int port = Network.PORT + VALIDATORS;
        Files.writeString(
                galata.scratch().resolve("newcomer.conf"),
                "galata { genesis = compact/genesis.json, data = newcomer, rpc.port = %d, peer.urls = [\"127.0.0.1:%d\"] }"
                        .formatted(port, Ports.from(Network.PORT).peer()));
        try (Launcher.Running server = galata.start("node --config compact/node-0/galata.conf")) {
            server.until(() -> Network.client(Network.PORT).head().orElse(0) >= head);
            long start = System.nanoTime();
            try (Launcher.Running node = galata.start("node --config newcomer.conf")) {
                node.until(() -> Network.client(port).head().orElse(0) >= head);
                showReplay("Sync", transactions, start);
            }
        }
    }

    private void latency() throws Exception {
        try (Network network = Network.start(galata, "latency", VALIDATORS)) {
            Report report = network.bench("latency --duration 20");
            Report polled = network.bench("latency --warm-up 0 --duration 10 --poll 5");
            double commit = Yardsticks.commit(network) / 1000;
            double hop = Yardsticks.hop(network) / 1000;
            print("Submit to receipt: %s in %d samples", report.latency(), report.transactions());
            print("  polling every 5 ms: %s", polled.latency());
            print("  3 x (4 commits of %.2f ms + 4 hops of %.2f ms) = %.1f ms", commit, hop, 12 * (commit + hop));
        }
    }

    private void classic() throws Exception {
        List<Address> validators = new ArrayList<>();
        StringBuilder keys = new StringBuilder("--genesis classic.json --key");
        for (int i = 0; i < VALIDATORS; i++) {
            validators.add(KeyFile.create(galata.scratch().resolve("key-" + i)).address());
            keys.append(" key-").append(i);
        }
        ObjectMapper json = new ObjectMapper();
        JsonNode genesis = json.readTree(NewGenesis.of(
                NewGenesis.DEFAULT_CHAIN_ID,
                new ValidatorSet(validators),
                List.of(DevAccounts.keys().get(0).address())));
        genesis.withObject("/config/ibft2")
                .put("blockperiodseconds", 1)
                .remove(List.of("profile", "compactrevision", "blockperiodmilliseconds", "emptyblockperiodseconds"));
        json.writeValue(galata.scratch().resolve("classic.json").toFile(), genesis);
        try (Network network = Network.start(galata, "classic", VALIDATORS, keys.toString())) {
            String size = " --duration 30 --ceiling " + (long) (0.45 * limit);
            load(network, "classic", "transfers" + size);
            load(network, "classic", "erc20 --warm-up 15" + size);
        }
    }

    /** Each run's warm-up pays every recipient, and the count shows that it did. */
    private void accounts() throws Exception {
        try (Network network = Network.start(galata, "accounts", VALIDATORS)) {
            long few = load(
                            network,
                            "100,000 accounts",
                            "transfers --recipients 100000 --warm-up 45 --duration 30 --ceiling "
                                    + (long) (0.38 * limit))
                    .perSecond();
            long before = network.transactionsUpTo(network.head());
            long warmUp = 1_400_000 / few;
            Report many = load(
                    network,
                    "1,000,000 accounts",
                    "transfers --recipients 1000000 --duration 30 --warm-up " + warmUp + " --ceiling " + few);
            print(
                    "  %.0f%% of the rate; %,d paid in the warm-up",
                    100.0 * many.perSecond() / few,
                    network.transactionsUpTo(network.head()) - before - many.transactions());
        }
    }

    private void restart() throws Exception {
        for (long blocks : new long[] {500, 5000}) {
            long head;
            try (Network network = Network.start(galata, "restart", 1)) {
                while (network.head() < blocks) {
                    long seconds = 1 + (blocks - network.head()) / 120;
                    network.bench("transfers --warm-up 0 --rate 1000 --batch 10 --ceiling 1100 --duration " + seconds);
                }
                head = network.head();
            }
            double[] seconds = new double[3];
            for (int i = 0; i < seconds.length; i++) {
                long start = System.nanoTime();
                try (Launcher.Running node = galata.start("node --config restart/node-0/galata.conf")) {
                    node.until(() -> Network.client(Network.PORT).head().orElse(0) >= head);
                    seconds[i] = secondsSince(start);
                }
            }
            Arrays.sort(seconds);
            print("Restart with %,d blocks: %.1f s", head, seconds[1]);
        }
    }

    private void validators() throws Exception {
        try (Network network = Network.start(galata, "sixteen", 16)) {
            load(network, "16 validators", "transfers --warm-up 75 --window 3200 --ceiling 1000");
        }
        for (int size : new int[] {100, 200}) {
            print("%s", galata.output("simulate --plan --profile compact --blocks 5 --validators " + size));
        }
    }

    private Report load(Network network, String label, String arguments) throws Exception {
        long before = network.head();
        Report report = network.bench(arguments);
        show(label, report);
        print(
                "  %d MB resident at most; %d of %d blocks after a round change",
                network.peakMegabytes(), network.lateBlocksAfter(before), network.head() - before);
        return report;
    }

    private void show(String label, Report report) {
        print("%s: %.2f L%n  %s", label, report.perSecond() / limit, String.join("\n  ", report.lines()));
    }

    private void showReplay(String label, long transactions, long start) {
        double seconds = secondsSince(start);
        print(
                "%s: %,d transactions in %.1f s from launch, %,.0f/s, %.2f of one node's limit",
                label, transactions, seconds, transactions / seconds, transactions / seconds / (VALIDATORS * limit));
    }

    private static double secondsSince(long start) {
        return (System.nanoTime() - start) / 1e9;
    }

    private static void print(String format, Object... values) {
        System.out.printf(Locale.ROOT, format + "%n", values);
    }
}
