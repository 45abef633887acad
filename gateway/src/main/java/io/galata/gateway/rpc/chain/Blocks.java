package io.galata.gateway.rpc.chain;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.bytes.Hash;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.protocol.header.IbftHeader;
import java.util.Optional;

/** Finds the block that a parameter names. Every block is final, so each tag but "earliest" is the head. */
public record Blocks(ChainReader chain) {
    private static final int HASH_LENGTH = 2 + 2 * Hash.SIZE;

    public static boolean isPending(Param block) {
        return "pending".equals(block.node().textValue());
    }

    public static RpcException notFound() {
        return RpcException.refused("Block not found");
    }

    /** Of a tag or a number, which may lie past the head. Absent means the head. */
    public long number(Param block) {
        return number(block, chain.tip().number());
    }

    public static long number(Param block, long head) {
        return switch (block.isPresent() ? block.node().asText() : "latest") {
            case "earliest" -> 0;
            case "latest", "pending", "safe", "finalized" -> head;
            default -> block.number();
        };
    }

    /** By tag, number, hash or EIP-1898 object. */
    public Optional<IbftHeader> header(Param block) {
        return locate(block).flatMap(chain::header);
    }

    public Optional<StoredBlock> block(Param block) {
        return locate(block).flatMap(chain::block);
    }

    public Optional<StoredBlock> blockByHash(Param hash) {
        return byHash(hash).flatMap(chain::block);
    }

    public IbftHeader requireHeader(Param block) {
        return header(block).orElseThrow(Blocks::notFound);
    }

    private Optional<Long> locate(Param block) {
        if (block.node().isObject()) {
            Param hash = block.field("blockHash");
            return hash.isPresent()
                    ? byHash(hash)
                    : Optional.of(number(block.field("blockNumber").required()));
        }
        return block.node().asText().length() == HASH_LENGTH ? byHash(block) : Optional.of(number(block));
    }

    private Optional<Long> byHash(Param hash) {
        return chain.numberOf(hash.hash()).stream().boxed().findFirst();
    }
}
