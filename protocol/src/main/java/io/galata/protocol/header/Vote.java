package io.galata.protocol.header;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;

/** A proposer's wish to add {@code subject} to the validators, or to drop it. */
public record Vote(Address subject, boolean add) {
    private static final byte ADD = (byte) 0xff;
    private static final byte DROP = 0;

    static Vote read(RlpReader in) {
        RlpReader fields = in.list();
        Address subject = fields.address();
        byte flag = fields.bytes(1)[0];
        fields.end();
        if (flag != ADD && flag != DROP) {
            throw new RlpException("a vote's flag is neither 0xff nor 0x00");
        }
        return new Vote(subject, flag == ADD);
    }

    byte[] encode() {
        return Rlp.list(Rlp.bytes(subject), Rlp.bytes(new byte[] {add ? ADD : DROP}));
    }
}
