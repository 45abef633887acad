package io.galata.node.cli;

import io.galata.node.setup.UserError;
import io.galata.simulator.Outcome;
import io.galata.simulator.Plan;
import io.galata.simulator.Profile;
import io.galata.simulator.Simulator;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "simulate",
        sortOptions = false,
        description = "Runs the protocol under seeded faults, or forecasts what a network will cost.")
final class SimulateCommand extends Subcommand {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,18})(?:\\.\\.(\\d{1,18}))?");

    @ArgGroup(multiplicity = "1")
    private Mode mode = new Mode();

    @Option(
            names = "--validators",
            paramLabel = "N",
            description = "1 to 200. Default: 1 to 13 in turn with --seeds, 4 with --plan.")
    private @Nullable Integer validators;

    @Option(
            names = "--profile",
            paramLabel = "P",
            description = "classic (the default), compact, aggregate, or mixed for all with transitions.")
    private String profile = "classic";

    static final class Mode {
        @ArgGroup(exclusive = false)
        @Nullable
        Seeds seeds;

        @ArgGroup(exclusive = false)
        Planning planning = new Planning();
    }

    static final class Seeds {
        @Option(names = "--seeds", paramLabel = "A..B", required = true, description = "Both included; or one seed.")
        String range = "";

        @Option(names = "--trace", description = "Prints the trace of seeds that pass too.")
        boolean trace;
    }

    static final class Planning {
        @Option(names = "--plan", required = true, description = "Counts blocks, rounds, messages and bytes.")
        boolean plan;

        @Option(names = "--latency", paramLabel = "MS", description = "One way. Default: 50.")
        int latency = 50;

        @Option(names = "--down", paramLabel = "K", description = "Validators that are down. Default: 0.")
        int down;

        @Option(names = "--block-period", paramLabel = "S", description = "Default: 1.")
        int blockPeriod = 1;

        @Option(names = "--request-timeout", paramLabel = "S", description = "Round 0's timeout. Default: 2.")
        int requestTimeout = 2;

        @Option(names = "--blocks", paramLabel = "B", description = "Default: 20.")
        int blocks = 20;
    }

    @Override
    public Integer call() {
        return mode.seeds != null ? runSeeds(mode.seeds) : plan(mode.planning);
    }

    private int runSeeds(Seeds seeds) {
        Matcher range = RANGE.matcher(seeds.range);
        if (!range.matches()) {
            throw new UserError("--seeds takes A..B or one number, not '" + seeds.range + "'");
        }
        long first = Long.parseLong(range.group(1));
        long last = range.group(2) == null ? first : Long.parseLong(range.group(2));
        if (last < first) {
            throw new UserError("--seeds " + seeds.range + " ends before it starts");
        }
        Simulator simulator = new Simulator(
                Profile.named(profile), validators == null ? OptionalInt.empty() : OptionalInt.of(validators));
        long blocks = 0;
        long heldOpen = 0;
        for (long seed = first; seed <= last; seed++) {
            if (stop().isDone()) {
                throw new UserError("stopped before seed " + seed);
            }
            Outcome outcome = seeds.trace ? simulator.trace(seed) : simulator.run(seed);
            if (!report(outcome)) {
                return 1;
            }
            blocks += outcome.blocks();
            heldOpen += outcome.heldOpen() ? 1 : 0;
        }
        out().printf(
                        Locale.ROOT,
                        "%d seeds passed: %d blocks; %d with a round held open%n",
                        last - first + 1,
                        blocks,
                        heldOpen);
        return 0;
    }

    /** False if the seed failed. */
    private boolean report(Outcome outcome) {
        outcome.trace().forEach(out()::println);
        outcome.violation().ifPresent(violation -> {
            if (violation.getCause() != null) {
                violation.getCause().printStackTrace(out());
            }
            out().println("Seed " + outcome.seed() + " FAILED. " + violation.getMessage());
            out().println("Replay: galata simulate --seeds " + outcome.seed() + ".." + outcome.seed() + " --profile "
                    + profile + (validators == null ? "" : " --validators " + validators));
        });
        return outcome.violation().isEmpty();
    }

    private int plan(Planning options) {
        Plan.Forecast forecast = new Plan(
                        Profile.named(profile),
                        Objects.requireNonNullElse(validators, 4),
                        options.down,
                        Duration.ofMillis(options.latency),
                        options.blockPeriod,
                        options.requestTimeout,
                        options.blocks)
                .forecast(stop()::isDone);
        if (forecast.blocks() == 0 || stop().isDone()) {
            throw new UserError(stop().isDone() ? "stopped" : "no block was finalised in a simulated hour");
        }
        double blocks = (double) forecast.blocks();
        out().printf(
                        Locale.ROOT,
                        "blocks    %d, the first after %d ms%n",
                        forecast.blocks(),
                        forecast.first().toMillis());
        if (blocks > 1) {
            out().printf(
                            Locale.ROOT,
                            "interval  %.0f ms%n",
                            forecast.last().minus(forecast.first()).toMillis() / (blocks - 1));
        }
        out().printf(Locale.ROOT, "rounds    %.2f a block%n", forecast.rounds() / blocks);
        out().printf(Locale.ROOT, "messages  %.0f a block%n", forecast.messages() / blocks);
        out().printf(Locale.ROOT, "bytes     %.0f a block%n", forecast.bytes() / blocks);
        return 0;
    }
}
