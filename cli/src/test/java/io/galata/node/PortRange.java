package io.galata.node;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** 500 loopback ports for one test, below the ephemeral range. Holding the last keeps other test runs off them. */
public record PortRange(int first, ServerSocket marker) implements AutoCloseable {
    public static PortRange claim() {
        for (int first = 10_000; first < 20_000; first += 500) {
            try {
                return new PortRange(first, new ServerSocket(first + 499, 1, InetAddress.getLoopbackAddress()));
            } catch (IOException taken) {
                continue;
            }
        }
        throw new IllegalStateException("no free range of ports");
    }

    @Override
    public void close() throws IOException {
        marker.close();
    }
}
