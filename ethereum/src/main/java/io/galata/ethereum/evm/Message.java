package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;

/**
 * A call or a creation.
 *
 * @param caller what CALLER gives, so for a DELEGATECALL the caller's own caller
 * @param target whose balance and storage the code works on
 * @param codeAddress whose code runs
 * @param input for a creation, the init code. It is valid only until the message ends
 * @param depth zero for a transaction's own message
 */
public record Message(
        Kind kind,
        Address caller,
        Address target,
        Address codeAddress,
        BigInteger value,
        Slice input,
        long gas,
        int depth,
        boolean isStatic) {

    public enum Kind {
        CALL,
        CALLCODE,
        DELEGATECALL,
        STATICCALL,
        CREATE,
        CREATE2;

        public boolean creates() {
            return this == CREATE || this == CREATE2;
        }
    }

    public static Message call(Address sender, Address to, BigInteger value, Bytes data, long gas) {
        return new Message(Kind.CALL, sender, to, to, value, Slice.of(data), gas, 0, false);
    }

    public static Message create(Address sender, long nonce, BigInteger value, Bytes initCode, long gas) {
        Address address = ContractAddress.of(sender, nonce);
        return new Message(Kind.CREATE, sender, address, address, value, Slice.of(initCode), gas, 0, false);
    }
}
