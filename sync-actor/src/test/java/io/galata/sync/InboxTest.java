package io.galata.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.Validators;
import io.galata.protocol.message.Message;
import io.galata.sync.admission.PeerAdmission;
import io.galata.sync.gossip.Gossip;
import io.galata.sync.peer.Caller;
import io.galata.sync.peer.Passes;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.math.BigInteger;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Node 0's inbox. Its threads run only when a test lets them, and its actors never answer. */
class InboxTest {
    private static final Sender HONEST = new Sender.Node(Nodes.KEYS.address(1));
    private static final Sender FAULTY = new Sender.Node(Nodes.KEYS.address(2));
    private static final Sender.Stranger STRANGER = new Sender.Stranger("stranger");

    private final Identity honest = Nodes.identity(1);
    private final Identity faulty = Nodes.identity(2);
    private final Queue<Runnable> urgent = new ArrayDeque<>();
    private final Queue<Runnable> others = new ArrayDeque<>();
    private final List<Gossip.Command> mailbox = new ArrayList<>();
    private final StalledHost host = new StalledHost();
    private final Inbox inbox = new Inbox(new Inbox.Setup(
            Nodes.identity(0),
            new Passes(Nodes.identity(0), Nodes.url(0), InstantSource.fixed(Nodes.NOW)),
            host,
            new PeerAdmission(host, new PeerAdmission.Threads(urgent::add, others::add, others::add, others::add)),
            mailbox::add,
            (node, certificate) -> {},
            () -> 0));

    @Test
    void onlyAValidatorsPassEarnsAShareOfItsOwn() {
        assertThat(inbox.senderOf(new Caller(STRANGER, null, honest.self()), false))
                .isEqualTo(HONEST);
        assertThat(inbox.senderOf(new Caller(STRANGER, null, Nodes.stranger(1)), false))
                .isEqualTo(STRANGER);
        assertThat(inbox.senderOf(new Caller(STRANGER, null, null), true)).isEqualTo(STRANGER);
    }

    @Test
    void copiesOfAValidatorsFrameUseUpOnlyTheShareOfWhoeverSendsThem() {
        byte[] copy = roundChange(honest, 1, 1);
        for (int i = 0; i < 10_000; i++) {
            offer(FAULTY, copy);
        }
        assertThat(inbox.frame(FAULTY, copy)).isCompletedExceptionally();

        offer(HONEST, roundChange(honest, 1, 2));
        urgent.remove().run();
        urgent.remove().run();

        assertThat(host.messages).extracting(Message::round).containsExactly(1, 2);
    }

    @Test
    void aFloodOnPubSubSendsPeersToThePeerChannel() {
        byte[] frame = roundChange(faulty, 1, 1);
        for (int i = 0; i < PeerAdmission.SMALL_FRAMES.items(); i++) {
            inbox.published(frame);
        }
        assertThat(mailbox).isEmpty();

        inbox.published(frame);
        inbox.published(frame);

        assertThat(mailbox).containsExactly(new Gossip.PubSubCrowded());
        assertThat(inbox.frame(HONEST, roundChange(honest, 1, 1))).isNotDone();
    }

    @Test
    void aPeerHasOnlySoMuchInGossipsMailboxAndItsRoomComesBack() {
        for (int head = 0; head < PeerAdmission.FOR_AN_ACTOR.items() + 10; head++) {
            offer(FAULTY, frame(faulty, Frame.Kind.HEAD, Payloads.ofHeight(head)));
        }
        offer(HONEST, frame(honest, Frame.Kind.HEAD, Payloads.ofHeight(7)));
        runAll(urgent);
        assertThat(told()).hasSize(PeerAdmission.FOR_AN_ACTOR.items() + 1).contains(new Gossip.Head(honest.self(), 7));

        ((Gossip.Charged) mailbox.get(0)).release().run();
        offer(FAULTY, frame(faulty, Frame.Kind.HEAD, Payloads.ofHeight(999)));
        runAll(urgent);
        assertThat(told()).contains(new Gossip.Head(faulty.self(), 999));
    }

    @Test
    void freshKeysBuyNoMoreOfThePool() {
        byte[] large = Payloads.ofTransactions(List.of(transaction(1_000_000)));
        for (int key = 0; key < 20; key++) {
            Identity fresh = new Identity(
                    Validators.keyOf("key " + key), Nodes.NETWORK, Identity.ANYONE, InstantSource.fixed(Nodes.NOW));
            offer(STRANGER, frame(fresh, Frame.Kind.TRANSACTIONS, large));
        }
        runAll(others);
        offer(STRANGER, frame(honest, Frame.Kind.TRANSACTIONS, large));
        runAll(others);
        assertThat(host.pooled).as("one at a time").hasSize(1);

        host.answerAll();
        assertThat(host.pooled)
                .as("what fits one room, and a validator's, whoever brings it")
                .hasSize(16 + 1);
    }

    @Test
    void aBurstWaitsForThePoolWholeAndInOrder() {
        List<Transaction> burst =
                IntStream.range(0, 150).mapToObj(i -> transaction(96_000 + i)).toList();
        burst.forEach(
                each -> offer(HONEST, frame(honest, Frame.Kind.TRANSACTIONS, Payloads.ofTransactions(List.of(each)))));
        runAll(others);

        host.answerAll();

        assertThat(host.pooled).isEqualTo(burst);
    }

