package io.galata.sync.wire;

import java.time.Duration;

/**
 * The times of Galata's own transport, and how they relate. {@code TimingTest} holds each "must". A node judges its peers
 * by its own values, so a change has to suit peers that still run the old ones.
 *
 * <p>A time that is "stretched" is multiplied by {@link #stretch} in a large network.
 */
public final class Timing {
    // Statuses, by which a node knows its links. A status that is sent on pub-sub is called a beacon.

    /** Between two statuses of a node. Stretched. Unstretched, it is the tick of gossip and of the cluster's keeper. */
    public static final Duration STATUS_INTERVAL = Duration.ofMillis(500);

    /**
     * Between two calls to a peer while pub-sub works both ways, when its beacons say all that its answers would.
     * Stretched. Such a peer is kept for this long plus {@link #LINK_DOWN}.
     */
    public static final Duration CALM_INTERVAL = Duration.ofSeconds(5);

    /**
     * A peer whose last beacon is older than this is called at the usual interval again. Stretched. It must exceed two
     * status intervals, so that one lost beacon changes nothing. It must end a tick before {@link #LINK_DOWN}, so that the
     * peer is called before its beacon expires.
     */
    public static final Duration BEACON_LATE = Duration.ofMillis(1_200);

    /**
     * A link that has brought no status for this long is down. Stretched. It must cover a status interval and a
     * {@link #STATUS_TIMEOUT}, so that a peer which answers in time is not dropped.
     */
    public static final Duration LINK_DOWN = Duration.ofSeconds(3);

    /** A peer's claim to a head outranks a lower head in its statuses for this long, as those may have been signed first. */
    public static final Duration CLAIM_STANDS = Duration.ofSeconds(3);

    /**
     * A twin counts as gone this long after it was last known to run. A twin proves itself by repeating a status, so this
     * must exceed two status intervals at the greatest stretch.
     */
    public static final Duration TWIN_GONE = Duration.ofSeconds(15);

    // Which path a frame takes.

    /**
     * After a resend, every frame goes to all peers by the peer channel too, for this long. It must exceed
     * {@link #LINK_DOWN} and a status interval, by when the peers' statuses show a failure of pub-sub. In a network that
     * stretches those beyond it, the next resend starts it again.
     */
    public static final Duration BOTH_PATHS_AFTER_RESEND = Duration.ofSeconds(10);

    /**
     * After a flood on pub-sub, this node's statuses ask peers to use the peer channel for this long. It must exceed a
     * status interval at the greatest stretch, or no status might say so.
     */
    public static final Duration PUB_SUB_AVOIDED = Duration.ofSeconds(10);

    /** A new head is announced to validators only after this, as most finalise the block for themselves. */
    public static final Duration ANNOUNCE_AFTER = Duration.ofMillis(200);

    /**
     * A peer that has not claimed the head this long after its announcement may hear no pub-sub, and is told by the peer
     * channel.
     */
    public static final Duration REMIND_AFTER = Duration.ofMillis(300);

    /** A frame this much older than its origin's newest is dropped as a replay. So a resend is signed as a new frame. */
    public static final Duration REPLAY_WINDOW = Duration.ofSeconds(10);

    // The peer channel.

    public static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(2);

    /** For a whole exchange of statuses. It must exceed {@link #CONNECT_TIMEOUT}, which it includes. */
    public static final Duration STATUS_TIMEOUT = Duration.ofMillis(2_500);

    /**
     * For a whole request for blocks. It must not exceed the sync driver's own timeout, after which the driver may ask the
     * same peer again. It must not exceed {@link #forBody} either, after which the server cuts the answer off.
     */
    public static final Duration BLOCKS_TIMEOUT = Duration.ofSeconds(10);

    /**
     * The server closes a connection that has been silent for this long. It must exceed {@link #CALM_INTERVAL} at the
     * greatest stretch, or each call would cost a new connection.
     */
    public static final Duration IDLE_CONNECTION = Duration.ofMinutes(1);

    /** A caller signs a new pass this often. */
    public static final Duration PASS_RENEWAL = Duration.ofMinutes(1);

    /**
     * A pass is good for this long before and after it was signed. It must far exceed {@link #PASS_RENEWAL}: the rest is
     * the margin for wrong clocks, which would otherwise cost a validator its own share.
     */
    public static final Duration PASS_LIFE = Duration.ofDays(1);

    // The pub-sub cluster.

    /** Between two attempts to join or found the cluster. */
    public static final Duration JOIN_INTERVAL = Duration.ofSeconds(2);

    /**
     * A node that sees no cluster waits this long for each peer with a lower key before it founds one. It must exceed a
     * join interval and a status interval, in which the node before it founds the cluster and says so.
     */
    public static final Duration FOUNDING_TURN = Duration.ofSeconds(4);

    public static final int MOST_FOUNDING_TURNS = 3;

    /** A member that has been unreachable for this long is removed from the cluster. */
    public static final Duration DOWN_AFTER = Duration.ofSeconds(5);

    /**
     * A node that has been out of the cluster for this long starts a new gossip system. It must exceed the longest wait to
     * found a cluster and a join interval, or the last node in line would start again before its turn.
     */
    public static final Duration REBUILD_AFTER = Duration.ofSeconds(15);

    /** How long the old gossip system may take to stop, before the new one is started regardless. */
    public static final Duration CLUSTER_STOP_TIMEOUT = Duration.ofSeconds(10);

    /** The pause after a gossip system has failed to start, as when its port is taken. */
    public static final Duration CLUSTER_RETRY = Duration.ofSeconds(5);

    private static final int LINKS_PER_STRETCH = 6;
    private static final int MOST_STRETCH = 4;

    private Timing() {}

    /**
     * The factor for a node with this many links: 1 for up to six, one more for each further six, and at most 4. The
     * number of statuses grows with the square of the network, and a busy node that misses some is only called more.
     */
    public static int stretch(int links) {
        return Math.min(1 + Math.max(0, links - 1) / LINKS_PER_STRETCH, MOST_STRETCH);
    }

    /** How long the body of a request or of an answer may take: ten seconds, and one more for each MiB. */
    public static Duration forBody(long bytes) {
        return Duration.ofSeconds(10 + (bytes >> 20));
    }
}
