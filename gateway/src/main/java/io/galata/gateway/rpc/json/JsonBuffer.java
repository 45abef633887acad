package io.galata.gateway.rpc.json;

import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.apache.pekko.util.ByteString;

/** The bytes of one message, up to a limit. A value that fails halfway leaves nothing behind. */
public final class JsonBuffer {
    private final int limit;
    private final IntConsumer growth;
    private byte[] bytes = new byte[512];
    private int size;
    private int granted;

    /** @param growth is told of each further byte within the limit, and may refuse by throwing */
    public JsonBuffer(int limit, IntConsumer growth) {
        this.limit = limit;
        this.growth = growth;
    }

    /** One value on its own. */
    public static ByteString render(Json value) {
        JsonBuffer buffer = new JsonBuffer(1 << 30, bytes -> {});
        buffer.append(value);
        return buffer.toByteString();
    }

    public void append(Json value) {
        append(value, true);
    }

    /** For the error that says why a value did not fit. */
    public void appendPastLimit(Json value) {
        append(value, false);
    }

    public void append(char punctuation) {
        reserve(1);
        bytes[size++] = (byte) punctuation;
    }

    /** Nothing may be appended afterwards. */
    public ByteString toByteString() {
        return ByteString.fromArrayUnsafe(bytes, 0, size);
    }

    private void append(Json value, boolean limited) {
        int start = size;
        try {
            JsonOut.write(value, new Tail(limited));
        } catch (RuntimeException e) {
            size = start;
            throw e;
        }
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length + bytes.length / 2));
        }
    }

    private final class Tail extends OutputStream {
        private final boolean limited;

        Tail(boolean limited) {
            this.limited = limited;
        }

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            if (limited && length > limit - size) {
                throw RpcException.overLimit("The answer is larger than " + limit + " bytes", "max-response-size");
            }
            if (limited && size + length > granted) {
                growth.accept(size + length - granted);
                granted = size + length;
            }
            reserve(length);
            System.arraycopy(source, offset, bytes, size, length);
            size += length;
        }
    }
}
