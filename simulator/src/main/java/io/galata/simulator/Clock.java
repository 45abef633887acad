package io.galata.simulator;

import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** Simulated time, in milliseconds from the start of the run. It jumps from one event to the next. */
final class Clock {
    private record Event(long time, long order, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return time != other.time ? Long.compare(time, other.time) : Long.compare(order, other.order);
        }
    }

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long now;
    private long scheduled;

    long now() {
        return now;
    }

    void after(long delay, Runnable action) {
        events.add(new Event(now + delay, scheduled++, action));
    }

    void at(long time, Runnable action) {
        after(Math.max(0, time - now), action);
    }

    void runUntil(BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            Event next = events.remove();
            now = next.time();
            next.action().run();
        }
    }
}
