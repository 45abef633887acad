package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;

/** Signs hashes in the name of one address. */
public interface Signer {
    Address address();

    /** A signature with a low s. */
    Signature sign(Hash hash);
}
