package io.galata.node.faults;

import static io.galata.node.Chains.eventually;
import static io.galata.node.faults.FaultyNetwork.ports;
import static io.galata.node.faults.FaultyNetwork.rpc;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.Trie;
import io.galata.node.Chains;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.sync.peer.PeerClient;
import io.galata.sync.peer.Recipient;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** One network under load goes through each fault. After each, all four have one chain and every receipt. */
@Tag("faults")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultsTest {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static FaultyNetwork network;
    private static Load load;

    /** The first node is absent, and its name does not resolve yet. */
    @BeforeAll
    static void startWithoutTheFirstNode() throws Exception {
        network = new FaultyNetwork(folder);
        load = new Load(80);
        network.start(1, 2, 3);
        network.awaitProgress(1, 2, 3);
        network.awaitPeers(1, 2, 2);
        network.start(0);
        Chains.awaitProposalBy(rpc(1), network.validators.address(0));
    }

    @AfterEach
    void healAndCompare() throws IOException {
        network.firewall.heal();
        network.start(0, 1, 2, 3);
        network.awaitProgress(0, 1, 2, 3);
        load.assertNothingLost();
        network.assertSound();
    }

    @AfterAll
    static void stop() {
        load.close();
        network.close();
    }

    @Test
    @Order(1)
    void aKilledValidatorIsNamedByAMetricAndComesBackAtANewAddress() throws IOException {
        String metric = "galata_missed_turns_total{validator=\"" + network.validators.address(2) + "\"}";
        double before = Chains.metric(ports(0).management(), metric);
        network.kill(2);
        eventually().until(() -> Chains.metric(ports(0).management(), metric) >= before + 2);

        network.moveTo(2, "127.0.0.22");
        network.start(2);
        Chains.awaitProposalBy(rpc(0), network.validators.address(2));
    }

    @Test
    @Order(2)
    void aFrozenValidatorRejoins() {
        network.signal(1, "STOP");
        try {
            network.awaitPeers(0, 2, 2);
            network.awaitProgress(0, 2, 3);
        } finally {
            network.signal(1, "CONT");
        }
        Chains.awaitProposalBy(rpc(0), network.validators.address(1));
    }

    @Test
    @Order(3)
    void twoAgainstTwoHaltAndResumeByThemselves() {
        network.partition(List.of(0, 1), List.of(2, 3));
        network.awaitHalt(0);
        network.awaitHalt(3);
    }

    @Test
    @Order(4)
    void threeGoOnWithoutOne() {
        network.partition(List.of(0), List.of(1, 2, 3));
        network.awaitHalt(0);
        network.awaitProgress(1, 2, 3);
    }

    /** With node 3 cut off, no quorum forms unless node 2 relays between nodes 0 and 1. */
    @Test
    @Order(5)
    void validatorsWithoutALinkTakePartThroughARelay() {
        network.partition(List.of(3), List.of(0, 1, 2));
        network.partition(List.of(0), List.of(1));
        eventually().until(() -> Chains.get(ports(0).management(), "/peers").size() == 1);
        network.awaitProgress(0, 1, 2);
    }

    @Test
    @Order(6)
    void consensusNeedsNoPubSubAndPubSubComesBack() {
        int[] clusterPorts = IntStream.range(0, FaultyNetwork.SIZE)
                .map(node -> ports(node).cluster())
                .toArray();
        IntStream.range(0, FaultyNetwork.SIZE).forEach(node -> network.firewall.drop(node, clusterPorts));
        IntStream.range(0, FaultyNetwork.SIZE).forEach(node -> network.awaitPeers(node, 3, 0));
        network.awaitProgress(0, 1, 2, 3);

        network.firewall.heal();
        IntStream.range(0, FaultyNetwork.SIZE).forEach(node -> network.awaitPeers(node, 3, 3));
    }

    /** If either of the two signed without its database, there would be a quorum. */
    @Test
    @Order(7)
    void validatorsSignNothingWhileTheirDatabasesAreAway() {
        List<ProcessHandle> databases =
                Stream.of(1, 2).flatMap(node -> network.database(node).stream()).toList();
        databases.forEach(process -> Shell.signal("STOP", process.pid()));
        try {
            network.awaitHalt(0);
        } finally {
            databases.forEach(ProcessHandle::destroyForcibly);
        }
    }

    /** No database then has the latest blocks. The rebuilds of the later tests read these journals from the start. */
    @Test
    @Order(7)
    void everyDatabaseFailsOverToAStandbyThatLags() throws IOException {
        IntStream.range(0, FaultyNetwork.SIZE).forEach(network::copyDatabaseToStandby);
        network.awaitProgress(0, 1, 2, 3);

        for (int node = 0; node < FaultyNetwork.SIZE; node++) {
            network.failOver(node);
        }

        for (int node = 0; node < FaultyNetwork.SIZE; node++) {
            network.awaitLogLine(node, "The journal is refilled from the state store");
        }
    }

    @Test
    @Order(8)
    void everyNodeAndEveryDatabaseIsKilledAtOnce() {
        IntStream.range(0, FaultyNetwork.SIZE).forEach(network::killDatabase);
        network.kill(0, 1, 2, 3);
        IntStream.range(0, FaultyNetwork.SIZE).forEach(network::killDatabase);
        UserFiles.deleteTree(network.data(3).state());
    }

    /** {@code -Dgalata.faults.outage} sets its length in seconds. */
    @Test
    @Order(9)
    void roundsDoNotPileUpDuringAnOutage() throws IOException {
        Duration outage = Duration.ofSeconds(Long.getLong("galata.faults.outage", 15));
        network.kill(2, 3);
        network.awaitHalt(0);
        long head = Math.max(Chains.awaitHead(rpc(0), 0), Chains.awaitHead(rpc(1), 0));
        int round = Chains.get(ports(0).management(), "/consensus").get("round").asInt();
        eventually()
                .atMost(outage.plusMinutes(1))
                .during(outage)
                .until(() -> Chains.get(ports(0).management(), "/consensus")
                                .get("round")
                                .asInt()
                        == round);

        network.start(2, 3);
        long answering = System.nanoTime();
        Chains.awaitHead(rpc(0), head + 2);
        System.out.printf(
                "After %d s down, the second block came %d ms after both answered%n",
                outage.toSeconds(), (System.nanoTime() - answering) / 1_000_000);
    }

    /** The wiped three are a quorum, and could finalise another block 1. */
    @Test
    @Order(10)
    void threeWipedValidatorsTakeTheSurvivorsChain() {
        network.kill(1, 2, 3);
        IntStream.of(1, 2, 3).forEach(network::wipe);
    }

    /** Validator 3's key floods node 0, which the other two need for their quorum. */
    @Test
    @Order(11)
    void aFloodFromOneValidatorLeavesTheOthersWorking() throws Exception {
        network.kill(3);
        PrivateKey key = network.validators.key(3);
        Identity identity = new Identity(key, network.genesis.block().hash(), node -> true, Clock.systemUTC());
        PeerClient client = new PeerClient(identity, network.credentials.trusting(network.credentials), Runnable::run);
        URI victim = URI.create("https://127.0.0.10:" + ports(0).peer());
        byte[] deep = Rlp.list();
        for (int i = 0; i < 5_000; i++) {
            deep = Rlp.list(deep);
        }
        long start = Chains.awaitHead(rpc(0), 0);
        Transaction large = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 0, null, BigInteger.ZERO, Bytes.of(new byte[4 << 20]))
                .sign(key);
        ExecutedBody body = new ExecutedBody(
                List.of(large), List.of(), Trie.EMPTY_ROOT, Bytes.of(new byte[256]), 0, network.genesis.state());

        ChainTip later = new ChainTip(
                network.genesis.config(),
                headerAt(start + 15),
                network.genesis.tip().tally(),
                List.of(),
                network.genesis.tip().gasAnchor());
        IbftBlock block = new BlockTemplate(later, 1).fill(key.address(), null, 0, body, Hash.ZERO);

        // 240 MB of proposals for a later height, each for another round.
        for (int round = 0; round < 60; round++) {
            Proposal proposal = Proposal.by(key, block.inRound(round), null);
            client.send(
                    Recipient.configured(victim), identity.sign(Frame.Kind.CONSENSUS, Payloads.ofMessage(proposal)));
            client.send(
                    Recipient.configured(victim),
                    identity.sign(
                            Frame.Kind.CONSENSUS,
                            Payloads.ofMessage(RoundChange.by(key, start + 1, Integer.MAX_VALUE, null))));
            client.send(Recipient.configured(victim), identity.sign(Frame.Kind.TRANSACTIONS, deep));
            client.blocks(victim, Long.MAX_VALUE)
                    .toCompletableFuture()
                    .handle((blocks, busy) -> blocks)
                    .join();
        }

        // The heap's cap bounds the flood while it lasts. Once the queues have drained, none of it may be left.
        network.awaitProgress(0, 1, 2);
        assertThat(network.liveHeapMegabytes(0)).isLessThan(200);

        // Validator 3 stays away until then, or its own Proposal there would be its key's second.
        Chains.awaitHead(rpc(0), block.number());
    }

    private static IbftHeader headerAt(long number) {
        List<byte[]> fields = new ArrayList<>(
                new RlpReader(network.genesis.block().header().fields().encode()).list(RlpReader::raw));
        fields.set(8, Rlp.scalar(number));
        return new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read));
    }
}
