package io.galata.protocol.header;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import org.jspecify.annotations.Nullable;

/**
 * A proposer's wish to add {@code subject} to the validators, or to drop it.
 *
 * @param key the subject's, with a vote to add where signatures are aggregated
 */
public record Vote(Address subject, boolean add, @Nullable BlsKey key) {
    private static final byte ADD = (byte) 0xff;
    private static final byte DROP = 0;

    public Vote(Address subject, boolean add) {
        this(subject, add, null);
    }

    static Vote read(RlpReader in) {
        RlpReader fields = in.list();
        Address subject = fields.address();
        byte flag = fields.bytes(1)[0];
        BlsKey key = fields.hasNext() ? new BlsKey(Bytes.of(fields.bytes(BlsKey.SIZE))) : null;
        fields.end();
        if (flag != ADD && flag != DROP) {
            throw new RlpException("a vote's flag is neither 0xff nor 0x00");
        }
        return new Vote(subject, flag == ADD, key);
    }

    byte[] encode() {
        byte[] flag = Rlp.bytes(new byte[] {add ? ADD : DROP});
        return key == null
                ? Rlp.list(Rlp.bytes(subject), flag)
                : Rlp.list(Rlp.bytes(subject), flag, Rlp.bytes(key.bytes()));
    }
}
