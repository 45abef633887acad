package io.galata.sync.peer;

import io.galata.ethereum.rlp.Rlp;
import java.io.ByteArrayInputStream;
import java.io.SequenceInputStream;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The bodies of the peer channel's requests. */
final class Bodies {
    /** A body up to this size is handled in one piece, and a larger one as a stream. */
    static final int PIECE_BYTES = 64 << 10;

    private static final int LONG_LIST = 0xf7;

    private Bodies() {}

    /** An RLP list of the frames. Large frames are streamed and not copied, as a copy for each slow peer would fill the heap. */
    static BodyPublisher listOf(List<byte[]> frames) {
        int length = frames.stream().mapToInt(frame -> frame.length).sum();
        if (length <= PIECE_BYTES) {
            return BodyPublishers.ofByteArray(Rlp.list(frames));
        }
        byte[] digits = Rlp.digits(length);
        byte[] prefix = ByteBuffer.allocate(1 + digits.length)
                .put((byte) (LONG_LIST + digits.length))
                .put(digits)
                .array();
        return BodyPublishers.fromPublisher(
                BodyPublishers.ofInputStream(() -> new SequenceInputStream(
                        Collections.enumeration(Stream.concat(Stream.of(prefix), frames.stream())
                                .map(ByteArrayInputStream::new)
                                .toList()))),
                (long) prefix.length + length);
    }
}
