package io.galata.chain.store;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.state.WorldState;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftHeader;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Reads the finalised chain from any thread. It shows no block before the journal has it. Reads may touch the disk, so
 * they do not belong in an actor, and any of them may throw {@link StoreException}.
 */
public interface ChainReader {
    record TransactionLocation(StoredBlock block, int index) {}

    ChainTip tip();

    Optional<IbftHeader> header(long number);

    Optional<StoredBlock> block(long number);

    /** The block's RLP, seals included. */
    Optional<byte[]> encodedBlock(long number);

    OptionalLong numberOf(Hash blockHash);

    Optional<TransactionLocation> find(Hash transactionHash);

    /** A private copy of the state after the block: changes to it go nowhere. */
    WorldState stateAfter(IbftHeader header);

    /** For the BLOCKHASH opcode: the hash of an ancestor of the block being executed. */
    Hash ancestorHash(long number);
}
