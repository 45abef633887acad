package io.galata.simulator;

import io.galata.simulator.Violation.Property;
import java.util.Optional;
import java.util.OptionalInt;

/** Runs the production protocol code through the faults that a seed chooses. A seed always gives the same run. */
public final class Simulator {
    public static final int MAX_VALIDATORS = 200;

    private static final int MAX_DRAWN_VALIDATORS = 13;

    private final Profile profile;
    private final OptionalInt validators;
    private final boolean outcomesOnly;

    /** @param validators empty to go through 1 to 13 with the seeds */
    public Simulator(Profile profile, OptionalInt validators) {
        this(profile, validators, false);
    }

    /** @param outcomesOnly lets wrong steps pass, for a test to see the fork or the halt that they lead to */
    Simulator(Profile profile, OptionalInt validators, boolean outcomesOnly) {
        validators.ifPresent(Setup::checkValidators);
        this.profile = profile;
        this.validators = validators;
        this.outcomesOnly = outcomesOnly;
    }

    /** Tracing is slow, so only a seed that fails is run again with it. */
    public Outcome run(long seed) {
        Outcome outcome = run(seed, false);
        return outcome.violation().isEmpty() ? outcome : trace(seed);
    }

    public Outcome trace(long seed) {
        return run(seed, true);
    }

    private Outcome run(long seed, boolean traced) {
        Dice dice = new Dice(seed);
        int size = validators.orElse(1 + Math.floorMod(seed, MAX_DRAWN_VALIDATORS));
        World world = new World(Setup.drawn(profile, size, dice), dice, traced);
        world.referee.outcomesOnly = outcomesOnly;
        Liveness liveness = new Script(world).stage();
        Violation violation = null;
        try {
            world.clock.runUntil(liveness::isShown);
            world.referee.drill(dice, world.trace);
        } catch (Violation found) {
            violation = found;
        } catch (RuntimeException thrown) {
            violation = new Violation(Property.NO_EXCEPTION, thrown.toString());
            violation.initCause(thrown);
        }
        return new Outcome(
                seed,
                world.referee.height(),
                liveness.wasHeldOpen(),
                Optional.ofNullable(violation),
                world.trace.lines());
    }
}
