package io.galata.ethereum.rlp;

import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** RLP encoding. Every method returns a finished item, and lists are made of finished items. */
public final class Rlp {
    static final int STRING = 0x80;
    static final int LIST = 0xc0;
    static final int LONGEST_SHORT_FORM = 55;

    private Rlp() {}

    /** The empty string, which also stands for zero and for an absent value. */
    public static byte[] empty() {
        return new byte[] {(byte) STRING};
    }

    public static byte[] bytes(Bytes value) {
        return bytes(value.array());
    }

    public static byte[] bytes(byte[] value) {
        if (value.length == 1 && value[0] >= 0) {
            return new byte[] {value[0]};
        }
        byte[] item = allocate(STRING, value.length);
        System.arraycopy(value, 0, item, item.length - value.length, value.length);
        return item;
    }

    /** The value is taken as unsigned. */
    public static byte[] scalar(long value) {
        byte[] digits = new byte[byteLength(value)];
        for (int i = 0; i < digits.length; i++) {
            digits[digits.length - 1 - i] = (byte) (value >>> (8 * i));
        }
        return bytes(digits);
    }

    public static byte[] scalar(BigInteger value) {
        return bytes(Bytes.padded(value, (value.bitLength() + 7) / 8));
    }

    public static byte[] list(byte[]... items) {
        return list(Arrays.asList(items));
    }

    public static <T> byte[] list(Collection<T> values, Function<T, byte[]> encoder) {
        List<byte[]> items = new ArrayList<>(values.size());
        for (T value : values) {
            items.add(encoder.apply(value));
        }
        return list(items);
    }

    public static byte[] list(List<byte[]> items) {
        int length = 0;
        for (byte[] item : items) {
            length = Math.addExact(length, item.length);
        }
        byte[] list = blankList(length);
        int position = list.length - length;
        for (byte[] item : items) {
            System.arraycopy(item, 0, list, position, item.length);
            position += item.length;
        }
        return list;
    }

    /** A list whose last {@code length} bytes the caller fills with finished items. */
    public static byte[] blankList(int length) {
        return allocate(LIST, length);
    }

    /** An item with its prefix written and room for the payload. */
    private static byte[] allocate(int base, int length) {
        int lengthBytes = length <= LONGEST_SHORT_FORM ? 0 : byteLength(length);
        byte[] item = new byte[1 + lengthBytes + length];
        item[0] = (byte) (base + (lengthBytes == 0 ? length : LONGEST_SHORT_FORM + lengthBytes));
        for (int i = 0; i < lengthBytes; i++) {
            item[lengthBytes - i] = (byte) (length >>> (8 * i));
        }
        return item;
    }

    private static int byteLength(long value) {
        return (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / 8;
    }
}
