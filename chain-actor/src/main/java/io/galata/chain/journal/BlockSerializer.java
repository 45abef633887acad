package io.galata.chain.journal;

import io.galata.ethereum.bytes.Bytes;
import java.io.NotSerializableException;
import org.apache.pekko.serialization.SerializerWithStringManifest;

/** Stores an event as the bare block, with the format's version in the manifest. Named in reference.conf. */
public final class BlockSerializer extends SerializerWithStringManifest {
    public static final int IDENTIFIER = 0x6a1a7a;
    public static final String MANIFEST = "block-v1";

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public String manifest(Object event) {
        return MANIFEST;
    }

    @Override
    public byte[] toBinary(Object event) {
        return ((BlockFinalised) event).block().array();
    }

    @Override
    public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
        if (!MANIFEST.equals(manifest)) {
            throw new NotSerializableException("the journal has format " + manifest + ", which a newer Galata wrote");
        }
        return new BlockFinalised(Bytes.of(bytes));
    }
}
