package io.galata.protocol.header;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A header with its extraData decoded and its two hashes worked out. */
public final class IbftHeader {
    /** Every block after the genesis has this mixHash. */
    public static final Hash MIX_HASH =
            Hash.fromHex("63746963616c2062797a616e74696e65206661756c7420746f6c6572616e6365");

    private final BlockHeader fields;
    private final ExtraData extra;
    private final Hash hash;
    private final Hash digest;

    public IbftHeader(BlockHeader fields) {
        this.fields = fields;
        this.extra = ExtraData.decode(fields.extraData());
        this.hash = hashWith(fields, fields.number() == 0 ? fields.extraData() : extra.forHash());
        this.digest = hashWith(fields, extra.forDigest());
    }

    private static Hash hashWith(BlockHeader fields, Bytes extraData) {
        return Keccak.hash(fields.withExtraData(extraData).encode());
    }

    public BlockHeader fields() {
        return fields;
    }

    public ExtraData extra() {
        return extra;
    }

    public long number() {
        return fields.number();
    }

    /** The block's identity on the chain, the same in every round. */
    public Hash hash() {
        return hash;
    }

    /** The hash of the paper's proposed block, (Ethereum block, round). Classic messages name it and seals sign it. */
    public Hash digest() {
        return digest;
    }

    IbftHeader withProof(int round, ProofKind kind, List<Signature> seals) {
        ExtraData changed =
                new ExtraData(extra.vanity(), extra.validators(), extra.vote(), round, List.copyOf(seals), kind);
        return new IbftHeader(fields.withExtraData(changed.encode()));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof IbftHeader header && fields.equals(header.fields);
    }

    @Override
    public int hashCode() {
        return hash.hashCode();
    }

    @Override
    public String toString() {
        return "block " + number() + " " + hash;
    }
}
