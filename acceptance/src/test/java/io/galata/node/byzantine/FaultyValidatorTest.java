package io.galata.node.byzantine;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.setup.UserFiles;
import io.galata.protocol.validators.Profile;
import io.galata.sync.wire.Frame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** In each profile, one network goes through every behaviour of a faulty validator, in an order drawn from a seed. */
@Tag("faults")
class FaultyValidatorTest {
    private static final long SEED = Long.getLong("galata.mock.seed", new Random().nextLong());
    private static final Build BUILD = Build.namedBy("galata.mock.jar").orElse(Build.CURRENT);

    /** Another build may be older than revision 2. */
    private static final int REVISION = Integer.getInteger("galata.mock.revision", BUILD.equals(Build.CURRENT) ? 2 : 1);

    private static final Map<String, Behaviour> BEHAVIOURS = new TreeMap<>(Map.ofEntries(
            entry("full-old-frame", new FullFrame(Padding.VANITY, FullFrame.LAST_RELEASES_LIMIT)),
            entry("full-frame", new FullFrame(Padding.TRANSACTION, Frame.MAX_BYTES)),
            entry("largest-block", new LargestBlock()),
            entry("flipped-round-change", new FlippedRoundChange()),
            entry("flipped-proposal", new FlippedProposal()),
            entry("costly-modexp", CostlyProposal.MODEXP),
            entry("costly-blake2f", CostlyProposal.BLAKE2F),
            entry("costly-loop", CostlyProposal.LOOP),
            entry("sync-silent", StarvedSync.SILENT),
            entry("sync-trickle", StarvedSync.TRICKLE),
            entry("sync-rubbish", StarvedSync.RUBBISH),
            entry("gas-down", new GasDrag(-1)),
            entry("gas-up", new GasDrag(1)),
            entry("flood-own-key", Flood.OWN_KEY),
            entry("flood-fresh-keys", Flood.FRESH_KEYS),
            entry("equivocation", new Equivocation()),
            entry("silence", new Silence())));

    private static Path folder;
    private static Terms terms;
    private static Stage stage;

    static Stream<Arguments> plays() {
        String chosen = System.getProperty("galata.mock.behaviour");
        List<String> names = chosen == null ? List.copyOf(BEHAVIOURS.keySet()) : List.of(chosen.split(","));
        assertThat(BEHAVIOURS.keySet()).containsAll(names);
        return Terms.profiles(Profile.values()).flatMap(profile -> {
            List<String> order = new ArrayList<>(names);
            Collections.shuffle(order, new Random(SEED + profile.ordinal()));
            // Of three profiles, at least one is on either side of Shanghai.
            Terms drawn = new Terms(profile, REVISION, (SEED + profile.ordinal()) % 2 != 0);
            return order.stream().map(name -> Arguments.of(drawn, name));
        });
    }

    @ParameterizedTest(name = "{1} on {0}")
    @MethodSource("plays")
    void theRealNodesGoOnAndAgree(Terms wanted, String name) throws IOException {
        Behaviour behaviour = BEHAVIOURS.get(name);
        try {
            if (!wanted.equals(terms)) {
                start(wanted);
            }
            stage.random.setSeed(SEED + name.hashCode());
            stage.play(behaviour);
            stage.finaliseTransfer();
            stage.audit.assertSoundUpTo(stage.height() - 1, behaviour.lastRound());
        } catch (AssertionError | IOException | RuntimeException e) {
            // The network may have halted, and the next behaviour deserves its own verdict.
            stopAndKeepLogs();
            throw new AssertionError(
                    "%s on %s, with -Dgalata.mock.seed=%d and logs in %s: %s"
                            .formatted(name, wanted, SEED, folder, e.getMessage()),
                    e);
        }
    }

    @AfterAll
    static void stop() {
        if (stage != null) {
            stopAndKeepLogs();
            UserFiles.deleteTree(folder);
        }
    }

    private static void stopAndKeepLogs() {
        if (stage != null) {
            stage.close();
        }
        stage = null;
        terms = null;
    }

    private static void start(Terms wanted) throws IOException {
        stop();
        folder = Files.createTempDirectory("galata-mock-");
        stage = new Stage(folder, wanted, new Random(SEED));
        stage.nodes.start(BUILD, Terms.REAL);
        terms = wanted;
    }
}
