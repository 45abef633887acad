package io.galata.simulator;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands in for execution. Blocks are empty, but each has a state root of its own, as if its transactions differed. */
final class Blocks {
    private static final Hash WRONG_STATE = Hash.ZERO;
    private static final Bytes NO_LOGS = Bytes.of(new byte[BlockHeader.BLOOM_SIZE]);

    /** Recovering seals is the slowest thing in a run, and every node comes to the same verdict. */
    private final Map<IbftHeader, Optional<String>> verdicts = new HashMap<>();

    private final Set<Hash> withTransactions = new HashSet<>();

    private long built;

    void noteTransactions(IbftBlock block) {
        withTransactions.add(block.hash());
    }

    boolean hasTransactions(IbftBlock block) {
        return withTransactions.contains(block.hash());
    }

    IbftBlock build(ChainTip parent, Address proposer, int round, @Nullable Vote vote, Instant now) {
        Hash state = Hash.of(ByteBuffer.allocate(Hash.SIZE).putLong(++built).array());
        Vote cast = vote != null
                        && vote.add()
                        && parent.nextConsensus().profile() == io.galata.protocol.validators.Profile.AGGREGATE
                ? new Vote(vote.subject(), true, Keys.blsKeyOf(vote.subject()))
                : vote;
        return fill(parent, proposer, round, cast, now, state);
    }

    /** A block with a sound header, that execution refuses. */
    IbftBlock buildInvalid(ChainTip parent, Address proposer, int round, Instant now) {
        return fill(parent, proposer, round, null, now, WRONG_STATE);
    }

    /** How many blocks have been built so far. */
    long built() {
        return built;
    }

    /** The value of {@link #built} just after this block was. */
    static long serialOf(IbftBlock block) {
        return ByteBuffer.wrap(block.header().fields().stateRoot().array()).getLong();
    }

    static Optional<String> refuseProposed(ChainTip parent, IbftBlock block, Instant now) {
        return HeaderRules.refuseProposed(parent, block, now).or(() -> refuseExecution(block));
    }

    Optional<String> refuseFinalised(ChainTip parent, IbftBlock block) {
        // The parent's proof plays no part, so a child of the right parent is judged once.
        return block.header().fields().parentHash().equals(parent.header().hash())
                ? verdicts.computeIfAbsent(block.header(), header -> judge(parent, block))
                : judge(parent, block);
    }

    /** The referee has found the block final by other means, so a download need not recover its seals. */
    void vouchFor(IbftBlock block) {
        verdicts.putIfAbsent(block.header(), Optional.empty());
    }

    static Optional<String> refuseExecution(IbftBlock block) {
        return block.header().fields().stateRoot().equals(WRONG_STATE)
                ? Optional.of("its state root is wrong")
                : Optional.empty();
    }

    private static Optional<String> judge(ChainTip parent, IbftBlock block) {
        return HeaderRules.refuseFinalised(parent, block).or(() -> refuseExecution(block));
    }

    private static IbftBlock fill(
            ChainTip parent, Address proposer, int round, @Nullable Vote vote, Instant now, Hash state) {
        ExecutedBody body =
                new ExecutedBody(List.of(), List.of(), Trie.EMPTY_ROOT, NO_LOGS, 0, new StateChanges(state, Map.of()));
        return new BlockTemplate(parent, parent.nextTimestamp(now.getEpochSecond()))
                .fill(proposer, vote, round, body, BlockHeader.NO_REQUESTS);
    }
}
