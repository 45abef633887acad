package io.galata.ethereum.block;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.util.List;

/** An event that a contract emitted. */
public record Log(Address address, List<Hash> topics, Bytes data) {
    static Log read(RlpReader in) {
        RlpReader fields = in.list();
        Log log = new Log(fields.address(), fields.list(RlpReader::hash), Bytes.of(fields.bytes()));
        fields.end();
        return log;
    }

    public byte[] encode() {
        return Rlp.list(Rlp.bytes(address), Rlp.list(topics, Rlp::bytes), Rlp.bytes(data));
    }
}
