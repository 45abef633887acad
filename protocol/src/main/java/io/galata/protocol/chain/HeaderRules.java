package io.galata.protocol.chain;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What makes a block a valid child of the tip, short of executing it. Each method says why not, if it is not. */
public final class HeaderRules {
    /** How far a proposed timestamp may be ahead of this validator's clock. */
    public static final Duration CLOCK_DRIFT = Duration.ofSeconds(1);

    public static final long LEAST_GAS_LIMIT = 5000;

    /** The largest fresh block. With the largest certificate, it must fit in a frame that every release accepts. */
    public static final int MAX_FRESH_BYTES = 4 << 20;

    private static final int MAX_VANITY_BYTES = 32;

    private HeaderRules() {}

    /** Algorithm 1's isValidFinalisedBlock. It reads no clock: a quorum has already vouched for the timestamp. */
    public static Optional<String> refuseFinalised(ChainTip parent, IbftBlock block) {
        return refuseChild(parent, block)
                .or(() -> Dialect.of(parent.committee()).refuseProof(block.header()));
    }

    /** For a fresh block, which its proposer was free to choose. */
    public static Optional<String> refuseProposed(ChainTip parent, IbftBlock block, Instant now) {
        return refuseCostly(parent, block)
                .or(() -> refuseRepeated(parent, block, now))
                .or(() -> refuseLoneDrag(parent, block));
    }

    /**
     * For a block that a Round-Change-Certificate makes its proposer repeat. It may be final somewhere, and no other can
     * take its place, so these rules must never tighten. Those for finalised blocks are looser still, as they admit all
     * that Besu ever admitted.
     */
    public static Optional<String> refuseRepeated(ChainTip parent, IbftBlock block, Instant now) {
        return refuseChild(parent, block).or(() -> refuseUnusual(parent, block, now));
    }

    private static Optional<String> refuseChild(ChainTip parent, IbftBlock block) {
        BlockHeader header = block.header().fields();
        ValidatorSet validators = parent.tally().validators();
        if (header.number() != parent.number() + 1
                || !header.parentHash().equals(parent.header().hash())) {
            return Optional.of("it is not a child of " + parent.header());
        }
        if (!header.mixHash().equals(IbftHeader.MIX_HASH)
                || !header.difficulty().equals(BigInteger.ONE)
                || !header.ommersHash().equals(BlockHeader.NO_OMMERS)
                || header.nonce() != 0) {
            return Optional.of("its mixHash, difficulty, ommersHash or nonce is not IBFT 2.0's");
        }
        if (!block.header().extra().validators().equals(validators.members())) {
            return Optional.of("its validator list is not " + validators.members());
        }
        if (!validators.contains(header.coinbase())) {
            return Optional.of("its coinbase " + header.coinbase() + " is not a validator");
        }
        if (parent.mustSitOut(header.coinbase())) {
            return Optional.of("its coinbase " + header.coinbase() + " built one of the last f blocks");
        }
        long gap = parent.config().leastGap(header.number(), header.timestamp());
        if (header.timestamp() < 0
                || header.timestamp() - gap < parent.header().fields().timestamp()) {
            return Optional.of("its timestamp is less than " + gap + " s after its parent's");
        }
        return refuseGas(parent.inheritedGasLimit(), header)
                .or(() -> refuseForkFields(new BlockTemplate(parent, header.timestamp()).fork(), block))
                .or(() -> refuseVote(parent, block.header().extra().vote()));
    }

    private static Optional<String> refuseVote(ChainTip parent, @Nullable Vote vote) {
        if (vote == null) {
            return Optional.empty();
        }
        BlsKey key = vote.key();
        if (!vote.add() || !parent.nextConsensus().profile().aggregatesSignatures()) {
            return key == null ? Optional.empty() : Optional.of("its vote has a BLS key where none belongs");
        }
        return key != null && key.belongsTo(vote.subject())
                ? Optional.empty()
                : Optional.of("its vote lacks the proven BLS key of " + vote.subject());
    }

