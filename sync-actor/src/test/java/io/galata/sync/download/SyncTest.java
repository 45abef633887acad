package io.galata.sync.download;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncDriver;
import io.galata.sync.Nodes;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.ManualTime;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sync actor in manual time. Its peers are in memory, and have a key but no URL. */
class SyncTest {
    private record Fetch(
            int peer, long first, BlockSource.Allowance allowance, CompletableFuture<List<IbftBlock>> answer) {}

    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final List<ChainTip> TIPS = new ArrayList<>(List.of(Nodes.KEYS.tip()));
    private static final List<IbftBlock> BLOCKS = new ArrayList<>();

    static {
        BLOCKS.add(new IbftBlock(TIPS.get(0).header(), List.of(), false));
        for (int parent = 0; parent < 20; parent++) {
            BLOCKS.add(Validators.emptyBlock(TIPS.get(parent), Nodes.KEYS.address(0), 0));
            TIPS.add(TIPS.get(parent).after(BLOCKS.get(parent + 1).header()));
        }
    }

    private final ActorTestKit kit = ActorTestKit.create(ManualTime.config());
    private final ManualTime time = ManualTime.get(kit.system());
    private final AtomicLong now = new AtomicLong();
    private final TestProbe<Fetch> fetches = kit.createTestProbe();
    private ActorRef<Sync.Command> sync;
    private Instant startedAt = Instant.ofEpochSecond(1_000);
    private volatile ChainTip tip;
    private volatile Optional<String> refusal = Optional.empty();
    private volatile CompletableFuture<Boolean> executed = CompletableFuture.completedFuture(true);

    @AfterEach
    void stop() {
        kit.shutdownTestKit();
    }

    /** Wiped validators take the survivor's chain before they sign anything. */
    @Test
    void anEmptyNodeWaitsForASilentPeerAndTakesItsBlocksBeforeItMaySign() {
        start(0, false, peer(1, 0), peer(2, 0));
        pass(PATIENCE.minusSeconds(1));
        assertThat(state().caughtUp()).isFalse();

        sync.tell(new Sync.Peers(List.of(peer(1, 0), peer(2, 0), peer(3, 20)), true));
        expectFetch(3, 1).complete(BLOCKS.subList(1, 11));
        CompletableFuture<List<IbftBlock>> rest = expectFetch(3, 11);
        pass(SyncDriver.REQUEST_TIMEOUT.minusSeconds(1));
        assertThat(state()).isEqualTo(new Sync.State(0, 10, 20, false));

        rest.complete(BLOCKS.subList(11, 21));
        await().until(this::state, new Sync.State(0, 20, 20, true)::equals);
    }

    @Test
    void aSurvivorThatStallsForAMomentIsStillWaitedFor() {
        start(0, true, peer(3, 20));
        CompletableFuture<List<IbftBlock>> stalled = expectFetch(3, 1);
        sync.tell(new Sync.Peers(List.of(), true));
        stalled.completeExceptionally(new IOException("timed out"));
        pass(Duration.ofSeconds(1));

        assertThat(state().caughtUp()).isFalse();
    }

    @Test
    void aPeerThatNeverAnswersIsNotWaitedForWithoutEnd() {
        start(0, false);
        pass(PATIENCE);

        assertThat(state().caughtUp()).isTrue();
    }

    @Test
    void aClaimThatBringsNoBlocksDoesNotKeepAValidatorFromSigning() {
        start(5, true, peer(1, 1_000_000));
        expectFetch(1, 6).complete(List.of());

        Sync.State state = await().until(this::state, now -> now.caughtUp() && now.target() == 5);
        assertThat(state.head()).isEqualTo(5);
        assertThat(state.setbacks()).singleElement().matches(setback -> !setback.refused());
    }

    @Test
    void aLiarThatKeepsServingTheLiveChainCannotKeepAValidatorOutOfIt() {
        startedAt = Instant.ofEpochSecond(BLOCKS.get(7).header().fields().timestamp() - 61);
        start(5, true, peer(1, 1_000_000));

        sync.tell(new Sync.NewTip(TIPS.get(6)));
        assertThat(state().caughtUp()).isFalse();

        sync.tell(new Sync.NewTip(TIPS.get(7)));
        assertThat(state().caughtUp()).isTrue();
    }

    @Test
    void aPeerThatSendsAnInvalidBlockLosesItsTurn() {
        refusal = Optional.of("block 6 is invalid");
        start(5, true, peer(1, 9));
        expectFetch(1, 6).complete(BLOCKS.subList(6, 10));
        sync.tell(new Sync.Peers(List.of(peer(1, 9), peer(2, 9)), true));

        expectFetch(2, 6);
    }

    @Test
    void theNextBatchIsFetchedWhileTheLastIsExecuted() {
        executed = new CompletableFuture<>();
        start(0, true, peer(1, 20), peer(2, 20));
        Fetch first = fetches.receiveMessage();
        first.answer().complete(BLOCKS.subList(1, 11));
        Fetch second = fetches.receiveMessage();
        assertThat(second.first()).isEqualTo(11);
        assertThat(second.peer()).isNotEqualTo(first.peer());
        second.answer().complete(BLOCKS.subList(11, 21));
        assertThat(state().head()).isZero();

        executed.complete(true);

        await().until(() -> state().head() == 20);
        fetches.expectNoMessage(Duration.ZERO);
    }

