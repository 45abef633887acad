package io.galata.sync.wire;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a node says of itself at every status interval, in calls to its peers and as a beacon on pub-sub.
 *
 * @param url where its peer channel is
 * @param clusterAddress where to join its pub-sub cluster; null while it is in none
 * @param links the nodes that it hears directly
 * @param enclosed in an answer, a status frame that another process sent under the caller's key; otherwise empty
 */
public record Status(
        long head,
        Instant time,
        URI url,
        @Nullable String clusterAddress,
        List<Link> links,
        Life life,
        Bytes enclosed) {
    public static final int MAX_BYTES = 128 << 10;
    public static final int MAX_LINKS = 256;

    private static final int MAX_TEXT = 300;

    /** @param url null if the node is heard on pub-sub alone */
    public record Link(Address node, @Nullable URI url, boolean onPubSub) {}

    /** As release 0.1.0 sends it. */
    public Status(long head, Instant time, URI url, @Nullable String clusterAddress, List<Link> links) {
        this(head, time, url, clusterAddress, links, Life.UNTOLD, Bytes.EMPTY);
    }

    public Status enclosing(Bytes frame) {
        return new Status(head, time, url, clusterAddress, links, life, frame);
    }

    public Optional<Link> linkFrom(Address node) {
        return links.stream().filter(link -> link.node().equals(node)).findFirst();
    }

    public byte[] encode() {
        return Rlp.list(
                Rlp.scalar(head),
                Rlp.scalar(time.toEpochMilli()),
                text(url),
                text(clusterAddress),
                Rlp.list(
                        links,
                        link -> Rlp.list(
                                Rlp.bytes(link.node()), text(link.url()), Rlp.scalar(link.onPubSub() ? 1 : 0))),
                life.encode(),
                Rlp.bytes(enclosed));
    }

    /** Items after the known ones are skipped, so that a later version can add some. */
    public static Status decode(Bytes payload) {
        RlpReader in = new RlpReader(payload.array()).list();
        return new Status(
                in.scalar(),
                Instant.ofEpochMilli(in.scalar()),
                peerUrl(readText(in)),
                in.skipEmpty() ? null : readText(in),
                in.list(MAX_LINKS, item -> {
                    RlpReader link = item.list();
                    return new Link(
                            link.address(), link.skipEmpty() ? null : peerUrl(readText(link)), link.scalar(1) == 1);
                }),
                in.hasNext() ? Life.read(in) : Life.UNTOLD,
                in.hasNext() ? Bytes.of(in.bytes()) : Bytes.EMPTY);
    }

    /** Reads scheme, host and port, and refuses anything more. */
    public static URI peerUrl(String text) {
        URI url = URI.create(text.endsWith("/") ? text.substring(0, text.length() - 1) : text);
        boolean isBare = url.toString().equals(url.getScheme() + "://" + url.getHost() + ":" + url.getPort());
        if (!isBare
                || url.getPort() < 1
                || url.getPort() > 0xffff
                || !List.of("http", "https").contains(url.getScheme())) {
            throw new IllegalArgumentException("a peer's URL is http://HOST:PORT or https://HOST:PORT");
        }
        return url;
    }

    private static byte[] text(@Nullable Object value) {
        return Rlp.bytes(Objects.toString(value, "").getBytes(StandardCharsets.US_ASCII));
    }

    private static String readText(RlpReader in) {
        byte[] bytes = in.bytes();
        if (bytes.length > MAX_TEXT) {
            throw new RlpException("an address is longer than " + MAX_TEXT + " bytes");
        }
        String text = new String(bytes, StandardCharsets.US_ASCII);
        if (!text.chars().allMatch(character -> character > ' ' && character <= '~')) {
            throw new RlpException("an address is not printable ASCII");
        }
        return text;
    }
}
