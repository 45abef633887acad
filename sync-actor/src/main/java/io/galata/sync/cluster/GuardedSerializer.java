package io.galata.sync.cluster;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.NotSerializableException;
import java.util.zip.GZIPInputStream;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.cluster.protobuf.ClusterMessageSerializer;
import org.apache.pekko.cluster.pubsub.protobuf.DistributedPubSubMessageSerializer;
import org.apache.pekko.serialization.SerializerWithStringManifest;

/**
 * Refuses a cluster message that inflates too far. Two of Pekko's serializers inflate a member's gossip without a
 * limit, so one small message could fill the heap. gossip.conf names the subclasses in their place.
 */
public abstract class GuardedSerializer extends SerializerWithStringManifest {
    static final int MAX_INFLATED_BYTES = 4 << 20;

    private static final int MAX_STREAMS = 8;

    /** Membership gossip has its compressed part somewhere inside. */
    public static final class Membership extends GuardedSerializer {
        public Membership(ExtendedActorSystem system) {
            super(new ClusterMessageSerializer(system), Integer.MAX_VALUE);
        }
    }

    /** Pub-sub's own gossip is compressed whole. A published frame may hold anything, and is not inflated. */
    public static final class Topics extends GuardedSerializer {
        public Topics(ExtendedActorSystem system) {
            super(new DistributedPubSubMessageSerializer(system), 0);
        }
    }

    private final SerializerWithStringManifest guarded;
    private final int lastOffset;

    private GuardedSerializer(SerializerWithStringManifest guarded, int lastOffset) {
        this.guarded = guarded;
        this.lastOffset = lastOffset;
    }

    @Override
    public final int identifier() {
        return guarded.identifier();
    }

    @Override
    public final String manifest(Object message) {
        return guarded.manifest(message);
    }

    @Override
    public final byte[] toBinary(Object message) {
        return guarded.toBinary(message);
    }

    @Override
    public final Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
        int streams = 0;
        for (int at = 0; at <= lastOffset && at + 2 < bytes.length; at++) {
            boolean startsGzip = bytes[at] == 0x1f && bytes[at + 1] == (byte) 0x8b && bytes[at + 2] == 8;
            if (startsGzip && (++streams > MAX_STREAMS || inflatesTooFar(bytes, at))) {
                throw new NotSerializableException(
                        "a cluster message inflates to more than " + MAX_INFLATED_BYTES + " bytes");
            }
        }
        return guarded.fromBinary(bytes, manifest);
    }

    private static boolean inflatesTooFar(byte[] bytes, int start) {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes, start, bytes.length - start))) {
            return in.skip(MAX_INFLATED_BYTES) == MAX_INFLATED_BYTES;
        } catch (IOException endedEarly) {
            return false;
        }
    }
}
