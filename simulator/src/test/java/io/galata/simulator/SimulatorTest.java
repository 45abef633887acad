package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulatorTest {
    private final Simulator simulator = new Simulator(Profile.CLASSIC, OptionalInt.empty());

    @ParameterizedTest
    @CsvSource({"CLASSIC, 300", "MIXED, 300", "AGGREGATE, 7"})
    void theFirstSeedsBreakNoPromise(Profile profile, int seeds) {
        for (long seed = 1; seed <= seeds; seed++) {
            Outcome outcome = new Simulator(profile, OptionalInt.empty()).run(seed);

            assertThat(outcome.violation())
                    .as(() -> "seed " + outcome.seed() + "\n" + String.join("\n", outcome.trace()))
                    .isEmpty();
            assertThat(outcome.blocks()).isGreaterThan(1);
        }
    }

    @Test
    void aSeedReplaysExactlyWithOrWithoutItsTrace() {
        for (long seed = 1; seed <= 13; seed++) {
            Outcome traced = simulator.trace(seed);

            assertThat(simulator.trace(seed)).isEqualTo(traced);
            assertThat(simulator.run(seed).blocks()).isEqualTo(traced.blocks());
            assertThat(simulator.trace(seed + 13).trace()).isNotEqualTo(traced.trace());
        }
    }

    /** A fault that the script no longer reaches would go on passing for ever. */
    @Test
    void everyKindOfFaultHappensAndIsFelt() {
        Simulator ofFour = new Simulator(Profile.CLASSIC, OptionalInt.of(4));
        List<String> unseen = new ArrayList<>(List.of(
                "% duplication",
                "cut off from the rest",
                "nothing gets from",
                "may crash between record and send",
                "loses its signing log",
                "ahead of this node's clock",
                "finds its round deserted",
                ", prepared ",
                "equivocated",
                "replays",
                "rushes to",
                "pads",
                "mutates ROUND_CHANGE",
                "with block.header.",
                "serves block",
                "does not decode",
                "but is not a validator",
                "twice",
                "its state root is wrong",
                "serves the forged",
                "it did not answer",
                "'      signs",
                "(add v4)",
                "v4       signs COMMIT",
                "(drop v",
                "downloads"));

        for (long seed = 1; seed <= 1_000 && !unseen.isEmpty(); seed++) {
            unseen.removeIf(String.join("\n", ofFour.trace(seed).trace())::contains);
        }

        assertThat(unseen).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "COMPACT | , accepted ;bears false witness;whispers;relabels;relabelled;pushes in;backs it with;not the one prepared",
                "AGGREGATE | its BLS share is not;does not match its bitmap"
            })
    void everyAttackOnAnImprovementHappens(Profile profile, String signs) {
        Simulator ofFour = new Simulator(profile, OptionalInt.of(4));
        List<String> unseen = new ArrayList<>(List.of(signs.split(";")));

        for (long seed = 1; seed <= 1_000 && !unseen.isEmpty(); seed++) {
            unseen.removeIf(String.join("\n", ofFour.trace(seed).trace())::contains);
        }

        assertThat(unseen).isEmpty();
    }

    @Test
    void theQuickSignaturesAreRealOnes() {
        for (int i = 0; i < 50; i++) {
            Hash hash = Keccak.hash(new byte[] {(byte) i});
            Signature signature = Keys.of(i).sign(hash);

            assertThat(signature.hasLowS()).isTrue();
            assertThat(signature.recover(hash)).contains(Keys.of(i).address());
        }
    }
}
