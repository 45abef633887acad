package io.galata.node.byzantine;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Stands before the mock's server and passes all bytes on. When told to, it lets answers to GET_BLOCKS only drip. */
final class Tap implements AutoCloseable {
    private static final String ASKS_FOR_BLOCKS = "POST /v1/blocks";

    /** Enough for the HTTP headers, so that it is the body that drips. */
    private static final int SENT_AT_ONCE = 256;

    private static final long DRIP_MILLIS = 100;

    private final ServerSocket front;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicLong drops = new AtomicLong();
    private volatile boolean dripping;

    Tap(int port, int serverPort) throws IOException {
        front = new ServerSocket(port, 256, InetAddress.getLoopbackAddress());
        threads.submit(() -> {
            while (true) {
                Socket caller = front.accept();
                threads.submit(() -> join(caller, serverPort));
            }
        });
    }

    void drip(boolean on) {
        dripping = on;
    }

    /** How many bytes have dripped so far. */
    long drops() {
        return drops.get();
    }

    @Override
    public void close() throws IOException {
        front.close();
        threads.shutdownNow();
    }

    /** Like the two below, it ends with an exception when either side hangs up. */
    private Void join(Socket caller, int serverPort) throws IOException, InterruptedException {
        try (caller;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            caller.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            AtomicBoolean wantsBlocks = new AtomicBoolean();
            threads.submit(() -> passRequests(caller, server, wantsBlocks));
            passAnswers(server.getInputStream(), caller.getOutputStream(), wantsBlocks);
            return null;
        }
    }

    private static Void passRequests(Socket caller, Socket server, AtomicBoolean wantsBlocks) throws IOException {
        try (server) {
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = caller.getInputStream().read(buffer)) > 0; ) {
                String start =
                        new String(buffer, 0, Math.min(count, ASKS_FOR_BLOCKS.length()), StandardCharsets.US_ASCII);
                if (start.startsWith("POST ")) {
                    wantsBlocks.set(start.equals(ASKS_FOR_BLOCKS));
                }
                server.getOutputStream().write(buffer, 0, count);
            }
            return null;
        }
    }

    private void passAnswers(InputStream in, OutputStream out, AtomicBoolean wantsBlocks)
            throws IOException, InterruptedException {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = in.read(buffer)) > 0; ) {
            int sent = Math.min(count, SENT_AT_ONCE);
            out.write(buffer, 0, sent);
            for (; sent < count && dripping && wantsBlocks.get(); sent++) {
                Thread.sleep(DRIP_MILLIS);
                out.write(buffer[sent]);
                drops.incrementAndGet();
            }
            out.write(buffer, sent, count - sent);
        }
    }
}
