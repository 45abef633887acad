package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The simulated nodes' keys, numbered in the order of their addresses, which is the order in which they propose. */
final class Keys {
    private static final BigInteger ORDER =
            new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);
    private static final BigInteger GENERATOR_X =
            new BigInteger("79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798", 16);

    /** Beyond the validators there is one candidate, and as many outsiders as a forged certificate needs. */
    private static final List<Signer> ALL = IntStream.rangeClosed(1, 2 * Simulator.MAX_VALIDATORS + 1)
            .mapToObj(Keys::fromSecret)
            .sorted(Comparator.comparing(Signer::address))
            .toList();

    private static final List<Address> ADDRESSES =
            ALL.stream().map(Signer::address).toList();

    /**
     * Real ECDSA with the nonce fixed at 1, which turns the curve arithmetic into one addition. Its signatures recover as
     * any others do. They also give the key away, so this is for simulation only.
     */
    private record FixedNonceSigner(Address address, BigInteger secretTimesR) implements Signer {
        @Override
        public Bls bls() {
            return new Bls(Bytes.padded(secretTimesR, 32));
        }

        @Override
        public Signature sign(Hash hash) {
            BigInteger s = new BigInteger(1, hash.array()).add(secretTimesR).mod(ORDER);
            Signature signature = new Signature(GENERATOR_X, s, 0);
            return signature.hasLowS() ? signature : mirrored(signature);
        }
    }

    private static final Map<Address, BlsKey> BLS_KEYS = new ConcurrentHashMap<>();

    private Keys() {}

    static BlsKey blsKeyOf(Address address) {
        return BLS_KEYS.computeIfAbsent(address, owner -> BlsKey.of(ALL.get(ADDRESSES.indexOf(owner))));
    }

    static Signer of(int index) {
        return ALL.get(index);
    }

    static Signer outsider(int index) {
        return ALL.get(ALL.size() - 1 - index);
    }

    /** Neither a validator, nor the candidate, nor an outsider that signs anything. */
    static Signer bystander() {
        return ALL.get(Simulator.MAX_VALIDATORS + 1);
    }

    /** Empty for a stranger, such as a signature recovers to when it is put to other words. */
    static Optional<Signer> owning(Address address) {
        int index = Collections.binarySearch(ADDRESSES, address);
        return index < 0 ? Optional.empty() : Optional.of(ALL.get(index));
    }

    static ValidatorSet validators(int count) {
        return new ValidatorSet(ADDRESSES.subList(0, count));
    }

    static String nameOf(Address address) {
        int index = Collections.binarySearch(ADDRESSES, address);
        return index < 0 ? "a stranger" : "v" + index;
    }

    /** The same signer's other valid signature over the same hash. */
    static Signature mirrored(Signature signature) {
        return new Signature(signature.r(), signature.s().negate().mod(ORDER), signature.recoveryId() ^ 1);
    }

    private static Signer fromSecret(int number) {
        BigInteger secret = BigInteger.valueOf(number);
        return new FixedNonceSigner(
                PrivateKey.of(Bytes.padded(secret, 32)).address(),
                secret.multiply(GENERATOR_X).mod(ORDER));
    }
}
