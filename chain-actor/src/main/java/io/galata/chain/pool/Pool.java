package io.galata.chain.pool;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.ethereum.transaction.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** Owns the pending transactions, and gossips this node's own in batches. {@link TransactionPool} is its front. */
public final class Pool extends AbstractBehavior<Pool.Command> {
    public sealed interface Command {}

    record Add(List<Admission.Verdict> verdicts, boolean local, ActorRef<List<Optional<Refusal>>> replyTo)
            implements Command {}

    record Query<T>(Function<PendingTransactions, T> read, ActorRef<T> replyTo) implements Command {
        void answer(PendingTransactions pending) {
            replyTo.tell(read.apply(pending));
        }
    }

    /**
     * These accounts' nonces on chain have reached these values.
     *
     * @param passed is given those that left the pool for it, and are not in {@code block}
     */
    record Finalised(Map<Address, Long> nonces, List<Transaction> block, Consumer<List<Drop>> passed)
            implements Command {}

    /** @param passed is given those whose nonce was found spent */
    record Evict(Map<Transaction, Rejection> unfit, Consumer<List<Drop>> passed) implements Command {}

    private enum Timer implements Command {
        FLUSH,
        TIDY
    }

    static final Duration BATCH_DELAY = Duration.ofMillis(10);
    static final Duration REGOSSIP_AFTER = Duration.ofSeconds(5);
    static final int MAX_COUNT = 100_000;
    static final int MAX_BYTES = 64 << 20;

    private static final int TRANSACTIONS_PER_DELAY = 200;
    private static final int MOST_DELAYS = 25;
    private static final int BATCH_BYTES = 96 << 10;
    private static final int REGOSSIP_BYTES = 1 << 20;

    private final PendingTransactions pending;
    private final PoolLog log;
    private final TimerScheduler<Command> timers;
    private final InstantSource clock;
    private final Consumer<List<Transaction>> gossip;
    private final List<Transaction> batch = new ArrayList<>();
    private int batchBytes;

    /** How many transactions it took from this pool. */
    private int lastBlock;

    public static Behavior<Command> create(InstantSource clock, Consumer<List<Transaction>> gossip, PoolLog log) {
        return Behaviors.setup(
                context -> Behaviors.withTimers(timers -> new Pool(context, timers, clock, gossip, log)));
    }

    private Pool(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            InstantSource clock,
            Consumer<List<Transaction>> gossip,
            PoolLog log) {
        super(context);
        this.pending = new PendingTransactions(MAX_COUNT, MAX_BYTES, log::dropped);
        this.log = log;
        this.timers = timers;
        this.clock = clock;
        this.gossip = gossip;
        timers.startTimerWithFixedDelay(Timer.TIDY, REGOSSIP_AFTER);
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        if (command instanceof Add add) {
            Instant now = clock.instant();
            add.replyTo()
                    .tell(add.verdicts().stream()
                            .map(verdict -> add(verdict, add.local(), now))
                            .toList());
            if (!timers.isTimerActive(Timer.FLUSH)) {
                flush();
            }
        } else if (command instanceof Query<?> query) {
            query.answer(pending);
        } else if (command instanceof Finalised finalised) {
            int before = pending.size();
            finalised.nonces().forEach(pending::finalised);
            lastBlock = before - pending.size();
            finalised.passed().accept(pending.takePassed(finalised.block()));
        } else if (command instanceof Evict evict) {
            evict.unfit().forEach(pending::evict);
            evict.passed().accept(pending.takePassed(List.of()));
        } else if (command instanceof Timer timer) {
            if (timer == Timer.TIDY) {
                tidy();
            }
            flush();
        } else {
            throw new ForgottenCase(command);
        }
        return this;
    }

    private void tidy() {
        pending.expire(clock.instant());
        log.tick();
        pending.overdue(clock.instant().minus(REGOSSIP_AFTER), REGOSSIP_BYTES).forEach(this::enqueue);
    }

    private Optional<Refusal> add(Admission.Verdict verdict, boolean local, Instant now) {
        Candidate candidate = verdict.candidate();
        if (candidate == null) {
            return Optional.ofNullable(verdict.refusal());
        }
        Optional<Refusal> refusal = pending.add(candidate, local, now);
        // A client that sends it again suspects that it never reached the validators.
        if (local && (refusal.isEmpty() || refusal.get() == Refusal.Policy.KNOWN)) {
            enqueue(candidate.transaction());
        }
        return refusal;
    }

    private void enqueue(Transaction transaction) {
        batch.add(transaction);
        batchBytes += transaction.encoded().length;
        if (batchBytes >= BATCH_BYTES) {
            flush();
        }
    }

    /** After a quiet spell a transaction goes out at once. Those that follow it closely wait for each other. */
    private void flush() {
        if (!batch.isEmpty()) {
            gossip.accept(List.copyOf(batch));
            timers.startSingleTimer(Timer.FLUSH, batchDelay(lastBlock));
        }
        batch.clear();
        batchBytes = 0;
    }

    /** While blocks are large a transaction waits anyway, and a frame costs every peer as much as dozens of transactions. */
    static Duration batchDelay(int blockSize) {
        return BATCH_DELAY.multipliedBy(Math.min(1 + blockSize / TRANSACTIONS_PER_DELAY, MOST_DELAYS));
    }
}
