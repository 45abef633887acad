package io.galata.protocol.header;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What IBFT 2.0 keeps in a header's extraData. The round and the seals are the paper's finalisation proof.
 *
 * @param validators those entitled to seal this block, as written
 */
public record ExtraData(
        Bytes vanity, List<Address> validators, @Nullable Vote vote, int round, List<Signature> seals, ProofKind kind) {

    public ExtraData(Bytes vanity, List<Address> validators, @Nullable Vote vote, int round, List<Signature> seals) {
        this(vanity, validators, vote, round, seals, ProofKind.SEALS);
    }

    public static ExtraData decode(Bytes bytes) {
        return RlpReader.decode(bytes.array(), outer -> {
            RlpReader in = outer.list();
            ExtraData extra = new ExtraData(
                    Bytes.of(in.bytes()),
                    in.list(RlpReader::address),
                    in.skipEmpty() ? null : Vote.read(in),
                    FixedWidth.readRound(in),
                    in.list(seal -> Signature.fromBytes(seal.bytes(Signature.SIZE))),
                    in.hasNext() ? ProofKind.read(in) : ProofKind.SEALS);
            in.end();
            return extra;
        });
    }

    public Bytes encode() {
        List<byte[]> items = new ArrayList<>(items());
        if (kind != ProofKind.SEALS) {
            items.add(Rlp.scalar(kind.tag));
        }
        return Bytes.of(Rlp.list(items));
    }

    /** What seals and message digests cover: all but the seals. */
    Bytes forDigest() {
        return Bytes.of(Rlp.list(items().subList(0, 4)));
    }

    /** What the block's hash covers: neither round nor seals, as both may differ between honest nodes. */
    Bytes forHash() {
        return Bytes.of(Rlp.list(items().subList(0, 3)));
    }

    private List<byte[]> items() {
        return List.of(
                Rlp.bytes(vanity),
                Rlp.list(validators, Rlp::bytes),
                vote == null ? Rlp.empty() : vote.encode(),
                FixedWidth.round(round),
                Rlp.list(seals, seal -> Rlp.bytes(seal.toBytes())));
    }
}