    @Test
    void whatWasFetchedAheadOfARefusedBatchIsNotUsed() {
        refusal = Optional.of("block 1 is invalid");
        start(0, true, peer(1, 20));
        expectFetch(1, 1).complete(BLOCKS.subList(1, 11));
        expectFetch(1, 11).complete(BLOCKS.subList(11, 21));
        sync.tell(new Sync.Peers(List.of(peer(1, 20), peer(2, 20)), true));

        expectFetch(2, 1);
    }

    @Test
    void aValidatorOneBlockBehindGivesItsOwnInstanceAMoment() {
        start(5, true, peer(1, 5));
        sync.tell(new Sync.Claim(Nodes.KEYS.address(1), 6));
        pass(SyncDriver.VALIDATORS_GRACE.minus(SyncDriver.TICK));
        fetches.expectNoMessage(Duration.ZERO);

        pass(SyncDriver.TICK);
        expectFetch(1, 6);
    }

    @Test
    void anyTransportsLongAnswerHoldsItsPeersRoomUntilTheRequestEnds() {
        start(0, true, peer(1, 20));
        Fetch first = fetches.receiveMessage();
        assertThat(first.allowance().reserve(BlockBatch.MAX_BYTES)).isTrue();
        assertThat(first.allowance().reserve(Downloads.USUAL_BYTES + 1)).isFalse();

        first.answer().complete(BLOCKS.subList(1, 11));

        assertThat(fetches.receiveMessage().allowance().reserve(BlockBatch.MAX_BYTES))
                .isTrue();
    }

    @Test
    void aSourceThatThrowsLosesItsTurn() {
        BlockSource broken = (first, allowance) -> {
            throw new IllegalStateException("the connection has closed");
        };
        start(5, true, new SyncDriver.Peer<>(Nodes.KEYS.address(1), broken, 9));

        Sync.State state = await().until(this::state, now -> !now.setbacks().isEmpty());

        assertThat(state.setbacks().get(0).problem()).contains("the connection has closed");
        sync.tell(new Sync.Peers(List.of(peer(2, 9)), true));
        expectFetch(2, 6);
    }

    @ParameterizedTest
    @CsvSource({"600, 512", "700000, 2", "9000000, 1"})
    void anAnswerIsBoundedInBytesAndAlwaysHasABlock(int blockSize, int blocks) {
        byte[] block = Rlp.bytes(new byte[blockSize]);

        assertThat(new RlpReader(BlockBatch.encode(1, number -> Optional.of(block))).list(RlpReader::raw))
                .hasSize(blocks);
    }

    private SyncDriver.Peer<BlockSource> peer(int node, long head) {
        BlockSource source = (first, allowance) -> {
            Fetch fetch = new Fetch(node, first, allowance, new CompletableFuture<>());
            fetches.ref().tell(fetch);
            return fetch.answer();
        };
        return new SyncDriver.Peer<>(Nodes.KEYS.address(node), source, head);
    }

    @SafeVarargs
    @SuppressWarnings("varargs") // The array is only read.
    private void start(int head, boolean allAnswered, SyncDriver.Peer<BlockSource>... peers) {
        tip = TIPS.get(head);
        SyncDriver<BlockSource> driver =
                new SyncDriver<>(Nodes.KEYS.address(0), TIPS.get(head), false, PATIENCE, startedAt, now.get());
        sync = kit.spawn(Sync.create(new Node(), driver, now::get));
        sync.tell(new Sync.Peers(List.of(peers), allAnswered));
        state();
    }

    private CompletableFuture<List<IbftBlock>> expectFetch(int peer, long first) {
        Fetch fetch = fetches.receiveMessage();
        assertThat(fetch).extracting(Fetch::peer, Fetch::first).containsExactly(peer, first);
        return fetch.answer();
    }

    private void pass(Duration duration) {
        state();
        now.addAndGet(duration.toMillis());
        time.timePasses(duration);
        // The first answer is made before the actor looks at the time.
        state();
        state();
    }

    private Sync.State state() {
        TestProbe<Sync.State> answer = kit.createTestProbe();
        sync.tell(new Sync.Inspect(answer.ref()));
        return answer.receiveMessage();
    }

    private final class Node implements Sync.Surroundings {
        @Override
        public ChainTip tip() {
            return tip;
        }

        @Override
        public CompletionStage<Optional<String>> append(List<IbftBlock> blocks) {
            return executed.thenApply(done -> {
                if (refusal.isEmpty()) {
                    tip = TIPS.get((int) blocks.get(blocks.size() - 1).number());
                    sync.tell(new Sync.NewTip(tip));
                }
                return refusal;
            });
        }

        @Override
        public void caughtUp() {
            // Seen through Inspect.
        }
    }
}
