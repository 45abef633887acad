package io.galata.gateway.rpc.json;

import java.io.OutputStream;
import java.util.Arrays;
import org.apache.pekko.util.ByteString;

/** The bytes of one message, up to a limit. A value that fails halfway leaves nothing behind. */
public final class JsonBuffer {
    private final int limit;
    private byte[] bytes = new byte[512];
    private int size;

    public JsonBuffer(int limit) {
        this.limit = limit;
    }

    public void append(Json value) {
        append(value, limit);
    }

    /** For the error that says why a value did not fit. */
    public void appendPastLimit(Json value) {
        append(value, Integer.MAX_VALUE);
    }

    public void append(char punctuation) {
        reserve(1);
        bytes[size++] = (byte) punctuation;
    }

    /** Nothing may be appended afterwards. */
    public ByteString toByteString() {
        return ByteString.fromArrayUnsafe(bytes, 0, size);
    }

    private void append(Json value, int most) {
        int start = size;
        try {
            JsonOut.write(value, new Tail(most));
        } catch (RuntimeException e) {
            size = start;
            throw e;
        }
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, Math.min(2 * bytes.length, limit + (1 << 16))));
        }
    }

    private final class Tail extends OutputStream {
        private final int most;

        Tail(int most) {
            this.most = most;
        }

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            if (length > most - size) {
                throw RpcException.overLimit("The answer is larger than " + limit + " bytes", "max-response-size");
            }
            reserve(length);
            System.arraycopy(source, offset, bytes, size, length);
            size += length;
        }
    }
}
