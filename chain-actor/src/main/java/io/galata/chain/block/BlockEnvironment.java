package io.galata.chain.block;

import io.galata.chain.store.ChainReader;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.fork.Rules;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** What contracts see of a block. Building, checking, importing and RPC calls all take it from here. */
public record BlockEnvironment(Rules rules, BlockContext context) {

    public static BlockEnvironment of(ChainReader chain, ChainConfig config, IbftHeader header) {
        BlockHeader fields = header.fields();
        long excessBlobGas = fields.blobs() == null ? 0 : fields.blobs().excessBlobGas();
        return of(
                chain,
                config,
                fields.number(),
                fields.timestamp(),
                fields.coinbase(),
                fields.gasLimit(),
                fields.baseFee(),
                excessBlobGas);
    }

    public static BlockEnvironment of(ChainReader chain, BlockTemplate template, Address proposer) {
        return of(
                chain,
                template.parent().config(),
                template.number(),
                template.timestamp(),
                proposer,
                template.gasLimit(),
                template.baseFee(),
                0);
    }

    private static BlockEnvironment of(
            ChainReader chain,
            ChainConfig config,
            long number,
            long timestamp,
            Address proposer,
            long gasLimit,
            @Nullable BigInteger baseFee,
            long excessBlobGas) {
        return new BlockEnvironment(
                config.rulesAt(number, timestamp),
                new BlockContext(
                        number,
                        timestamp,
                        config.settingsAt(number, timestamp).beneficiaryOf(proposer),
                        gasLimit,
                        BigInteger.ONE,
                        IbftHeader.MIX_HASH,
                        baseFee == null ? BigInteger.ZERO : baseFee,
                        excessBlobGas,
                        chain::ancestorHash));
    }
}
