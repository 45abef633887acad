package io.galata.ethereum.work;

/** Feeds a long run of bytes to a hash function a slice at a time, so that hashing can be stopped. */
public final class Slices {
    /** A few milliseconds of hashing. */
    public static final int SIZE = 1 << 20;

    @FunctionalInterface
    public interface Sink {
        void update(byte[] data, int offset, int length);
    }

    private Slices() {}

    /** The checkpoint is passed between slices, so never for short data. */
    public static void feed(byte[] data, int offset, int length, Sink sink, Checkpoint checkpoint) {
        int done = 0;
        while (length - done > SIZE) {
            sink.update(data, offset + done, SIZE);
            done += SIZE;
            checkpoint.pass();
        }
        sink.update(data, offset + done, length - done);
    }
}
