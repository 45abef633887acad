package io.galata.ethereum.bytes;

/** A 32-byte value: a digest, a root or a log topic. */
public final class Hash extends Bytes {
    public static final int SIZE = 32;
    public static final Hash ZERO = new Hash(new byte[SIZE]);

    private Hash(byte[] array) {
        super(array, SIZE);
    }

    public static Hash of(byte[] array) {
        return new Hash(array);
    }

    public static Hash fromHex(String text) {
        return new Hash(Hex.decode(text));
    }
}
