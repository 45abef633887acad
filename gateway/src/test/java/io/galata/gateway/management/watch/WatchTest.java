package io.galata.gateway.management.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Status.State;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.Progress.Phase;
import io.galata.protocol.message.Message;
import io.galata.protocol.sync.SyncDriver.Setback;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.Unreached;
import io.galata.sync.wire.Status.Link;
import io.galata.validator.Hindrance;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Validator 0 of four, unless a test says otherwise, on a chain with a timeout of 4 s and blocks on demand. */
class WatchTest {
    private static final Validators FOUR = new Validators(4);
    private static final String ON_DEMAND = "\"blockperiodmilliseconds\": 0, \"emptyblockperiodseconds\": 3600";
    private static final URI URL = URI.create("http://127.0.0.1:1");

    private long now = 1_700_000_000_000L;
    private Address self;
    private ChainTip tip;
    private Watch watch;
    private boolean caughtUp = true;
    private long target;
    private List<Setback> setbacks = List.of();
    private List<Unreached> unreached = List.of();
    private Duration clocksAhead = Duration.ZERO;
    private final Troubles troubles = new Troubles(() -> now);

    @BeforeEach
    void startAsAValidator() {
        start(FOUR.address(0), ON_DEMAND);
    }

    @Test
    void anIdleChainIsHaltedOnlyOnceItsQuorumIsGone() {
        now += 3_000_000;
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.HEALTHY);
        assertThat(status(peers(1, 2)).state()).isEqualTo(State.DEGRADED);
        assertThat(status(peers(1, 2)).halted()).isFalse();

