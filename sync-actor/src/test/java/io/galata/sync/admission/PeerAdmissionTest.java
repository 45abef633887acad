package io.galata.sync.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.Validators;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageDecoder;
import io.galata.sync.Nodes;
import io.galata.sync.StalledHost;
import io.galata.sync.admission.PeerAdmission.Outcome;
import io.galata.sync.admission.PeerAdmission.Traffic;
import io.galata.sync.share.Sender;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Admission under a transport that has no frames: peers are known by key, and any of them relays bare messages. */
class PeerAdmissionTest {
    private static final IntFunction<Message> NEVER_DECODED = signers -> {
        throw new AssertionError("it was decoded");
    };

    private final Queue<Runnable> urgent = new ArrayDeque<>();
    private final Queue<Runnable> others = new ArrayDeque<>();
    private final StalledHost host = new StalledHost();
    private final PeerAdmission admission =
            new PeerAdmission(host, new PeerAdmission.Threads(urgent::add, others::add, others::add, others::add));
    private final Connection validator = new Connection(Nodes.KEYS.address(2));
    private final Connection stranger = new Connection(Nodes.stranger(1));

    @ParameterizedTest
    @CsvSource({"1, TAKEN_AND_WORTH_RELAYING", "2, TAKEN_AND_WORTH_RELAYING", "3, TAKEN", "16, TAKEN"})
    void aValidatorsMessageCountsWhoeverRelaysIt(long height, Outcome expected) {
        CompletableFuture<Outcome> outcome = stranger.deliver(roundChange(height, 1));
        assertThat(host.messages)
                .as("nothing is decoded on the connection's thread")
                .isEmpty();

        urgent.remove().run();

        assertThat(outcome).isCompletedWithValue(expected);
        assertThat(host.messages).containsExactly(roundChange(height, 1));
    }

    @ParameterizedTest
    @CsvSource({"0", "17"})
    void aMessageForAHeightThatIsNotHeldIsNotDecoded(long height) {
        assertThat(admission.message(validator.sender, height, 100, NEVER_DECODED))
                .isEqualTo(Outcome.UNWANTED);
    }

    @Test
    void aMessageIsDroppedIfAStrangerSignedItOrItHasAnotherHeightThanWasSaid() {
        Message ofAStranger = Message.RoundChange.by(Validators.keyOf("stranger"), 1, 1, null);

        assertThat(admission.message(validator.sender, 1, 100, signers -> ofAStranger))
                .isEqualTo(Outcome.UNWANTED);
        assertThat(admission.message(validator.sender, 1, 100, signers -> roundChange(500, 1)))
                .isEqualTo(Outcome.UNWANTED);
        assertThat(host.messages).isEmpty();
    }

    @Test
    void aRelayerThatFloodsFillsOnlyItsOwnShare() {
        Message copy = roundChange(1, 1);
        for (int i = 0; i < PeerAdmission.SMALL_FRAMES.items(); i++) {
            assertThat(stranger.deliver(copy)).isNotDone();
        }
        assertThat(stranger.deliver(copy)).isCompletedExceptionally();

        CompletableFuture<Outcome> outcome = validator.deliver(roundChange(1, 2));
        urgent.remove().run();
        urgent.remove().run();

        assertThat(outcome).isCompletedWithValue(Outcome.TAKEN_AND_WORTH_RELAYING);
    }

    @Test
    void aMessageThatCannotBeDecodedGivesItsRoomBack() {
        for (int i = 0; i <= PeerAdmission.FOR_AN_ACTOR.items(); i++) {
            assertThatThrownBy(() -> admission.message(
                            stranger.sender, 1, 1, signers -> MessageDecoder.decode(0, new byte[1], signers)))
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void onlySmallMessagesUseTheUrgentThread() {
        for (Traffic traffic : List.of(
                Traffic.ofMessage(PeerAdmission.SMALL_BYTES + 1), Traffic.TRANSACTIONS, Traffic.REQUESTS_FOR_BLOCKS)) {
            assertThat(admission.submit(traffic, validator.sender, 1, () -> true))
                    .isNotDone();
        }

        assertThat(urgent).isEmpty();
        assertThat(Traffic.ofMessage(PeerAdmission.SMALL_BYTES)).isEqualTo(Traffic.URGENT);
    }

    @Test
    void transactionsThatFindNoRoomAreNotMarkedAsSeenAndDuplicatesAreNotPooled() {
        Transaction payment = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 0, Address.ZERO, BigInteger.ZERO, Bytes.EMPTY)
                .sign(Nodes.KEYS.key(3));
        int wholeShare = (int) PeerAdmission.TRANSACTIONS.bytes();
        assertThat(admission.transactions(stranger.sender, 1, wholeShare, () -> true, () -> List.of(payment)))
                .isEqualTo(Outcome.TAKEN_AND_WORTH_RELAYING);

        Outcome whileFull = admission.transactions(
                stranger.sender,
                1,
                1,
                () -> {
                    throw new AssertionError("the filter was asked");
                },
                List::of);
        host.answerAll();
        Outcome duplicate = admission.transactions(stranger.sender, 1, 1, () -> false, () -> List.of(payment));

        assertThat(whileFull).isEqualTo(Outcome.NO_ROOM);
        assertThat(duplicate).isEqualTo(Outcome.UNWANTED);
        assertThat(host.pooled).containsExactly(payment);
    }

    private static Message roundChange(long height, int round) {
        return Message.RoundChange.by(Nodes.KEYS.key(1), height, round, null);
    }

    /** All that a transport has to do for a consensus message. */
    private final class Connection {
        final Sender sender;

        Connection(Address peer) {
            sender = admission.senderOf(peer, new Sender.Stranger("the host of " + peer), true);
        }

        CompletableFuture<Outcome> deliver(Message message) {
            byte[] bytes = message.encode();
            return admission.submit(
                    Traffic.ofMessage(bytes.length),
                    sender,
                    bytes.length,
                    () -> admission.message(
                            sender,
                            message.height(),
                            bytes.length,
                            signers -> MessageDecoder.decode(message.code(), bytes, signers)));
        }
    }
}
