package io.galata.sync.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Life;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Processes under one key. This one is number 1, and has block 10 when it starts. */
class TwinsTest {
    private long steady;
    private long clockError;
    private final Twins own = process(1);

    @Test
    void twoProcessesFindEachOtherAndEachForgetsTheOtherOnceItHasGone() {
        Twins other = process(2);
        other.heard(statusOf(own, 1));
        assertThat(other.current()).isEmpty();
        own.heard(statusOf(other, 2));
        other.heard(statusOf(own, 1));
        assertThat(own.current()).contains(Nodes.url(2));
        assertThat(other.current()).contains(Nodes.url(1));

        steady += Timing.TWIN_GONE.toMillis();
        assertThat(own.current()).isEmpty();
    }

    @Test
    void statusesKeptFromATwinCannotMakeItSeemToRunOn() {
        Twins other = process(2);
        other.heard(statusOf(own, 1));
        Status kept = statusOf(other, 2);

        steady += Timing.TWIN_GONE.toMillis();
        own.heard(kept);
        assertThat(own.current()).isEmpty();
    }

    @Test
    void itsOwnStatusesAndThoseOfEarlierLivesAreNoTwinWhateverTheClockSays() {
        Twins earlier = process(2);
        earlier.heard(statusOf(process(3), 3));
        own.caughtUp();
        for (int second = 0; second < 100; second++) {
            steady += 1_000;
            clockError = second < 50 ? 0 : -3_600_000;
            own.advanced(11 + second, now().getEpochSecond());
            own.heard(statusOf(earlier, 2));
            own.heard(statusOf(own, 1));
            assertThat(own.current()).isEmpty();
        }
    }

    @Test
    void aTwinOfTheOldReleaseShowsByABlockThatIsNewerThanThisProcess() {
        own.caughtUp();
        steady += 10_000;
        own.advanced(11, now().getEpochSecond());
        own.heard(untold(10));
        assertThat(own.current()).isEmpty();

        Status proof = untold(11);
        own.heard(proof);
        assertThat(own.current()).contains(Nodes.url(2));

        steady += Timing.TWIN_GONE.toMillis();
        own.heard(proof);
        assertThat(own.current()).isEmpty();
    }

    @Test
    void anEarlierLifeOfTheOldReleaseIsNoTwinEvenIfTheDatabaseLostBlocksAndTheClockWentBack() {
        steady += 10_000;
        own.advanced(11, now().getEpochSecond());
        own.heard(untold(20));
        assertThat(own.current()).as("while it catches up").isEmpty();

        own.caughtUp();
        own.advanced(12, now().getEpochSecond() - 60);
        own.heard(untold(20));
        assertThat(own.current()).as("by a block from before its start").isEmpty();

        own.advanced(13, now().getEpochSecond());
        own.advanced(14, now().getEpochSecond() + 3_600);
        own.heard(untold(20));
        assertThat(own.current()).as("once blocks show its clock to be behind").isEmpty();
    }

    @Test
    void whatItRepeatsIsBounded() {
        for (int life = 2; life < 100; life++) {
            own.heard(statusOf(process(life), 2));
        }

        assertThat(own.life().heard()).hasSize(Life.MAX_HEARD);
    }

    @Test
    void aThirdNodeShowsEachOfTwoCallersUnderOneKeyTheOthersStatus() {
        Namesakes third = new Namesakes(() -> steady);
        Status first = statusOf(own, 1);
        Status second = statusOf(process(2), 1);
        Frame ofFirst = Nodes.identity(0).sign(Frame.Kind.STATUS, first.encode());
        Frame ofSecond = Nodes.identity(0).sign(Frame.Kind.STATUS, second.encode());

        assertThat(third.called(ofFirst, first)).isEmpty();
        assertThat(third.called(ofFirst, first)).isEmpty();
        assertThat(third.called(ofSecond, second)).contains(ofFirst.encoded());
        clockError -= 3_600_000;
        Status replayed = statusOf(process(3), 1);
        third.called(Nodes.identity(0).sign(Frame.Kind.STATUS, replayed.encode()), replayed);
        assertThat(third.called(ofFirst, first)).contains(ofSecond.encoded());
        steady += Timing.TWIN_GONE.toMillis();
        assertThat(third.called(ofFirst, first)).isEmpty();
    }

    private Twins process(long number) {
        return new Twins(number, 10, this::now, () -> steady);
    }

    private Instant now() {
        return Instant.ofEpochMilli(1_700_000_000_000L + steady + clockError);
    }

    private Status statusOf(Twins process, int url) {
        Status status = new Status(1_000, now(), Nodes.url(url), null, List.of(), process.life(), Bytes.EMPTY);
        return Status.decode(Bytes.of(status.encode()));
    }

    private Status untold(long head) {
        return new Status(head, now(), Nodes.url(2), null, List.of());
    }
}