    @Test
    void tinyTransactionsCostTheirSignaturesAndHoldUpNobodyElses() {
        Transaction tiny = RlpReader.decode(Hex.decode("c98080808080801b8080"), Transaction::read);
        byte[] flood = Payloads.ofTransactions(Collections.nCopies(4096, tiny));
        Transaction payment = transaction(0);
        for (int i = 0; i < 100; i++) {
            offer(FAULTY, frame(faulty, Frame.Kind.TRANSACTIONS, flood));
        }
        runAll(others);
        for (int i = 0; i < 100; i++) {
            offer(HONEST, frame(honest, Frame.Kind.TRANSACTIONS, Payloads.ofTransactions(List.of(payment))));
        }
        runAll(others);

        host.answerAll();

        assertThat(host.pooled.lastIndexOf(payment)).isEqualTo(4096 + 99);
        assertThat(host.pooled)
                .hasSize(100 + (int) PeerAdmission.TRANSACTIONS.bytes() / PeerAdmission.LEAST_TRANSACTION_COST);
    }

    @Test
    void aMessageForALaterHeightClaimsTheBlockBeforeIt() {
        offer(HONEST, roundChange(honest, 1, 1));
        offer(HONEST, roundChange(honest, 2, 1));
        offer(HONEST, roundChange(honest, 500, 1));

        runAll(urgent);

        assertThat(told())
                .filteredOn(Gossip.Head.class::isInstance)
                .containsExactly(new Gossip.Head(honest.self(), 1), new Gossip.Head(honest.self(), 499));
    }

    @Test
    void aStatusWaitsForNoLargeFrameAndNoRequestForBlocks() {
        offer(FAULTY, frame(faulty, Frame.Kind.CONSENSUS, new byte[1 << 20]));
        inbox.blocks(FAULTY, frame(faulty, Frame.Kind.GET_BLOCKS, Payloads.ofHeight(0)));
        Status.Link[] many = new Status.Link[Status.MAX_LINKS];
        Arrays.fill(many, Nodes.link(3, true));

        inbox.published(
                frame(honest, Frame.Kind.STATUS, Nodes.status(1, 5, many).encode()));
        runAll(urgent);

        assertThat(told()).containsExactly(new Gossip.Beacon(honest.self(), Nodes.status(1, 5, many)));
    }

    @Test
    void aCallersStatusesFillOnlyItsOwnPartOfGossipsMailbox() {
        byte[] copy = frame(honest, Frame.Kind.STATUS, Nodes.status(1, 5).encode());
        for (int i = 0; i < PeerAdmission.FOR_AN_ACTOR.items(); i++) {
            inbox.status(STRANGER, copy);
        }
        CompletionStage<byte[]> oneTooMany = inbox.status(STRANGER, copy);
        runAll(urgent);
        CompletionStage<byte[]> answer = inbox.status(HONEST, copy);
        runAll(urgent);

        Frame own = Nodes.identity(0).sign(Frame.Kind.STATUS, Nodes.status(0, 0).encode());
        told().forEach(called -> ((Gossip.Called) called).answer().complete(own));

        assertThat(oneTooMany).isCompletedExceptionally();
        assertThat(answer).isCompletedWithValue(own.encoded().array());
    }

    @Test
    void requestsForBlocksAreSharedOut() {
        byte[] request = frame(faulty, Frame.Kind.GET_BLOCKS, Payloads.ofHeight(0));
        for (int i = 0; i < 1000; i++) {
            inbox.blocks(new Sender.Stranger("stranger " + i), request);
            inbox.blocks(FAULTY, request);
        }
        CompletionStage<byte[]> answer = inbox.blocks(HONEST, request);

        assertThat(others).hasSize(3);
        List.copyOf(others).get(2).run();
        assertThat(answer).isCompleted();
    }

    @Test
    void aFrameTooLargeForItsKindIsRefusedBeforeItIsHashed() {
        assertThatThrownBy(() -> offer(FAULTY, frame(faulty, Frame.Kind.HEAD, new byte[Frame.SMALL_BYTES])))
                .hasMessageContaining("may have 4096");
        assertThat(urgent).isEmpty();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The tests look at what comes out.
    private void offer(Sender sender, byte[] frame) {
        inbox.frame(sender, frame);
    }

    private List<Gossip.Command> told() {
        return mailbox.stream()
                .map(command -> ((Gossip.Charged) command).command())
                .toList();
    }

    private static void runAll(Queue<Runnable> tasks) {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    private static byte[] roundChange(Identity origin, long height, int round) {
        Message message = Message.RoundChange.by(
                Nodes.KEYS.key(origin.self().equals(Nodes.KEYS.address(1)) ? 1 : 2), height, round, null);
        return frame(origin, Frame.Kind.CONSENSUS, Payloads.ofMessage(message));
    }

    private static byte[] frame(Identity origin, Frame.Kind kind, byte[] payload) {
        return origin.sign(kind, payload).encoded().array();
    }

    private static Transaction transaction(int bytes) {
        return TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 0, Address.ZERO, BigInteger.ZERO, Bytes.of(new byte[bytes]))
                .sign(Nodes.KEYS.key(3));
    }
}
