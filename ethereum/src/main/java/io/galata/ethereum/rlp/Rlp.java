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
        byte[] item = new byte[stringSize(value)];
        writeString(value, item, 0);
        return item;
    }

    /** The value is taken as unsigned. */
    public static byte[] scalar(long value) {
        if (value > 0 && value < STRING) {
            return new byte[] {(byte) value};
        }
        byte[] item = allocate(STRING, byteLength(value));
        writeNumber(value, item, 1, item.length - 1);
        return item;
    }

    public static byte[] scalar(BigInteger value) {
        return value.signum() >= 0 && value.bitLength() < Long.SIZE ? scalar(value.longValue()) : bytes(digits(value));
    }

    /** A scalar as a string for {@link #strings}. The value is taken as unsigned. */
    public static byte[] digits(long value) {
        byte[] digits = new byte[byteLength(value)];
        writeNumber(value, digits, 0, digits.length);
        return digits;
    }

    public static byte[] digits(BigInteger value) {
        return Bytes.padded(value, (value.bitLength() + 7) / 8);
    }

    /** A list of these byte strings, with no item made for each on the way. */
    public static byte[] strings(byte[]... values) {
        int length = 0;
        for (byte[] value : values) {
            length = Math.addExact(length, stringSize(value));
        }
        byte[] list = blankList(length);
        int position = list.length - length;
        for (byte[] value : values) {
            position = writeString(value, list, position);
        }
        return list;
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
        byte[] item = new byte[prefixSize(length) + length];
        writePrefix(base, length, item, 0);
        return item;
    }

    private static int stringSize(byte[] value) {
        return value.length + (standsForItself(value) ? 0 : prefixSize(value.length));
    }

    private static boolean standsForItself(byte[] value) {
        return value.length == 1 && value[0] >= 0;
    }

    private static int prefixSize(int length) {
        return 1 + (length <= LONGEST_SHORT_FORM ? 0 : byteLength(length));
    }

    /** Gives where it ends. */
    private static int writeString(byte[] value, byte[] target, int at) {
        int start = standsForItself(value) ? at : writePrefix(STRING, value.length, target, at);
        System.arraycopy(value, 0, target, start, value.length);
        return start + value.length;
    }

    /** Gives where it ends. */
    private static int writePrefix(int base, int length, byte[] target, int at) {
        int lengthBytes = prefixSize(length) - 1;
        target[at] = (byte) (base + (lengthBytes == 0 ? length : LONGEST_SHORT_FORM + lengthBytes));
        writeNumber(length, target, at + 1, lengthBytes);
        return at + 1 + lengthBytes;
    }

    private static void writeNumber(long value, byte[] target, int at, int width) {
        for (int i = 0; i < width; i++) {
            target[at + width - 1 - i] = (byte) (value >>> (8 * i));
        }
    }

    private static int byteLength(long value) {
        return (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / 8;
    }
}
