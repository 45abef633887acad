package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.RoundChange;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocks on demand among four validators, with a 2 s round timeout. Each story starts idle, with v1 to propose block 2. */
class OnDemandTest {
    private static final long TIMEOUT = 2_000;
    private static final long HALF_AN_HOUR = 1_800_000;
    private static final String ON_DEMAND = "\"blockperiodmilliseconds\": 0";

    private final List<Message> sent = new ArrayList<>();
    private Story story;
    private List<Node> nodes;

    @Test
    void anIdleDayBringsOnlyHeartbeats() {
        start(ON_DEMAND);

        story.runFor(48 * HALF_AN_HOUR + 60_000);

        assertThat(chain()).hasSize(1 + 48).allMatch(block -> block.round() == 0 && block.encode().length < 900);
        assertThat(sent).noneMatch(message -> message instanceof RoundChange || message instanceof Demand);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1000})
    void aTransactionOutlivesADeadProposerByOneTimeout(int period) {
        start("\"blockperiodmilliseconds\": " + period);
        nodes.get(1).crash();
        story.runFor(600_000);

        nodes.forEach(Node::receiveTransaction);

        assertThat(story.runToHeight(2)).isBetween(TIMEOUT, TIMEOUT + 200);
    }

    @Test
    void timestampsNeitherGoBackNorRunAhead() {
        start(ON_DEMAND);
        nodes.get(2).skew = -700;
        long last = 0;

        for (int height = 2; height < 100; height++) {
            nodes.forEach(Node::receiveTransaction);
            assertThat(story.runToHeight(height)).isLessThan(100);
            long timestamp = nodes.get(0).disk.tip().header().fields().timestamp();
            assertThat(timestamp).isBetween(last, nodes.get(0).wallClock().getEpochSecond());
            last = timestamp;
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"round-robin", "sticky"})
    void aTransactionThatOnlyOneValidatorHasGetsInAndTheChainRests(String policy) {
        start(ON_DEMAND + ", \"proposerpolicy\": \"" + policy + "\"");

        nodes.get(3).receiveTransaction();
        story.runFor(60_000);

        assertThat(nodes.get(3).hasTransaction).isFalse();
        assertThat(chain()).hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"round-robin", "sticky"})
    void votesGetCastOneByOneAndTheChainRests(String policy) {
        start(ON_DEMAND + ", \"proposerpolicy\": \"" + policy + "\"");

        for (int voter : new int[] {3, 2, 0}) {
            nodes.get(voter).wishes = List.of(new Vote(nodes.get(1).address(), false));
            nodes.get(voter).runner().orElseThrow().lookForWork();
            story.runFor(20_000);
        }

        assertThat(nodes.get(0).disk.tip().tally().validators().size()).isEqualTo(3);
        assertThat(chain().size()).isLessThan(12);
    }

    @Test
    void aValidatorThatLeftRoundZeroAloneBringsTheOthersAlong() {
        start(ON_DEMAND);
        nodes.get(0).crash();
        Network.Cut alone = Network.partition(List.of(nodes.get(2)));
        story.world().network.cut(alone);
        nodes.get(2).receiveTransaction();
        story.runFor(60_000);
        assertThat(nodes.get(2).runner().orElseThrow().round()).isEqualTo(1);

        story.world().network.mend(alone);

        assertThat(story.runToHeight(2)).isLessThan(2 * TIMEOUT);
    }

    @Test
    void aRestartedValidatorComesLevelOnAnIdleChain() {
        start(ON_DEMAND);
        nodes.get(0).crash();
        nodes.subList(1, 4).forEach(Node::receiveTransaction);
        story.runFor(60_000);

        nodes.get(0).start();

        assertThat(story.runToHeight(2)).isLessThan(TIMEOUT);
        story.runFor(60_000);
        assertThat(chain()).hasSize(2);
    }

    private void start(String keys) {
        Variant variant = Variant.plain(Profile.COMPACT, 4).with(keys + ", \"emptyblockperiodseconds\": 1800");
        story = Story.of(new Setup(variant, 4, 1, 2, Setup.USUAL_EPOCH, 5, 20));
        nodes = story.nodes();
        story.runToHeight(1);
        story.world().network.tap(sent::add);
    }

    private List<IbftBlock> chain() {
        return nodes.get(3).disk.blocksFrom(1, 1000);
    }
}
