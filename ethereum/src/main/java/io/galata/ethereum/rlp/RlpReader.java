package io.galata.ethereum.rlp;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * A cursor over RLP items that accepts canonical encodings only. It descends only where the caller does, so input
 * cannot choose the depth, and it allocates no more than the input's size. Every fault is an {@link RlpException}.
 */
public final class RlpReader {
    private final byte[] data;
    private final int end;
    private int position;

    // The next item, as found by peek().
    private int payloadStart;
    private int payloadEnd;

    public RlpReader(byte[] data) {
        this(data, 0, data.length);
    }

    public RlpReader(byte[] data, int start, int end) {
        this.data = data;
        this.position = start;
        this.end = end;
    }

    /** Reads one value, which must take up all the bytes. */
    public static <T> T decode(byte[] data, Function<RlpReader, T> decoder) {
        RlpReader in = new RlpReader(data);
        T value = decoder.apply(in);
        in.end();
        return value;
    }

    /** Where the next item begins in the bytes. */
    public int position() {
        return position;
    }

    public boolean hasNext() {
        return position < end;
    }

    /** Looks ahead without reading. */
    public boolean hasMoreThan(int items) {
        return count(items + 1L) > items;
    }

    /** How many items are left, or the limit if there are more. It reads none. */
    public int count(long limit) {
        int start = position;
        int count = 0;
        for (; hasNext() && count < limit; count++) {
            peek();
            position = payloadEnd;
        }
        position = start;
        return count;
    }

    /** Checks that no item is left. */
    public void end() {
        if (hasNext()) {
            throw new RlpException((end - position) + " bytes follow the last expected item");
        }
    }

    public boolean nextIsList() {
        return peek();
    }

    /** Skips the next item if it is the empty string, which marks an absent value. */
    public boolean skipEmpty() {
        boolean empty = hasNext() && data[position] == (byte) Rlp.STRING;
        if (empty) {
            position++;
        }
        return empty;
    }

    /** A reader over the items of the next list. */
    public RlpReader list() {
        if (!peek()) {
            throw new RlpException("expected a list, found a string");
        }
        position = payloadEnd;
        return new RlpReader(data, payloadStart, payloadEnd);
    }

    public <T> List<T> list(Function<RlpReader, T> decoder) {
        return list(Integer.MAX_VALUE, decoder);
    }

    public <T> List<T> list(int limit, Function<RlpReader, T> decoder) {
        RlpReader items = list();
        List<T> values = new ArrayList<>();
        while (items.hasNext()) {
            if (values.size() == limit) {
                throw new RlpException("a list has more than " + limit + " items");
            }
            values.add(decoder.apply(items));
        }
        return Collections.unmodifiableList(values);
    }

    /** The next item with its prefix. */
    public byte[] raw() {
        peek();
        int start = position;
        position = payloadEnd;
        return Arrays.copyOfRange(data, start, payloadEnd);
    }

    public byte[] bytes() {
        string();
        return Arrays.copyOfRange(data, payloadStart, payloadEnd);
    }

    public byte[] bytes(int size) {
        int found = string();
        if (found != size) {
            throw new RlpException("expected " + size + " bytes, found " + found);
        }
        return Arrays.copyOfRange(data, payloadStart, payloadEnd);
    }

    public Address address() {
        return Address.of(bytes(Address.SIZE));
    }

    public Hash hash() {
        return Hash.of(bytes(Hash.SIZE));
    }

    /** A scalar from 0 to {@code limit}. */
    public int scalar(int limit) {
        long value = scalar();
        if (value > limit) {
            throw new RlpException(value + " is above " + limit);
        }
        return (int) value;
    }

    /** A scalar below 2^63. */
    public long scalar() {
        long value = unsignedScalar();
        if (value < 0) {
            throw new RlpException("a number is above 2^63-1");
        }
        return value;
    }

    /** A scalar below 2^64, in the bits of a long. */
    public long unsignedScalar() {
        digits(Long.BYTES);
        return payloadAsNumber();
    }

    private long payloadAsNumber() {
        long value = 0;
        for (int i = payloadStart; i < payloadEnd; i++) {
            value = (value << 8) | (data[i] & 0xff);
        }
        return value;
    }

    /** A scalar below 2^256. */
    public BigInteger bigScalar() {
        int length = digits(32);
        return length < Long.BYTES ? Numbers.of(payloadAsNumber()) : new BigInteger(1, data, payloadStart, length);
    }

    /** A scalar below 2^256, into 32 bytes that are zero. */
    public void wordInto(byte[] target, int offset) {
        int length = digits(32);
        System.arraycopy(data, payloadStart, target, offset + 32 - length, length);
    }

    /** Passes over a scalar below 2^256. */
    public void skipWord() {
        digits(32);
    }

    private int digits(int limit) {
        int length = string();
        if (length > limit) {
            throw new RlpException("a number is longer than " + limit + " bytes");
        }
        if (length > 0 && data[payloadStart] == 0) {
            throw new RlpException("a number has a leading zero");
        }
        return length;
    }

    private int string() {
        if (peek()) {
            throw new RlpException("expected a string, found a list");
        }
        position = payloadEnd;
        return payloadEnd - payloadStart;
    }

    /** Finds the next item's payload, and tells whether it is a list. */
    private boolean peek() {
        if (!hasNext()) {
            throw new RlpException("an item is missing");
        }
        int prefix = data[position] & 0xff;
        if (prefix < Rlp.STRING) {
            payloadStart = position;
            payloadEnd = position + 1;
            return false;
        }
        boolean isList = prefix >= Rlp.LIST;
        long length = (long) prefix - (isList ? Rlp.LIST : Rlp.STRING);
        payloadStart = position + 1;
        if (length > Rlp.LONGEST_SHORT_FORM) {
            length = longLength((int) length - Rlp.LONGEST_SHORT_FORM);
        }
        if (length > end - payloadStart) {
            throw new RlpException("an item of " + length + " bytes is cut short");
        }
        payloadEnd = payloadStart + (int) length;
        if (!isList && length == 1 && data[payloadStart] >= 0) {
            throw new RlpException("a single byte below 0x80 has a prefix");
        }
        return isList;
    }

    private long longLength(int lengthBytes) {
        if (lengthBytes > Integer.BYTES || lengthBytes > end - payloadStart) {
            throw new RlpException("an item's length runs past the end");
        }
        long length = 0;
        for (int i = 0; i < lengthBytes; i++) {
            length = (length << 8) | (data[payloadStart + i] & 0xff);
        }
        if (data[payloadStart] == 0 || length <= Rlp.LONGEST_SHORT_FORM) {
            throw new RlpException("an item's length is not in its shortest form");
        }
        payloadStart += lengthBytes;
        return length;
    }
}
