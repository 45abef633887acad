package io.galata.node.setup;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** A node's ports. Unless they are set, all follow from its JSON-RPC port, so that consecutive nodes never clash. */
public record Ports(int rpc, int management, int peer, int cluster, int database) {
    public static final int DEFAULT_RPC = 8545;

    /** The most nodes that fit on consecutive JSON-RPC ports. */
    public static final int STRIDE = 100;

    public static Ports from(int rpc) {
        return new Ports(rpc, rpc + STRIDE, rpc + 2 * STRIDE, rpc + 3 * STRIDE, rpc + 4 * STRIDE);
    }

    public static int anyFree() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UserError("cannot find a free port", e);
        }
    }

    /** Fails early and plainly, where a library would fail late and at length. */
    public static void requireFree(String host, int port, String purpose) {
        if (port < 1 || port > 0xffff) {
            throw new UserError("port " + port + " for " + purpose + " is not between 1 and 65535");
        }
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(new InetSocketAddress(host, port));
        } catch (IOException e) {
            throw new UserError("cannot use port " + port + " on " + host + " for " + purpose, e);
        }
    }
}
