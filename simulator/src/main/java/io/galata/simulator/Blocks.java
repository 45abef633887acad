package io.galata.simulator;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.transaction.Transaction;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stands in for execution. Each block has a state root of its own, as if its transactions differed. */
final class Blocks {
    private static final Hash WRONG_STATE = Hash.ZERO;
    private static final Bytes NO_LOGS = Bytes.of(new byte[BlockHeader.BLOOM_SIZE]);

    /** Recovering seals is the slowest thing in a run, and every node comes to the same verdict. */
    private final Map<IbftHeader, Optional<String>> verdicts = new HashMap<>();

    private long built;

    IbftBlock build(ChainTip parent, Address proposer, int round, @Nullable Vote vote, Instant now) {
        return build(template(parent, now), proposer, round, vote, List.of());
    }

    IbftBlock build(
            BlockTemplate template, Address proposer, int round, @Nullable Vote vote, List<Transaction> transactions) {
        ChainTip parent = template.parent();
        Hash state = Hash.of(ByteBuffer.allocate(Hash.SIZE).putLong(++built).array());
        Vote cast =
                vote != null && vote.add() && parent.nextConsensus().profile().aggregatesSignatures()
                        ? new Vote(vote.subject(), true, Keys.blsKeyOf(vote.subject()))
                        : vote;
        return fill(template, proposer, round, cast, transactions, state);
    }

    /** A block with a sound header, that execution refuses. */
    IbftBlock buildInvalid(ChainTip parent, Address proposer, int round, Instant now) {
        return fill(template(parent, now), proposer, round, null, List.of(), WRONG_STATE);
    }

    /** How many blocks have been built so far. */
    long built() {
        return built;
    }

    /** The value of {@link #built} just after this block was. */
    static long serialOf(IbftBlock block) {
        return ByteBuffer.wrap(block.header().fields().stateRoot().array()).getLong();
    }

    static Optional<String> refuseProposed(ChainTip parent, IbftBlock block, boolean repeated, Instant now) {
        Optional<String> refusal = repeated
                ? HeaderRules.refuseRepeated(parent, block, now)
                : HeaderRules.refuseProposed(parent, block, now);
        return refusal.or(() -> refuseExecution(block));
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

    static BlockTemplate template(ChainTip parent, Instant now) {
        return new BlockTemplate(parent, parent.nextTimestamp(now.getEpochSecond()));
    }

    private static IbftBlock fill(
            BlockTemplate template,
            Address proposer,
            int round,
            @Nullable Vote vote,
            List<Transaction> transactions,
            Hash state) {
        ExecutedBody body = new ExecutedBody(
                transactions, List.of(), Trie.EMPTY_ROOT, NO_LOGS, 0, new StateChanges(state, Map.of()));
        return template.fill(proposer, vote, round, body, BlockHeader.NO_REQUESTS);
    }
}
