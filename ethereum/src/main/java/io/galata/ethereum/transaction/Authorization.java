package io.galata.ethereum.transaction;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.math.BigInteger;
import java.util.Optional;

/** An account's consent to run the code at {@code address} (EIP-7702). The nonce is unsigned. */
public record Authorization(BigInteger chainId, Address address, long nonce, Signature signature) {
    private static final int MAGIC = 0x05;

    /** Who gave the consent. A bad signature voids the authorization but not its transaction. */
    public Optional<Address> authority() {
        Hash signed = Keccak.hash(MAGIC, Rlp.list(Rlp.scalar(chainId), Rlp.bytes(address), Rlp.scalar(nonce)));
        return signature.hasLowS() ? signature.recover(signed) : Optional.empty();
    }

    static Authorization read(RlpReader in) {
        RlpReader fields = in.list();
        BigInteger chainId = fields.bigScalar();
        Address address = fields.address();
        long nonce = fields.unsignedScalar();
        int parity = fields.scalar(0xff);
        Signature signature = Signature.read(fields, parity);
        fields.end();
        return new Authorization(chainId, address, nonce, signature);
    }

    byte[] encode() {
        return Rlp.list(
                Rlp.scalar(chainId),
                Rlp.bytes(address),
                Rlp.scalar(nonce),
                Rlp.scalar(signature.recoveryId()),
                Rlp.scalar(signature.r()),
                Rlp.scalar(signature.s()));
    }
}
