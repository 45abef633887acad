package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.ProposerPolicy;
import io.galata.simulator.Violation.Property;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Watches the correct nodes from GST on: those that are honest and up. It holds every block to the recovery bound, and
 * says when the run has shown that their chains grow.
 */
final class Liveness {
    private static final long WATCH = 1_000;
    private static final long LONGEST_CATCH_UP = Duration.ofMinutes(10).toMillis();
    private static final long LONGEST_RUN = Duration.ofDays(1).toMillis();

    /** The wait for one block, which begins when every correct validator runs its instance. */
    private static final class Wait {
        final Committee committee;
        final List<InstanceRunner> runners;
        final long since;
        final int firstRound;

        Wait(Committee committee, List<InstanceRunner> runners, long since) {
            this.committee = committee;
            this.runners = runners;
            this.since = since;
            this.firstRound = commonRound();
        }

        /** The round that f+1 have reached, and so all must. */
        int commonRound() {
            return roundReachedBy(committee.validators().faultsTolerated() + 1);
        }

        int roundReachedBy(int count) {
            int[] rounds =
                    runners.stream().mapToInt(InstanceRunner::round).sorted().toArray();
            return rounds[rounds.length - count];
        }
    }

    private final World world;
    private final List<Node> correct;
    private final RoundTimeouts timeouts;
    private final long leastHeight;

    /** The rounds of this wait that one correct validator had left while the others could still be kept in them. */
    private final Set<Integer> heldOpen = new HashSet<>();

    private @Nullable Wait wait;
    private long gst;
    private long builtBeforeGst;
    private long lastLevel;
    private long goal = Long.MAX_VALUE;
    private long judged;
    private boolean wasHeldOpen;
    private boolean shown;

    /** @param leastHeight the run goes on until every correct chain is at least this long */
    Liveness(World world, List<Node> correct, long leastHeight) {
        this.world = world;
        this.correct = correct;
        this.leastHeight = leastHeight;
        this.timeouts = new RoundTimeouts(world.genesis.config().requestTimeout());
    }

    /** GST is now. */
    void begin() {
        gst = world.clock.now();
        lastLevel = gst;
        builtBeforeGst = world.blocks.built();
        judged = longest().head();
        world.onProgress = this::onProgress;
        onProgress();
        watch();
    }

    boolean isShown() {
        return shown;
    }

    boolean wasHeldOpen() {
        return wasHeldOpen;
    }

    private void onProgress() {
        Disk longest = longest();
        if (longest.head() > judged) {
            IbftBlock block = longest.blocksFrom(++judged, 1).get(0);
            if (wait != null) {
                checkBound(wait, block.round());
            }
            wait = null;
            if (showsLiveness(block)) {
                goal = Math.min(goal, Math.max(leastHeight, block.number() + 1));
            }
        }
        if (wait == null) {
            beginWaitIfLevel(longest.tip());
        }
        shown = correct.stream()
                .allMatch(node -> node.disk.head() >= goal && node.process != null && node.process.isCaughtUp());
    }

    /**
     * The paper's Liveness asks that a transaction given to all honest validators gets into the chain. One given at GST
     * would be in this block. Where round 0 is always too short, though, the same few proposers can win every height.
     * So can a sticky one, unless the fair proposer is on.
     */
    private boolean showsLiveness(IbftBlock block) {
        ConsensusSettings settings = world.genesis.config().consensusAt(block.number());
        boolean mayStay = settings.proposerPolicy() == ProposerPolicy.STICKY && !settings.fairProposer();
        return Blocks.serialOf(block) > builtBeforeGst
                && (isCorrect(block.header().fields().coinbase()) || mayStay || !world.setup.isTimely());
    }

    private void beginWaitIfLevel(ChainTip tip) {
        List<InstanceRunner> runners = new ArrayList<>();
        for (Node node : correct) {
            if (tip.tally().validators().contains(node.address())) {
                InstanceRunner runner = node.runner().orElse(null);
                if (runner == null || runner.height() != tip.number() + 1) {
                    return;
                }
                runners.add(runner);
            }
        }
        wait = new Wait(tip.committee(), runners, world.clock.now());
        lastLevel = world.clock.now();
        heldOpen.clear();
    }

    private void watch() {
        long now = world.clock.now();
        if (wait != null) {
            lastLevel = now;
            checkBound(wait, 0);
        }
        if (now - lastLevel > LONGEST_CATCH_UP) {
            throw new Violation(Property.LIVENESS, "the correct nodes have not been at one height for ten minutes");
        }
        if (now - gst > LONGEST_RUN) {
            throw new Violation(Property.LIVENESS, "a day after GST, not every correct node has a new honest block");
        }
        world.clock.after(WATCH, this::watch);
    }

    private void checkBound(Wait wait, int decidedIn) {
        if (!world.setup.isTimely()) {
            return;
        }
        int common = wait.commonRound();
        if (wait.roundReachedBy(1) > common && canBeHeldOpen(wait)) {
            heldOpen.add(common);
        }
        long bound = 2 * timeouts.roundZero().toMillis();
        long allowance = 0;
        for (int round = wait.firstRound; round <= Math.max(common, decidedIn); round++) {
            if (!isCorrect(wait.committee.proposer(round))) {
                bound += timeouts.of(round).toMillis();
            } else if (round > 0 && heldOpen.contains(round)) {
                allowance += timeouts.of(round).toMillis();
            }
        }
        long waited = world.clock.now() - wait.since;
        wasHeldOpen |= waited > bound;
        if (waited > bound + allowance) {
            throw new Violation(
                    Property.RECOVERY,
                    "block %s was due within %s ms, and %s ms have passed, from r%s to r%s"
                            .formatted(wait.committee.height(), bound + allowance, waited, wait.firstRound, common));
        }
    }

    /** The two cases in which the deserted-round rule is not quick: docs/internals/protocol.md explains them. */
    private boolean canBeHeldOpen(Wait wait) {
        return world.nodes.stream().anyMatch(node -> !node.isHonest())
                || wait.runners.stream().anyMatch(runner -> runner.roundsGivenUp() > 0);
    }

    private boolean isCorrect(Address validator) {
        return correct.stream().anyMatch(node -> node.address().equals(validator));
    }

    private Disk longest() {
        return Collections.max(correct, Comparator.comparingLong(node -> node.disk.head())).disk;
    }
}
