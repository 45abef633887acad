package io.galata.ethereum.bytes;

import java.util.Arrays;

/** The 20 bytes that name an account, a validator or a node. */
public final class Address extends Bytes {
    public static final int SIZE = 20;
    public static final Address ZERO = new Address(new byte[SIZE]);

    private Address(byte[] array) {
        super(array, SIZE);
    }

    public static Address of(byte[] array) {
        return new Address(array);
    }

    public static Address fromHex(String text) {
        return new Address(Hex.decode(text));
    }

    /** The last 20 bytes of a hash. */
    public static Address from(Hash hash) {
        return new Address(Arrays.copyOfRange(hash.array(), Hash.SIZE - SIZE, Hash.SIZE));
    }
}