    private static Optional<String> refuseGas(long inherited, BlockHeader header) {
        long limit = header.gasLimit();
        if (limit < LEAST_GAS_LIMIT || Math.abs(limit - inherited) >= inherited / GasAnchor.STEPS) {
            return Optional.of("its gas limit " + limit + " is below 5000 or too far from " + inherited);
        }
        return header.gasUsed() > limit ? Optional.of("it uses more gas than its limit") : Optional.empty();
    }

    private static Optional<String> refuseForkFields(Fork fork, IbftBlock block) {
        BlockHeader header = block.header().fields();
        Hash withdrawals = header.withdrawalsRoot();
        // Some Besu versions wrote Shanghai blocks with neither the list nor its root.
        boolean withdrawalsFit = fork.isAtLeast(Fork.SHANGHAI)
                ? withdrawals == null || withdrawals.equals(Trie.EMPTY_ROOT)
                : withdrawals == null && !block.listsWithdrawals();
        boolean fit = withdrawalsFit
                && (header.baseFee() != null) == fork.isAtLeast(Fork.LONDON)
                && (header.blobs() != null) == fork.isAtLeast(Fork.CANCUN)
                && (header.requestsHash() != null) == fork.isAtLeast(Fork.PRAGUE);
        return fit ? Optional.empty() : Optional.of("it does not have the fields of a " + fork + " block");
    }

    private static Optional<String> refuseCostly(ChainTip parent, IbftBlock block) {
        int size = block.encode().length;
        if (size > MAX_FRESH_BYTES) {
            return Optional.of("it has %d bytes, and the limit is %d".formatted(size, MAX_FRESH_BYTES));
        }
        ExtraData extra = block.header().extra();
        if (extra.vanity().size() > MAX_VANITY_BYTES) {
            return Optional.of("its vanity has more than " + MAX_VANITY_BYTES + " bytes");
        }
        Vote vote = extra.vote();
        return vote == null || parent.tally().hasRoomFor(block.header().fields().coinbase(), vote)
                ? Optional.empty()
                : Optional.of("its builder already has " + VoteTally.MAX_OPEN_VOTES + " open votes");
    }

    /**
     * Refuses a block whose builder keeps its turn and drags the gas limit far from the anchor, as no other proposer
     * would get to step it back. Nodes' anchors may differ, so this applies in round 0 alone, where it can cost a turn
     * but cannot halt the chain.
     */
    private static Optional<String> refuseLoneDrag(ChainTip parent, IbftBlock block) {
        BlockHeader header = block.header().fields();
        GasAnchor anchor = parent.nextGasAnchor();
        boolean keepsTurn = block.round() == 0
                && header.coinbase().equals(parent.header().fields().coinbase());
        return keepsTurn && anchor.isStrainedBy(parent.inheritedGasLimit(), header.gasLimit())
                ? Optional.of("its builder alone has taken the gas limit from %d to %d"
                        .formatted(anchor.limit(), header.gasLimit()))
                : Optional.empty();
    }

    private static Optional<String> refuseUnusual(ChainTip parent, IbftBlock block, Instant now) {
        BlockHeader header = block.header().fields();
        long ahead = header.timestamp() - now.getEpochSecond();
        if (ahead > CLOCK_DRIFT.toSeconds()) {
            return Optional.of("its timestamp is " + ahead + " s ahead of this node's clock");
        }
        BigInteger baseFee = new BlockTemplate(parent, header.timestamp()).baseFee();
        if (!Objects.equals(header.baseFee(), baseFee)) {
            return Optional.of("its base fee is " + header.baseFee() + ", not " + baseFee);
        }
        boolean hasBlobs = (header.blobs() != null && !header.blobs().equals(BlockHeader.BlobFields.NONE))
                || block.transactions().stream()
                        .anyMatch(transaction -> transaction.body().type() == TransactionType.BLOB);
        return hasBlobs ? Optional.of("it has blobs or a beacon root") : Optional.empty();
    }
}
