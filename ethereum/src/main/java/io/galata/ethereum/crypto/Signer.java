package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;

/** Signs hashes in the name of one address. */
public interface Signer {
    Address address();

    /** A signature with a low s. */
    Signature sign(Hash hash);

    /** The key for aggregate signatures, which only chains that use them ask for. */
    default Bls bls() {
        throw new UnsupportedOperationException("the signer of " + address() + " has no BLS key");
    }
}
