package io.galata.validator;

import io.galata.protocol.instance.Progress;
import java.time.Duration;

/** Follows a validator's instances for its operator. It is called from their actors, so it must be quick. */
public interface Observer {
    /** A second start at one height is a restart. */
    void started(long height);

    /** After every input, whether it changed anything or not. */
    void progressed(Progress progress);

    void roundTimerSet(long height, int round, Duration timeout);

    void hindered(long height, Hindrance hindrance);

    /** It has built a block, or found that there is nothing to put in one. */
    void built();

    /** It has found another validator's block valid. */
    void accepted();
}
