package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gas limit over many blocks, with the validators building in turn. */
class GasAnchorTest {
    private static final long START = 100_000_000;
    private static final OptionalLong UNSET = OptionalLong.empty();

    private Validators validators = new Validators(4);
    private ChainTip tip = validators.tip();

    @ParameterizedTest
    @CsvSource({"4, 5000", "4, 9000000000", "7, 5000", "10, 9000000000"})
    void fValidatorsCannotDragIt(int n, long wish) {
        validators = new Validators(n);
        tip = validators.tip();
        int faults = validators.set().faultsTolerated();

        build(100 * n, builder -> builder < faults ? OptionalLong.of(wish) : UNSET);

        assertThat(limit()).isEqualTo(START);
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 95000000", "0, 2, 95000000", "1, 3, 104000000"})
    void oneMoreThanFMoveItForGood(int one, int other, long target) {
        build(400, builder -> builder == one || builder == other ? OptionalLong.of(target) : UNSET);
        assertThat(limit()).isEqualTo(target);

        build(40, builder -> UNSET);
        assertThat(limit()).isEqualTo(target);
    }

    @Test
    void aFaultyValidatorCannotTakeItPastTheOthersTarget() {
        build(400, builder -> OptionalLong.of(builder == 0 ? 5000 : 95_000_000));
        build(400, builder -> builder == 0 ? OptionalLong.of(5000) : UNSET);

        assertThat(limit()).isEqualTo(95_000_000);
    }

    @Test
    void whereOneMovedItAndTheOthersCopiedTheirParentsItStays() {
        build(200, builder -> OptionalLong.of(builder == 0 ? 5000 : limit()));
        long reached = limit();

        build(40, builder -> UNSET);

        assertThat(limit()).isEqualTo(reached).isLessThan(96_000_000);
    }

    @Test
    void aLongDragIsUndoneOnceOthersBuild() {
        for (int i = 0; i < 100; i++) {
            buildOne(0, OptionalLong.of(5000));
        }
        assertThat(limit()).isLessThan(91_000_000);
        assertThat(RlpReader.decode(tip.gasAnchor().encode(), GasAnchor::read)).isEqualTo(tip.gasAnchor());

        build(104, builder -> UNSET);

        assertThat(limit()).isEqualTo(START);
    }

    @Test
    void aProposerThatKeepsItsTurnLosesItAnEighthAwayAndASecondMayGoOn() {
        for (int i = 0; i < 136; i++) {
            buildOne(0, OptionalLong.of(5000));
        }
        BlockTemplate further = new BlockTemplate(tip, tip.nextTimestamp(0), OptionalLong.of(5000));
        assertThat(HeaderRules.refuseProposed(
                                tip, Validators.emptyBlock(further, validators.address(0), 0, null), Instant.MAX)
                        .orElseThrow())
                .contains("its builder alone has taken the gas limit from 100000000 to 874");

        for (int i = 0; i < 100; i++) {
            buildOne(1, OptionalLong.of(5000));
        }
        assertThat(limit()).isLessThan(80_000_000);
    }

    @Test
    void londonDoublesIt() {
        tip = validators
                .genesis("\"berlinBlock\": 0, \"londonBlock\": 6, \"ibft2\": {}")
                .tip();

        build(20, builder -> builder == 0 ? OptionalLong.of(5000) : UNSET);

        assertThat(limit()).isEqualTo(2 * START);
    }

    private void build(int blocks, IntFunction<OptionalLong> targetOf) {
        for (int i = 0; i < blocks; i++) {
            int builder = i % validators.keys().size();
            buildOne(builder, targetOf.apply(builder));
        }
    }

    private void buildOne(int builder, OptionalLong target) {
        IbftBlock block = Validators.emptyBlock(
                new BlockTemplate(tip, tip.nextTimestamp(0), target), validators.address(builder), 0, null);
        assertThat(HeaderRules.refuseProposed(tip, block, Instant.MAX)).isEmpty();
        tip = tip.after(block.header());
    }

    private long limit() {
        return tip.header().fields().gasLimit();
    }
}
