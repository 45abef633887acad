package io.galata.protocol.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncAction.Fetch;
import io.galata.protocol.sync.SyncDriver.Peer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Validator 0 with one block, and peers whose route is their name. The one called honest answers at once. */
class SyncDriverTest {
    private static final String HONEST = "honest";

    private final List<Fetch<String>> fetches = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    private Validators validators;
    private ChainTip tip;
    private SyncDriver<String> driver;
    private Function<Fetch<String>, List<SyncAction<String>>> others = request -> List.of();
    private long now;

    @ParameterizedTest
    @ValueSource(ints = {4, 13, 100})
    void aBlockComesFromTheOneHonestPeerWithinTwoSecondsThoughAllTheRestAreSilent(int n) {
        start(n);
        List<Peer<String>> peers = new ArrayList<>(strangers(0, 200));
        IntStream.range(1, n - 1).forEach(i -> peers.add(validator(i, "silent", i % 2 == 0 ? 2 : 1_000_000)));
        peers.add(validator(n - 1, HONEST, 2));

        perform(driver.peers(peers, true, now));
        pass(2_000);

        assertThat(driver.head()).isEqualTo(2);
    }

    @Test
    void peersThatAnswerAtOnceWithFalseBlocksDoNotKeepTheHonestOneWaiting() {
        start(13);
        others = request -> driver.fetched(request, List.of(child(true)), now);
        List<Peer<String>> peers = new ArrayList<>(strangers(0, 200));
        IntStream.range(1, 12).forEach(i -> peers.add(validator(i, "liar", 2)));
        peers.add(validator(12, HONEST, 2));

        perform(driver.peers(peers, true, now));
        pass(500);

        assertThat(driver.head()).isEqualTo(2);
    }

    @Test
    void aPeerThatLeavesAndComesBackKeepsItsFailuresAndIsWarnedOfOnce() {
        start(4);
        for (int i = 0; i < 5; i++) {
            perform(driver.peers(List.of(validator(1, "silent", 1_000)), true, now));
            pass(15_000);
            perform(driver.peers(List.of(), true, now));
            pass(15_000);
        }

        perform(driver.peers(List.of(validator(1, "silent", 1_000)), true, now));

        assertThat(driver.target()).isEqualTo(1);
        assertThat(warnings).containsExactly("it did not answer");
    }

    @Test
    void peersTakeTurnsAndOnlyOneIsAskedWhileItAnswersInTime() {
        start(4);

        perform(driver.peers(List.of(validator(1, "slow", 1_000), validator(2, "slow", 1_000)), true, now));
        pass(900);
        assertThat(fetches).hasSize(1);

        perform(driver.fetched(fetches.get(0), List.of(child(false)), now));
        assertThat(fetches).extracting(Fetch::peer).containsExactly(validators.address(1), validators.address(2));
    }

    @Test
    void aValidatorThatDripsBlocksTakesNeitherAStrangersTurnNorThatOfAPeerThatOnceFailed() {
        start(4);
        Peer<String> sentry = new Peer<>(Address.ZERO, "sentry", 1_000);
        perform(driver.peers(List.of(validator(2, "restarted", 1_000)), true, now));
        perform(driver.fetchFailed(fetches.remove(0), "it is restarting", now));
        perform(driver.peers(
                List.of(validator(1, "dripping", 1_000), validator(2, "restarted", 1_000), sentry), true, now));

        for (int i = 0; i < 6; i++) {
            pass(100);
            perform(driver.fetched(fetches.get(i), List.of(child(false)), now));
        }

        assertThat(fetches).extracting(Fetch::route).contains("dripping", "restarted", "sentry");
    }

    @Test
    void aStrangerThatAnswersLateInALongFirstWaitIsStillBelieved() {
        validators = new Validators(4);
        tip = validators.tip();
        driver = new SyncDriver<>(
                validators.address(0), tip, false, Duration.ofMinutes(1), Instant.ofEpochSecond(1_000), now);
        pass(50_000);

        perform(driver.peers(strangers(0, 1), true, now));

        assertThat(driver.isCaughtUp()).isFalse();
    }

