package io.galata.protocol.chain;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.fork.BaseFee;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The header fields that an honest proposer gives the block after {@code parent}, before any transaction runs.
 *
 * @param targetGasLimit what this node's operator wants; without it, the chain's {@link GasAnchor}
 */
public record BlockTemplate(ChainTip parent, long timestamp, OptionalLong targetGasLimit) {
    private static final Bytes VANITY =
            Bytes.of(Bytes.padded(new BigInteger(1, "galata".getBytes(StandardCharsets.US_ASCII)), 32));

    public BlockTemplate(ChainTip parent, long timestamp) {
        this(parent, timestamp, OptionalLong.empty());
    }

    public long number() {
        return parent.number() + 1;
    }

    public Fork fork() {
        return parent.config().forks().at(number(), timestamp);
    }

    /** The parent's gas limit, moved one step towards the target. */
    public long gasLimit() {

        long target = targetGasLimit.orElse(parent.nextGasAnchor().limit());
        return GasAnchor.step(parent.inheritedGasLimit(), Math.max(target, HeaderRules.LEAST_GAS_LIMIT));
    }

    public @Nullable BigInteger baseFee() {
        BlockHeader previous = parent.header().fields();
        if (!fork().isAtLeast(Fork.LONDON)) {
            return null;
        }
        if (parent.config().zeroBaseFee()) {
            return BigInteger.ZERO;
        }
        if (parent.nextStartsLondon()) {
            return parent.config().firstBaseFee();
        }
        // A chain that names only a later fork has no base fee to derive one from.
        return previous.baseFee() == null ? BigInteger.ZERO : BaseFee.next(previous);
    }

    /** The proposed block. The requests hash is left out before Prague. */
    public IbftBlock fill(Address proposer, @Nullable Vote vote, int round, ExecutedBody body, Hash requestsHash) {
        Fork fork = fork();
        BlockHeader header = new BlockHeader(
                parent.header().hash(),
                BlockHeader.NO_OMMERS,
                proposer,
                body.state().root(),
                IbftBlock.transactionsRoot(body.transactions()),
                body.receiptsRoot(),
                body.logsBloom(),
                BigInteger.ONE,
                number(),
                gasLimit(),
                body.gasUsed(),
                timestamp,
                new ExtraData(VANITY, parent.tally().validators().members(), vote, round, List.of()).encode(),
                IbftHeader.MIX_HASH,
                0,
                baseFee(),
                fork.isAtLeast(Fork.SHANGHAI) ? Trie.EMPTY_ROOT : null,
                fork.isAtLeast(Fork.CANCUN) ? BlockHeader.BlobFields.NONE : null,
                fork.isAtLeast(Fork.PRAGUE) ? requestsHash : null);
        return new IbftBlock(new IbftHeader(header), body.transactions(), fork.isAtLeast(Fork.SHANGHAI));
    }
}
