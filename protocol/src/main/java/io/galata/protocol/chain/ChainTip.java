package io.galata.protocol.chain;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.config.Transition;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The last finalised header, and all that follows from the chain for the next height.
 *
 * @param tally as it stands after the header
 * @param builders the coinbases of the latest blocks, newest first
 * @param gasAnchor as it stands after the header
 */
public record ChainTip(
        ChainConfig config, IbftHeader header, VoteTally tally, List<Address> builders, GasAnchor gasAnchor) {
    /** How many of the latest blocks' builders are kept. The fair proposer needs f of them. */
    public static final int BUILDERS_KEPT = 256;

    public static ChainTip genesis(ChainConfig config, IbftHeader genesis) {
        return at(
                config,
                genesis,
                new VoteTally(new ValidatorSet(genesis.extra().validators())),
                List.of(),
                GasAnchor.at(genesis));
    }

    /** The tip at a header, given the tally and the builders as they stood before that header. */
    public static ChainTip at(
            ChainConfig config, IbftHeader header, VoteTally before, List<Address> earlier, GasAnchor gasAnchor) {
        // Besu counts this header's vote even when the next block's validators are overridden.
        VoteTally tally = config.validatorOverrideAt(header.number() + 1)
                .map(before::afresh)
                .orElse(before);
        Vote vote = header.extra().vote();
        if (header.number() % config.epochLength() == 0) {
            tally = tally.afresh(tally.validators());
        } else if (vote != null) {
            tally = tally.count(header.fields().coinbase(), vote);
        }
        List<Address> builders = new ArrayList<>(earlier.subList(0, Math.min(earlier.size(), BUILDERS_KEPT - 1)));
        if (header.number() > 0) {
            builders.add(0, header.fields().coinbase());
        }
        return new ChainTip(config, header, tally, builders, gasAnchor);
    }

    public ChainTip after(IbftHeader child) {

        return at(
                config,
                child,
                tally,
                builders,
                nextGasAnchor().after(child.fields(), inheritedGasLimit(), tally.validators()));
    }

    /** The gas limit from which the next block's may differ by one step. */
    long inheritedGasLimit() {
        long limit = header.fields().gasLimit();
        return nextStartsLondon() ? GasAnchor.doubled(limit) : limit;
    }

    GasAnchor nextGasAnchor() {
        return nextStartsLondon() ? gasAnchor.doubled() : gasAnchor;
    }

    boolean nextStartsLondon() {
        return config.forks().londonBlock().equals(OptionalLong.of(number() + 1));
    }

    public long number() {
        return header.number();
    }

    /** Who decides the next block. */
    public Committee committee() {
        ConsensusSettings settings = nextConsensus();
        ValidatorSet validators = tally.validators();
        Address last = header.fields().coinbase();
        List<Address> proposers = settings.proposerPolicy().order(validators, last).stream()
                .filter(validator -> !mustSitOut(validator))
                .toList();
        Hash chain = settings.namesChain() ? chainName() : null;
        if (!settings.profile().aggregatesSignatures()) {
            return new Committee(number() + 1, validators, last, proposers, settings.profile(), Map.of(), chain);
        }
        Map<Address, Bytes> keys = new TreeMap<>(tally.keys());
        keys.putAll(settings.blsKeys());
        // A transition can leave a validator without a BLS key. Then nobody aggregates, so that it still counts.
        Profile profile = keys.keySet().containsAll(validators.members())
                ? settings.profile()
                : settings.profile().withoutAggregation();
        return new Committee(number() + 1, validators, last, proposers, profile, keys, chain);
    }

    /** Whether this is the {@link Committee#id} of the next block's validators, on any wire. */
    public boolean hasValidatorsOf(Hash committee) {
        return committee.equals(chainName())
                || Stream.of(Profile.values())
                        .anyMatch(profile -> committee.equals(Committee.idWithoutAName(tally.validators(), profile)));
    }

    /**
     * The name that signatures give the chain. It covers the parent's hash, so a copy of the chain that has diverged
     * gets another name.
     */
    private Hash chainName() {
        return Keccak.hash(Rlp.list(
                Rlp.scalar(config.chainId()),
                Rlp.bytes(header.hash()),
                Rlp.bytes(tally.validators().hash())));
    }

    /** Improvement 1: whether the validator built one of the last f blocks. A re-proposed block keeps its builder. */
    boolean mustSitOut(Address validator) {
        int recent = Math.min(builders.size(), tally.validators().faultsTolerated());
        return nextConsensus().fairProposer() && builders.subList(0, recent).contains(validator);
    }

    public ConsensusSettings nextConsensus() {
        return config.consensusAt(number() + 1);
    }

    /**
     * How long the next block waits for work; empty if it does not. It counts from now and not from the parent's
     * timestamp, so that one wrong clock cannot keep the chain busy. Block 1 does not wait, so a new chain shows at
     * once that it is alive.
     */
    public Optional<Duration> untilHeartbeat() {
        // Clients read the validators from the latest header, which shows a change only a block after it was carried.
        boolean isNews = number() == 0
                || !header.extra().validators().equals(tally.validators().members());
        return nextConsensus().heartbeat().map(heartbeat -> isNews ? Duration.ZERO : heartbeat);
    }

    /** The earliest timestamp from {@code now} on that the next block may have. */
    public long nextTimestamp(long now) {
        long parent = header.fields().timestamp();
        long timestamp = Math.max(now, parent);
        // A timed transition may start in the gap, and change it.
        while (timestamp - parent < config.leastGap(number() + 1, timestamp)) {
            timestamp = Math.min(parent + config.leastGap(number() + 1, timestamp), nextTransitionAfter(timestamp));
        }
        return timestamp;
    }

    /** What is left of the block period. */
    public Duration untilNextBlock(Instant now) {
        long millis =
                config.periodMillis(number() + 1, header.fields().timestamp()).orElse(0);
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
}
