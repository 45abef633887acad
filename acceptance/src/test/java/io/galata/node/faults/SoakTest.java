package io.galata.node.faults;

import static io.galata.node.faults.FaultyNetwork.SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.setup.UserFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Random faults under load, for {@code -Dgalata.soak.minutes}. Node 0 is never killed, so that a leak has time to show. */
@Tag("faults")
class SoakTest {
    private final long seed = Long.getLong("galata.soak.seed", new Random().nextLong());
    private final Random random = new Random(seed);
    private final Map<String, Integer> faults = new TreeMap<>();

    @Test
    void chainsStayEqualReceiptsStayAndMemoryStaysFlat(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
            throws Exception {
        long minutes = Long.getLong("galata.soak.minutes", 1);
        Instant end = Instant.now().plus(Duration.ofMinutes(minutes));
        System.out.println("Soak seed " + seed);
        List<Long> heap = new ArrayList<>();
        try (FaultyNetwork network = new FaultyNetwork(folder);
                Load load = new Load(240)) {
            network.start(0, 1, 2, 3);
            while (Instant.now().isBefore(end) || heap.size() < 3) {
                network.awaitProgress(0, 1, 2, 3);
                faults.merge(inflict(network), 1, Integer::sum);
                network.firewall.heal();
                network.start(0, 1, 2, 3);
                heap.add(network.liveHeapMegabytes(0));
            }
            network.awaitProgress(0, 1, 2, 3);
            load.assertNothingLost();
            network.assertSound();
            System.out.printf(
                    "Faults %s; %d blocks, %d receipts; node 0's live heap in MB %s%n",
                    faults, FaultyNetwork.rpc(0).head().orElseThrow(), load.receipts(), heap);
        }
        assertThat(heap).allMatch(megabytes -> megabytes < 256);
        // The caches take about ten minutes of this load to fill, and until then the heap is meant to grow.
        if (minutes >= 15) {
            long settled = Collections.max(heap.subList(0, 2 * heap.size() / 3));
            assertThat(heap.get(heap.size() - 1)).isLessThan(settled + 24);
        }
    }

    private String inflict(FaultyNetwork network) throws InterruptedException {
        List<Integer> order = new ArrayList<>(List.of(0, 1, 2, 3));
        Collections.shuffle(order, random);
        int[] victims = order.stream()
                .filter(node -> node != 0)
                .limit(1 + random.nextInt(SIZE - 1))
                .mapToInt(node -> node)
                .toArray();
        int cut = 1 + random.nextInt(2);
        // The fault's length is part of the fault, so here a sleep is meant.
        long millis = random.nextInt(8_000);
        switch (random.nextInt(7)) {
            case 0:
                network.kill(victims);
                return after(millis, "kill -9");
            case 1:
                order.subList(0, 1 + random.nextInt(SIZE)).forEach(network::killDatabase);
                return after(millis, "kill -9 of databases");
            case 2:
                order.subList(0, cut).forEach(node -> network.signal(node, "STOP"));
                Thread.sleep(millis);
                order.subList(0, cut).forEach(node -> network.signal(node, "CONT"));
                return "SIGSTOP";
            case 3:
                network.partition(order.subList(0, cut), order.subList(cut, SIZE));
                return after(millis, "partition");
            case 4:
                network.partition(order.subList(0, 1), order.subList(1, 2));
                return after(millis, "one link");
            case 5:
                network.kill(victims[0]);
                network.killDatabase(victims[0]);
                UserFiles.deleteTree(network.data(victims[0]).state());
                return "state lost";
            default:
                order.forEach(from -> order.forEach(to ->
                        network.firewall.drop(from, FaultyNetwork.ports(to).cluster())));
                return after(millis, "no pub-sub");
        }
    }

    private static String after(long millis, String fault) throws InterruptedException {
        Thread.sleep(millis);
        return fault;
    }
}
