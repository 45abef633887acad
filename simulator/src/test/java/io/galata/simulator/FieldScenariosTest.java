package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageType;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What goes wrong on real networks, scripted: four validators, 1 s blocks, a 2 s round timeout. The referee watches. */
class FieldScenariosTest {
    private static final long TIMEOUT = 2_000;

    /** At height 1, validator r proposes in round r. */
    private final Story story = Story.of(new Setup(Profile.CLASSIC, 4, 1, 2, Setup.USUAL_EPOCH, 5, 20));

    private final World world = story.world();
    private final List<Node> nodes = story.nodes();
    private final List<Message> sent = new ArrayList<>();

    /** The validators wait in round 1, which is v1's. */
    @ParameterizedTest
    @CsvSource({"120, 0, 1", "120, 2, 3", "120, 2, 1", "86400, 2, 3"})
    void afterAnOutageOfAnyLengthOneValidatorsReturnBringsABlock(long seconds, int returning, int gone) {
        story.runToHeight(4);
        nodes.get(returning).crash();
        nodes.get(gone).crash();
        story.runFor(seconds * 1000);
        assertThat(world.referee.height()).isEqualTo(4);
        assertThat(rounds()).containsExactly(1, 1);

        nodes.get(returning).start();

        long gate = 2_000;
        long deadProposer = gone == 1 ? 2 * TIMEOUT : 0;
        assertThat(story.runToHeight(5)).isLessThan(gate + 2 * TIMEOUT + deadProposer);
    }

    @ParameterizedTest
    @CsvSource({"120, 2", "120, 3", "86400, 4"})
    void aBlockFollowsTheReturnOfAllWithinTwoTimeouts(long seconds, int down) {
        story.runToHeight(4);
        nodes.subList(0, down).forEach(Node::crash);
        story.runFor(seconds * 1000);

        nodes.forEach(Node::start);

        assertThat(story.runToHeight(5)).isLessThan(2 * TIMEOUT);
    }

    @Test
    void lostRoundChangesAreResentUntilTheValidatorsMeet() {
        nodes.get(0).crash();
        Network.Cut cut = (from, to, message) -> message instanceof RoundChange;
        world.network.cut(cut);
        story.runFor(600_000);
        assertThat(world.referee.height()).isZero();
        assertThat(rounds()).containsExactly(1, 1, 1);

        world.network.mend(cut);

        assertThat(story.runToHeight(1)).isLessThan(TIMEOUT);
    }

    @Test
    void roundChangesOfOneValidatorMoveNobodyAndOfTwoMoveAll() {
        story.runToHeight(4);
        story.runFor(100);

        world.network.multicast(nodes.get(3), RoundChange.by(nodes.get(3).key, 5, 9, null));
        story.runFor(100);
        assertThat(rounds()).containsOnly(0);

        world.network.multicast(nodes.get(2), RoundChange.by(nodes.get(2).key, 5, 9, null));
        world.network.cut((from, to, message) -> message instanceof Proposal);
        story.runFor(100);
        assertThat(rounds()).containsOnly(9);
    }

    /** Commits of round 0 are lost, so the block can only survive through the Round-Changes. */
    @ParameterizedTest
    @CsvSource({
        "0, PROPOSAL",
        "0, COMMIT",
        "0, ROUND_CHANGE",
        "1, PREPARE",
        "1, COMMIT",
        "1, ROUND_CHANGE",
        "1, PROPOSAL"
    })
    void aCrashBetweenRecordAndSendLosesNeitherSignatureNorCertificate(int victim, MessageType recorded) {
        Node node = nodes.get(victim);
        world.network.tap(sent::add);
        world.network.cut((from, to, message) -> message instanceof Commit && message.round() == 0);
        node.crashesAfterWriting =
                entries -> entries.stream().anyMatch(entry -> entry.message().type() == recorded);
        story.runUntil(() -> node.process == null);
        assertThat(sentBy(node, recorded)).isEmpty();

        node.crashesAfterWriting = entries -> false;
        node.start();
        story.runToHeight(1);

        IbftBlock first = ((Proposal) sentBy(nodes.get(0), MessageType.PROPOSAL).get(0)).block();
        assertThat(node.disk.tip().header().hash()).isEqualTo(first.hash());
        assertThat(sentBy(node, recorded)).isNotEmpty();
        assertThat(sentBy(node, MessageType.ROUND_CHANGE))
                .isNotEmpty()
                .allSatisfy(
                        message -> assertThat(((RoundChange) message).block()).isEqualTo(first));
    }

    @Test
    void aDeadValidatorCostsOneTimeoutAtEachOfItsTurns() {
        story.runToHeight(4);
        nodes.get(3).crash();

        long took = story.runToHeight(14);

        assertThat(nodes.get(0).disk.blocksFrom(5, 10))
                .extracting(IbftBlock::round)
                .containsExactly(0, 0, 0, 1, 0, 0, 1, 0, 0, 1);
        assertThat(took).isBetween(9_000 + 3 * TIMEOUT, 10_500 + 3 * TIMEOUT);
    }

    @ParameterizedTest
    @ValueSource(longs = {-30_000, 30_000})
    void aValidatorWithAWrongClockKeepsUpAndBlamesNoPeer(long skew) {
        nodes.get(2).skew = skew;

        long took = story.runToHeight(40);

        assertThat(took).isLessThan(42_000 + 13 * TIMEOUT);
        assertThat(world.trace.lines())
                .anyMatch(line -> line.contains("s ahead of this node's clock"))
                .noneMatch(line -> line.contains("could not sync"));
        assertThat(nodes.get(2).disk.tip().header().fields().timestamp())
                .isLessThanOrEqualTo(nodes.get(0).wallClock().getEpochSecond() + 1);
    }

    /** They are a quorum, and but for the catch-up gate would finalise a second block 1. */
    @Test
    void threeWipedValidatorsTakeTheSurvivorsChainBeforeTheySign() {
        story.runToHeight(8);
        for (Node node : nodes.subList(0, 3)) {
            node.crash();
            node.disk = new Disk(world.genesis);
        }
        Network.Cut survivorAway = Network.partition(List.of(nodes.get(3)));
        world.network.cut(survivorAway);
        nodes.forEach(Node::start);
        story.runFor(3_000);
        assertThat(nodes.get(0).disk.head()).isZero();

        world.network.mend(survivorAway);

        assertThat(story.runToHeight(9)).isLessThan(2 * TIMEOUT);
    }

    private List<Integer> rounds() {
        return nodes.stream()
                .flatMap(node -> node.runner().stream())
                .map(InstanceRunner::round)
                .toList();
    }

    private List<Message> sentBy(Node node, MessageType type) {
        return sent.stream()
                .filter(message -> message.sender().equals(node.address()) && message.type() == type)
                .toList();
    }
}
