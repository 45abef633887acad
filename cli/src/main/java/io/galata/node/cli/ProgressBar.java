package io.galata.node.cli;

import io.galata.node.bench.Display;
import java.io.PrintWriter;
import java.time.Duration;

/** A bar that redraws itself on a terminal, and is a line every few seconds elsewhere. */
final class ProgressBar implements Display.Step {
    private static final int WIDTH = 30;

    private final PrintWriter out;
    private final String label;
    private final long total;
    private final boolean redraws = System.getProperty("galata.terminal") != null;
    private final long start = System.nanoTime();
    private long drawnAt = start;
    private long done;

    ProgressBar(PrintWriter out, String label, long total) {
        this.out = out;
        this.label = label;
        this.total = Math.max(total, 1);
    }

    @Override
    public synchronized void accept(long amount) {
        done = Math.min(amount, total);
        long now = System.nanoTime();
        if (now - drawnAt > Duration.ofMillis(redraws ? 100 : 5_000).toNanos()) {
            drawnAt = now;
            draw(!redraws);
        }
    }

    @Override
    public synchronized void close() {
        draw(true);
    }

    private void draw(boolean endsLine) {
        int filled = (int) (WIDTH * done / total);
        out.printf(
                "%s%s [%s%s] %3d%%  %d s%s",
                redraws ? "\r" : "",
                label,
                "#".repeat(filled),
                ".".repeat(WIDTH - filled),
                100 * done / total,
                Duration.ofNanos(System.nanoTime() - start).toSeconds(),
                endsLine ? System.lineSeparator() : "");
        out.flush();
    }
}