        Status halted = status(peers(1));
        assertThat(halted.halted()).isTrue();
        assertThat(halted.ready()).isTrue();
        assertThat(halted.silent()).containsExactly(FOUR.address(2), FOUR.address(3));
        assertThat(halted.reason())
                .isEqualTo(
                        "The chain is halted at block 1: 2 of 4 validators are silent (%.10s, %.10s), and 1 more is needed for a quorum of 3."
                                .formatted(FOUR.address(2), FOUR.address(3)));
        assertThat(status(peers()).state()).isEqualTo(State.ISOLATED);
        assertThat(status(peers()).needed()).isEqualTo(2);
    }

    @Test
    void aValidatorThatOnlyAPeerHearsIsPresent() {
        Peer hub = peer(1, 1, new Link(FOUR.address(2), URL, false), new Link(FOUR.address(3), null, true));

        assertThat(status(List.of(hub)).state()).isEqualTo(State.HEALTHY);
    }

    @Test
    void onceABlockIsOverdueAConnectedValidatorThatSaysNothingIsSilent() {
        roundChanges(1, 0, 1);
        assertThat(status(peers(1, 2, 3)).halted()).isFalse();

        now += 12_000;
        roundChanges(1, 0, 1);
        assertThat(status(peers(1, 2, 3)).silent()).containsExactly(FOUR.address(2), FOUR.address(3));

        roundChanges(1, 2);
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.DEGRADED);
    }

    @Test
    void aTimedChainIsOverdueByItsPeriodAlone() {
        start(Address.ZERO, "\"blockperiodseconds\": 60");
        now += 70_000;
        assertThat(status(peers(0, 1, 2, 3)).halted()).isFalse();

        now += 2_000;
        assertThat(status(peers(0, 1, 2, 3)).needed()).isEqualTo(3);
    }

    @Test
    void oneValidatorCannotMakeAnotherNodeSeeAHaltOrALaterRound() {
        start(Address.ZERO, ON_DEMAND);
        roundChanges(9, 3);
        now += 60_000;
        assertThat(status(peers(0, 1, 2, 3)).state()).isEqualTo(State.HEALTHY);
        assertThat(watch.currentRound(tip).round()).isZero();

        roundChanges(1, 1, 2);
        assertThat(watch.currentRound(tip).round()).isEqualTo(1);
        assertThat(watch.currentRound(tip).roundChanges()).containsExactly(FOUR.address(1), FOUR.address(2));
    }

    @Test
    void aQuorumThatFailsRoundAfterRoundIsHaltedToo() {
        roundChanges(4, 0, 1, 2, 3);

        Status status = status(peers(1, 2, 3));
        assertThat(status.state()).isEqualTo(State.STALLED);
        assertThat(status.halted()).isTrue();
        assertThat(status.needed()).isZero();
    }

    @Test
    void aNodesOwnTroubleIsNotTheChains() {
        caughtUp = false;
        assertThat(status(peers(1, 2, 3)))
                .extracting(Status::state, Status::ready, Status::halted)
                .containsExactly(State.STARTING, false, false);

        caughtUp = true;
        troubles.add(State.DATABASE_AWAY, "It is back.").report("The database is away.");
        assertThat(status(peers(1, 2, 3)))
                .extracting(Status::state, Status::ready, Status::halted)
                .containsExactly(State.DATABASE_AWAY, false, false);
        assertThat(status(peers(1, 2)).halted()).isTrue();
    }

    @Test
    void aNodeIsBehindIfMostPeersAreAheadEvenThoughSyncHasGivenUpOnThem() {
        assertThat(status(List.of(peer(1, 9_000), peer(2, 1), peer(3, 1))).ready())
                .isTrue();

        Status behind = status(List.of(peer(1, 9_000), peer(2, 500), peer(3, 1)));
        assertThat(behind.ready()).isFalse();
        assertThat(behind.reason()).isEqualTo("This node is still syncing: it has block 1 of 500.");
    }

    @Test
    void onePeerCannotMakeANodeUnreadyByClaimsFalseBlocksOrManyKeys() {
        target = 9_000;
        setbacks = List.of(new Setback(FOUR.address(1), true, "it is forged"));
        List<Peer> peers = new ArrayList<>(List.of(peer(1, 9_000), peer(2, 1)));
        IntStream.range(0, 20).forEach(i -> peers.add(stranger(i, 9_000)));
        status(peers);
        now += 200_000;

        assertThat(status(peers)).extracting(Status::ready, Status::behind).containsExactly(true, 0L);
    }

    @Test
    void onePeersClaimCountsWhileOldBlocksComeIn() {
        target = 500;
        appendOldBlockOf(1);
        appendOldBlockOf(2);

        assertThat(status(List.of(peer(1, 500), peer(2, 1))).state()).isEqualTo(State.SYNCING);
    }

    @Test
    void aNodeThatRefusesOrCannotGetEvenOneBlockSaysSo() {
        List<Peer> ahead = List.of(peer(1, 2), peer(2, 2), peer(3, 2));
        setbacks = List.of(new Setback(FOUR.address(1), true, "it has no base fee"));
        assertThat(status(ahead).ready()).isTrue();
        now += 3_000;
        assertUnready(ahead, State.REFUSING_BLOCKS, "it has no base fee");
        assertThat(status(ahead).syncing()).isTrue();

        setbacks = List.of(new Setback(FOUR.address(1), false, "it did not answer"));
        now += 12_000;
        assertUnready(ahead, State.SYNC_STALLED, "it did not answer");

        finalise(0);
        assertThat(status(ahead).state()).isEqualTo(State.HEALTHY);
    }

    @Test
    void aNodeIsNotReadyUntilItHasReachedAPeerThatCounts() {
        unreached = List.of(new Unreached(URL, false, "it takes no connection"));
        assertUnready(peers(), State.ISOLATED, "it takes no connection");
        assertUnready(List.of(stranger(1, 1)), State.NO_QUORUM, "it takes no connection");

        assertThat(status(peers(1)).ready()).isTrue();
        assertThat(status(peers()).ready()).isTrue();

        unreached = List.of(new Unreached(URL, true, "TLS failed"));
        assertUnready(peers(), State.PEERING_REFUSED, "TLS failed");
        assertThat(status(peers(1, 2)).ready()).isTrue();
        assertThat(status(peers(1, 2)).reason()).contains("TLS failed");
    }

    @Test
    void aMemberThatAlsoAnswersUnderASecondKeyCountsOnce() {
        Peer alias = stranger(1, 999);
        Peer configured = new Peer(alias.node(), URL, alias.status(), 999, false, Duration.ZERO, true);

        assertThat(status(List.of(peer(1, tip.number()), peer(2, 999), configured))
                        .ready())
                .isTrue();
    }

    @Test
    void oneBuildersOldBlocksDoNotGetItsClaimBelieved() {
        target = 999;
        appendOldBlockOf(1);
        appendOldBlockOf(1);

        assertThat(status(peers(1, 2, 3)).syncing()).isFalse();
    }

    @Test
    void aRefusedBlockWithAProofNeedsNoMajority() {
        watch.refusedFinal(tip.number() + 1);
        setbacks = List.of(new Setback(FOUR.address(1), true, "its state root differs"));
        status(peers(1, 2));
        now += 3_000;

        assertUnready(peers(1, 2), State.REFUSING_BLOCKS, "its state root differs");
    }

    @Test
    void aValidatorThatSignsNothingSaysWhyUntilThatEnds() {
        watch.twin(Optional.of(URL));
        assertUnready(peers(1, 2, 3), State.KEY_IN_USE, URL.toString());
        watch.twin(Optional.empty());

        watch.hindered(2, new Hindrance.SatOut("the genesis file was edited"));
        assertUnready(peers(1, 2, 3), State.SITTING_OUT, "the genesis file was edited");
        finalise(0);

        watch.hindered(3, new Hindrance.Crashed(new IllegalStateException("a bug")));
        assertThat(status(peers(1, 2, 3)).ready()).isTrue();
        watch.hindered(3, new Hindrance.Crashed(new IllegalStateException("a bug")));
        assertUnready(peers(1, 2, 3), State.CONSENSUS_FAILING, "a bug");
        finalise(0);
        finalise(0);
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.HEALTHY);

        progress(0, Phase.FINALISED, 31_000);
        assertUnready(peers(1, 2, 3), State.CHAIN_FAILING, "has not stored it");
    }

    @Test
    void refusedProposalsAreThisNodesFaultOnlyIfSeveralValidatorsMadeThem() {
        IntStream.range(0, 9).forEach(i -> watch.hindered(2, new Hindrance.RefusedProposal(FOUR.address(1), "junk")));
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.HEALTHY);

        watch.hindered(2, new Hindrance.RefusedProposal(FOUR.address(2), "its timestamp is ahead"));
        assertUnready(peers(1, 2, 3), State.REFUSING_PROPOSALS, "its timestamp is ahead");

        watch.accepted();
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.HEALTHY);
    }

    @Test
    void aValidatorThatCannotBuildSaysSoAndStillServes() {
        watch.hindered(2, new Hindrance.NotBuilt("no room"));
        watch.hindered(2, new Hindrance.NotBuilt("no room"));
        assertThat(status(peers(1, 2, 3)))
                .extracting(Status::state, Status::ready)
                .containsExactly(State.CANNOT_BUILD, true);

        watch.built();
        assertThat(status(peers(1, 2, 3)).state()).isEqualTo(State.HEALTHY);
    }

    @Test
    void aClockIsWrongIfMostPeersDisagreeWithItOrTheHeadIsInItsFuture() {
        List<Peer> peers = new ArrayList<>(peers(1));
        clocksAhead = Duration.ofSeconds(-60);
        peers.addAll(peers(2));
        assertThat(status(peers).state()).isEqualTo(State.DEGRADED);
        peers.addAll(peers(3));
        assertThat(status(peers).reason()).contains("60 s ahead of most");

        clocksAhead = Duration.ZERO;
        now -= 3_600_000;
        assertThat(status(peers(1, 2, 3)))
                .extracting(Status::state, Status::halted)
                .containsExactly(State.CLOCK_WRONG, true);
    }

    @Test
    void aFastChainMayBeAheadByASecondOfItsBlocks() {
        IntStream.range(0, 40).forEach(i -> finalise(0));
        List<Peer> ahead = List.of(peer(1, tip.number() + 10), peer(2, tip.number() + 10));
        assertThat(status(ahead).ready()).isTrue();

        now += 1_000;
        assertThat(status(ahead).ready()).isFalse();
    }

    @Test
    void theTimelineTimesAHeightFromWhenItsBlockFellDue() {
        Address missing = tip.committee().proposer(0);
        progress(0, Phase.AWAITING_WORK, 50_000);
        watch.roundTimerSet(2, 0, Duration.ofSeconds(4));
        progress(0, Phase.AWAITING_PROPOSAL, 1_000);
        assertThat(watch.currentRound(tip).timeoutMillis()).isEqualTo(3_000);
        progress(0, Phase.PREPARING, 3_000);
        progress(1, Phase.AWAITING_ROUND_CHANGES, 10);
        assertThat(watch.currentRound(tip).timeoutMillis()).isNull();
        progress(1, Phase.PREPARING, 5);
        progress(1, Phase.FINALISED, 2);
        finalise(1);

        assertThat(watch.timeline().heights().get(1))
                .extracting(
                        Timeline.Height::proposalMillis,
                        Timeline.Height::preparedMillis,
                        Timeline.Height::finalisedMillis)
                .containsExactly(4_010L, 4_015L, 4_017L);
        assertThat(watch.meters().missedTurns(missing)).isEqualTo(1);
    }

    @Test
    void whatIsKeptIsBounded() {
        for (int i = 0; i < 2 * Timeline.SECONDS_KEPT + 20; i++) {
            now += 500;
            finalise(0);
        }

        assertThat(watch.timeline().heights()).hasSize(Timeline.HEIGHTS_KEPT);
        assertThat(watch.timeline().seconds()).hasSize(Timeline.SECONDS_KEPT);
        assertThat(watch.timeline().seconds().get(7).blocks()).isEqualTo(2);
    }

    private void start(Address address, String pace) {
        self = address;
        tip = FOUR.genesis("\"chainId\": 7, \"ibft2\": {\"requesttimeoutseconds\": 4, " + pace + "}")
                .tip();
        watch = new Watch(self, tip, () -> Instant.ofEpochMilli(now));
        finalise(0);
    }

    private void finalise(int round) {
        IbftBlock block = Validators.emptyBlock(tip, tip.committee().proposer(round), round, now / 1000, null);
        tip = tip.after(block.header());
        watch.advanced(tip, List.of(block));
    }

    private void appendOldBlockOf(int builder) {
        IbftBlock old = Validators.emptyBlock(tip, FOUR.address(builder), 0, now / 1000 + 1, null);
        now += 3_600_000;
        tip = tip.after(old.header());
        watch.advanced(tip, List.of(old));
    }

    private void progress(int round, Phase phase, long lasting) {
        watch.progressed(new Progress(tip.number() + 1, round, phase, self, List.of(), List.of(), List.of()));
        now += lasting;
    }

    private void roundChanges(int round, int... senders) {
        IntStream.of(senders)
                .forEach(
                        sender -> watch.heard(Message.RoundChange.by(FOUR.key(sender), tip.number() + 1, round, null)));
    }

    private List<Peer> peers(int... validators) {
        return IntStream.of(validators).mapToObj(i -> peer(i, tip.number())).toList();
    }

    private Peer peer(int validator, long head, Link... hears) {
        var status = new io.galata.sync.wire.Status(head, Instant.EPOCH, URL, null, List.of(hears));
        return new Peer(FOUR.address(validator), URL, status, head, true, clocksAhead, false);
    }

    private Peer stranger(int number, long head) {
        return new Peer(
                Validators.keyOf("stranger " + number).address(),
                URL,
                peer(1, head).status(),
                head,
                false,
                Duration.ZERO,
                false);
    }

    private void assertUnready(List<Peer> peers, State state, String cause) {
        Status status = status(peers);
        assertThat(status).extracting(Status::state, Status::ready).containsExactly(state, false);
        assertThat(status.reason()).contains(cause);
    }

    private Status status(List<Peer> peers) {
        Sync.State sync = new Sync.State(0, tip.number(), Math.max(target, tip.number()), caughtUp, setbacks);
        return Diagnosis.of(
                new Diagnosis.Findings(self, tip, peers, unreached, sync, troubles.current(), List.of()), watch, now);
    }
}
