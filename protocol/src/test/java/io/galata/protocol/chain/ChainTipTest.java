package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTipTest {
    private static final Address NEWCOMER = Validators.keyOf("newcomer").address();

    private final Validators validators = new Validators(4);
    private ChainTip tip = validators.tip();

    @Test
    void moreThanHalfAddAValidatorFromTheNextBlock() {
        vote(new Vote(NEWCOMER, true), 0, 1, 1);
        assertThat(members()).hasSize(4);

        vote(new Vote(NEWCOMER, true), 2);
        assertThat(members()).hasSize(5).contains(NEWCOMER);
        assertThat(tip.tally().open()).isEmpty();
    }

    @Test
    void onDemandTheFirstBlockOfANewSetDoesNotWaitForWork() {
        start("\"ibft2\": {\"blockperiodmilliseconds\": 0}");
        vote(new Vote(NEWCOMER, true), 0, 1);
        assertThat(tip.untilHeartbeat()).contains(Duration.ofMinutes(1));

        vote(new Vote(NEWCOMER, true), 2);
        assertThat(tip.untilHeartbeat()).contains(Duration.ZERO);

        vote(null, 3);
        assertThat(tip.untilHeartbeat()).contains(Duration.ofMinutes(1));
    }

    @Test
    void aContraryVoteReplacesTheEarlierOne() {
        vote(new Vote(NEWCOMER, true), 0, 1);
        vote(new Vote(NEWCOMER, false), 0);
        vote(new Vote(NEWCOMER, true), 2);

        assertThat(members()).doesNotContain(NEWCOMER);
    }

    @Test
    void aDroppedValidatorsVotesGoWithIt() {
        vote(new Vote(NEWCOMER, true), 3);
        vote(new Vote(validators.address(3), false), 0, 1, 2);
        vote(new Vote(NEWCOMER, true), 0);

        assertThat(members()).containsExactly(validators.address(0), validators.address(1), validators.address(2));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anEpochBlockErasesOpenVotesAndIgnoresItsOwn(boolean add) {
        start("\"ibft2\": {\"epochlength\": 3}");
        vote(new Vote(add ? NEWCOMER : validators.address(3), add), 0, 1, 2, 0, 1);

        assertThat(members()).isEqualTo(validators.set().members());
    }

    @Test
    void anOverrideReplacesTheSetAtItsBlock() {
        start("\"ibft2\": {}, \"transitions\": {\"ibft2\": [{\"block\": 3, \"validators\": [\"%s\", \"%s\"]}]}"
                .formatted(NEWCOMER, validators.address(0)));
        vote(new Vote(Address.ZERO, true), 0);
        assertThat(members()).hasSize(4);

        vote(null, 1);
        assertThat(members()).containsExactlyInAnyOrder(NEWCOMER, validators.address(0));
        assertThat(tip.tally().open()).isEmpty();
    }

    @Test
    void aVoteIsCastOnceAndNeverEmptiesTheSet() {
        Vote add = new Vote(NEWCOMER, true);
        vote(add, 0);

        assertThat(tip.tally().isWorthCasting(validators.address(0), add)).isFalse();
        assertThat(tip.tally().isWorthCasting(validators.address(1), add)).isTrue();
        assertThat(tip.tally().isWorthCasting(validators.address(0), new Vote(NEWCOMER, false)))
                .isTrue();
        assertThat(tip.tally().isWorthCasting(validators.address(1), new Vote(NEWCOMER, false)))
                .isFalse();
        assertThat(new VoteTally(new ValidatorSet(List.of(NEWCOMER)))
                        .isWorthCasting(NEWCOMER, new Vote(NEWCOMER, false)))
                .isFalse();
        assertThat(RlpReader.decode(tip.tally().encode(), VoteTally::read)).isEqualTo(tip.tally());
    }

    @ParameterizedTest
    @CsvSource({"round-robin, 3, 0, 1", "sticky, 2, 3, 0"})
    void proposersFollowTheLastCoinbase(String policy, int first, int second, int third) {
        start("\"ibft2\": {\"proposerpolicy\": \"" + policy + "\"}");
        assertThat(tip.committee().proposer(0)).isEqualTo(validators.address(0));

        vote(null, 2);
        assertThat(IntStream.range(0, 3).mapToObj(tip.committee()::proposer))
                .containsExactly(validators.address(first), validators.address(second), validators.address(third));
    }

    @Test
    void theBlockPeriodRunsFromTheParentsTimestamp() {
        start("\"ibft2\": {\"blockperiodseconds\": 10}");
        tip = tip.after(
                Validators.emptyBlock(tip, validators.address(0), 0, 100, null).header());

        assertThat(tip.untilNextBlock(Instant.ofEpochMilli(102_250))).hasMillis(7_750);
        assertThat(tip.untilNextBlock(Instant.ofEpochSecond(500))).isZero();
        assertThat(tip.untilNextBlock(Instant.ofEpochSecond(70)))
                .as("with a slow clock")
                .hasSeconds(10);
        assertThat(tip.nextTimestamp(70)).isEqualTo(110);
    }

    @Test
    void aTimedTransitionGovernsTheFirstBlockThatReachesIt() {
        start(
                "\"shanghaiTime\": 0, \"ibft2\": {\"blockperiodseconds\": 10}, \"transitions\": {\"ibft2\": [{\"block\": 4, \"blockperiodseconds\": 2}]}");

        assertThat(tip.nextTimestamp(1)).isEqualTo(4);
    }

    @Test
    void aTimedForkBringsInTransitionsThatWereNotReached() {
        start(
                "\"shanghaiTime\": 9000, \"ibft2\": {}, \"transitions\": {\"ibft2\": [{\"block\": 500, \"blockreward\": \"7\"}]}");

        assertThat(tip.config().settingsAt(499, 8999).reward()).isZero();
        assertThat(tip.config().settingsAt(500, 8999).reward()).isEqualTo(7);
        assertThat(tip.config().settingsAt(10, 9000).reward()).isEqualTo(7);
    }

    private void start(String config) {
        tip = validators.genesis(config).tip();
    }

    private void vote(Vote vote, int... voters) {
        for (int voter : voters) {
            tip = tip.after(Validators.emptyBlock(tip, validators.address(voter), 0, tip.nextTimestamp(0), vote)
                    .header());
        }
    }

    private List<Address> members() {
        return tip.committee().validators().members();
    }
}