    @Test
    void whatMoreThanFValidatorsClaimIsWaitedForWhileTheyAreThere() {
        validators = new Validators(4);
        begin();
        perform(driver.peers(List.of(validator(1, "silent", 9), validator(2, "silent", 9)), true, now));
        pass(600_000);
        assertThat(driver.isCaughtUp()).isFalse();

        perform(driver.peers(List.of(validator(1, "silent", 9)), true, now));
        assertThat(driver.isCaughtUp()).isTrue();
    }

    @Test
    void aDatabaseThatWentBackIsAsPatientAsAnEmptyOne() {
        validators = new Validators(4);
        begin();
        driver = new SyncDriver<>(
                validators.address(0), tip, true, Duration.ofSeconds(20), Instant.ofEpochSecond(1_000), now);

        pass(19_900);
        assertThat(driver.isCaughtUp()).isFalse();
        pass(100);
        assertThat(driver.isCaughtUp()).isTrue();
    }

    @Test
    void anAnswerThatAnotherOvertookStillGivesItsLaterBlocks() {
        start(4);
        IbftBlock second = child(false);
        IbftBlock third = Validators.emptyBlock(tip.after(second.header()), validators.address(0), 0);
        perform(driver.peers(List.of(validator(1, "slow", 1_000), validator(2, "dripping", 1_000)), true, now));
        pass(1_000);

        perform(driver.fetched(fetches.get(1), List.of(second), now));
        perform(driver.fetched(fetches.get(0), List.of(second, third), now));

        assertThat(driver.head()).isEqualTo(3);
        assertThat(warnings).isEmpty();
    }

    @Test
    void strangersUnderEverNewKeysHoldNeitherTheGateNorManyRequests() {
        validators = new Validators(4);
        begin();
        for (int second = 0; second < 31; second++) {
            assertThat(driver.isCaughtUp()).isEqualTo(second > 29);
            perform(driver.peers(strangers(100 * second, 100), true, now));
            pass(1_000);
        }

        assertThat(fetches.size()).isBetween(1, 4 * Sources.MAX_BUSY_STRANGERS);
    }

    private void start(int n) {
        validators = new Validators(n);
        begin();
        perform(driver.peers(List.of(), true, now));
        assertThat(driver.isCaughtUp()).isTrue();
    }

    private void begin() {
        tip = validators.tip();
        tip = tip.after(child(false).header());
        driver = new SyncDriver<>(
                validators.address(0), tip, false, Duration.ofSeconds(20), Instant.ofEpochSecond(1_000), now);
    }

    /** A false block is one of round 1. */
    private IbftBlock child(boolean isFalse) {
        return Validators.emptyBlock(tip, validators.address(0), isFalse ? 1 : 0);
    }

    private Peer<String> validator(int index, String name, long head) {
        return new Peer<>(validators.address(index), name, head);
    }

    private static List<Peer<String>> strangers(int from, int count) {
        return IntStream.range(from, from + count)
                .mapToObj(i -> new Peer<>(Address.fromHex("%040x".formatted(i)), "stranger", 2))
                .toList();
    }

    private void pass(long millis) {
        for (long end = now + millis; now < end; ) {
            now += SyncDriver.TICK.toMillis();
            perform(driver.tick(now));
        }
    }

    private void perform(List<SyncAction<String>> first) {
        Deque<SyncAction<String>> actions = new ArrayDeque<>(first);
        while (!actions.isEmpty()) {
            SyncAction<String> action = actions.remove();
            if (action instanceof Fetch<String> fetch) {
                fetches.add(fetch);
                actions.addAll(
                        fetch.route().equals(HONEST)
                                ? driver.fetched(fetch, List.of(child(false)), now)
                                : others.apply(fetch));
            } else if (action instanceof SyncAction.Append<String> append) {
                actions.addAll(append(append.blocks()));
            } else if (action instanceof SyncAction.Warn<String> warn) {
                warnings.add(warn.problem());
            }
        }
    }

    private List<SyncAction<String>> append(List<IbftBlock> blocks) {
        if (blocks.get(0).round() == 1) {
            return driver.appended(Optional.of("it is false"), now);
        }
        blocks.forEach(block -> tip = tip.after(block.header()));
        List<SyncAction<String>> actions = new ArrayList<>(driver.newTip(tip, now));
        actions.addAll(driver.appended(Optional.empty(), now));
        return actions;
    }
}
