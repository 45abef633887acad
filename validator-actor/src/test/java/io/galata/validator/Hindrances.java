package io.galata.validator;

import io.galata.protocol.instance.Progress;
import java.time.Duration;
import java.util.List;

/** An observer that keeps the hindrances, and nothing else. */
record Hindrances(List<Hindrance> kept) implements Observer {
    @Override
    public void started(long height) {}

    @Override
    public void progressed(Progress progress) {}

    @Override
    public void roundTimerSet(long height, int round, Duration timeout) {}

    @Override
    public void hindered(long height, Hindrance hindrance) {
        kept.add(hindrance);
    }

    @Override
    public void built() {}

    @Override
    public void accepted() {}
}
