package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.block.Bloom;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnsharedTargetTest {
    private static final Validators VALIDATORS = new Validators(4);
    private static final ExecutedBody EMPTY = new ExecutedBody(
            List.of(), List.of(), Trie.EMPTY_ROOT, Bloom.EMPTY, 0, new StateChanges(Trie.EMPTY_ROOT, Map.of()));

    private ChainTip tip = VALIDATORS.tip();

    @Test
    void aValidatorAloneWithItsTargetIsToldOnce() {
        assertThat(warningsOfValidatorZero(101_000_000, "0"))
                .containsExactly("chain.target-gas-limit is 101000000, but the chain keeps to 100000000:"
                        + " it follows only a target that 2 validators share");
    }

    @ParameterizedTest
    @CsvSource({"101000000, 0123", "101000000, 012", "101000000, 01", "101000000, 02", "99000000, 01", "99000000, 02"})
    void aTargetThatMoreThanFShareIsReachedWithoutAWord(long target, String sharers) {
        assertThat(warningsOfValidatorZero(target, sharers)).isEmpty();
        assertThat(tip.gasAnchor().limit()).isEqualTo(target);
    }

    @Test
    void roundsOfOneHeightAreOneTurn() {
        UnsharedTarget watch = new UnsharedTarget();
        for (int round = 0; round < 2 * UnsharedTarget.PATIENCE; round++) {
            assertThat(watch.building(new BlockTemplate(tip, 1, OptionalLong.of(5000))))
                    .isEmpty();
        }
    }

    private List<String> warningsOfValidatorZero(long target, String sharers) {
        UnsharedTarget watch = new UnsharedTarget();
        List<String> warnings = new ArrayList<>();
        for (int turn = 0; turn < 200; turn++) {
            int proposer = turn % 4;
            BlockTemplate template = new BlockTemplate(
                    tip,
                    tip.nextTimestamp(0),
                    sharers.contains(Integer.toString(proposer)) ? OptionalLong.of(target) : OptionalLong.empty());
            if (proposer == 0) {
                watch.building(template).ifPresent(warnings::add);
            }
            tip = tip.after(template.fill(VALIDATORS.address(proposer), null, 0, EMPTY, BlockHeader.NO_REQUESTS)
                    .header());
        }
        return warnings;
    }
}
