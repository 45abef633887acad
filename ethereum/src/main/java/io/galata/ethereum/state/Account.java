package io.galata.ethereum.state;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.trie.Trie;
import java.math.BigInteger;

/** An entry of the state trie. The nonce is unsigned. */
public record Account(long nonce, BigInteger balance, Hash storageRoot, Hash codeHash) {
    public static final Account EMPTY = new Account(0, BigInteger.ZERO, Trie.EMPTY_ROOT, Keccak.EMPTY);

    static Account decode(byte[] encoded) {
        RlpReader in = new RlpReader(encoded).list();
        // A genesis may hand out 2^256 wei or more in all, so a balance can outgrow a word.
        return new Account(in.unsignedScalar(), new BigInteger(1, in.bytes()), in.hash(), in.hash());
    }

    byte[] encode() {
        return Rlp.strings(Rlp.digits(nonce), Rlp.digits(balance), storageRoot.array(), codeHash.array());
    }
}
