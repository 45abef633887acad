package io.galata.protocol.chain;

import io.galata.protocol.config.BlockSettings;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.Transition;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * The last finalised header, and all that follows from the chain for the next height.
 *
 * @param tally as it stands after the header
 */
public record ChainTip(ChainConfig config, IbftHeader header, VoteTally tally) {

    public static ChainTip genesis(ChainConfig config, IbftHeader genesis) {
        return at(
                config, genesis, new VoteTally(new ValidatorSet(genesis.extra().validators())));
    }

    /** The tip at a header, given the tally as it stood before that header. */
    public static ChainTip at(ChainConfig config, IbftHeader header, VoteTally before) {
        // Besu counts this header's vote even when the next block's validators are overridden.
        VoteTally tally = config.validatorOverrideAt(header.number() + 1)
                .map(VoteTally::new)
                .orElse(before);
        Vote vote = header.extra().vote();
        if (header.number() % config.epochLength() == 0) {
            tally = new VoteTally(tally.validators());
        } else if (vote != null) {
            tally = tally.count(header.fields().coinbase(), vote);
        }
        return new ChainTip(config, header, tally);
    }

    public ChainTip after(IbftHeader child) {
        return at(config, child, tally);
    }

    public long number() {
        return header.number();
    }

    /** Who decides the next block. */
    public Committee committee() {
        return new Committee(
                number() + 1,
                tally.validators(),
                header.fields().coinbase(),
                nextSettings().proposerPolicy());
    }

    /** The earliest timestamp from {@code now} on that the next block may have. */
    public long nextTimestamp(long now) {
        long parent = header.fields().timestamp();
        long timestamp = Math.max(now, parent);
        // A timed transition may start in the gap, and change it.
        while (timestamp - parent < config.settingsAt(number() + 1, timestamp).leastGap()) {
            timestamp = Math.min(
                    parent + config.settingsAt(number() + 1, timestamp).leastGap(), nextTransitionAfter(timestamp));
        }
        return timestamp;
    }

    /** What is left of the block period. */
    public Duration untilNextBlock(Instant now) {
        long millis = nextSettings().periodMillis();
        long due = nextTimestamp(now.getEpochSecond());
        Duration left = Duration.ofSeconds(due - now.getEpochSecond()).minusNanos(now.getNano());
        if (number() > 0) {
            // The parent was finalised, so its time has come. A slow clock here must not cost this validator its turn.
            left = Collections.min(
                    List.of(left, Duration.ofSeconds(due - header.fields().timestamp())));
        }
        return Collections.min(
                List.of(Collections.max(List.of(left, Duration.ofMillis(millis))), Duration.ofDays(100)));
    }

    private long nextTransitionAfter(long timestamp) {
        return config.transitions().stream()
                .mapToLong(Transition::block)
                .filter(start -> start > timestamp)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private BlockSettings nextSettings() {
        return config.settingsAt(number() + 1, header.fields().timestamp());
    }
}
