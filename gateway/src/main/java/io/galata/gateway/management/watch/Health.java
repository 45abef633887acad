package io.galata.gateway.management.watch;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.Evidence;
import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles.Found;
import io.galata.protocol.chain.ChainTip;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.Unreached;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one account of how a node is, which every endpoint and the log read. It answers whatever has failed. Safe for any
 * thread.
 */
public final class Health {
    /**
     * None of these may block.
     *
     * @param consensus any question to the round actor
     * @param pool any question to the pool's actor
     */
    public record Sources(
            Address self,
            ChainReader chain,
            Supplier<CompletionStage<List<Peer>>> peers,
            Supplier<List<Unreached>> unreached,
            Supplier<CompletionStage<Sync.State>> sync,
            Supplier<? extends CompletionStage<?>> consensus,
            Supplier<? extends CompletionStage<?>> pool,
            Supplier<List<Evidence>> evidence,
            InstantSource clock) {}

    public record Report(Status status, Sync.State sync) {}

    private static final Logger LOG = LoggerFactory.getLogger(Health.class);
    private static final Duration LATELY = Duration.ofSeconds(2);

    private final Sources sources;
    private final Watch watch;
    private final Troubles troubles;
    private final LongSupplier millis;
    private final Announcer announcer;
    private final Pulse<List<Peer>> peers;
    private final Pulse<Sync.State> sync;
    private final Pulse<Object> consensus;
    private final Pulse<Object> pool;

    /** @param millis a steady clock */
    public Health(Sources sources, Watch watch, Troubles troubles, LongSupplier millis) {
        this.sources = sources;
        this.watch = watch;
        this.troubles = troubles;
        this.millis = millis;
        this.announcer = new Announcer((level, line) -> LOG.atLevel(level).log("{}", line), millis.getAsLong());
        long head = watch.tip().number();
        this.peers = new Pulse<>(sources.peers(), List.of(), millis);
        this.sync = new Pulse<>(sources.sync(), new Sync.State(head, head, head, false), millis);
        this.consensus = new Pulse<>(sources.consensus(), "", millis);
        this.pool = new Pulse<>(sources.pool(), "", millis);
    }

    public CompletionStage<Report> report() {
        return peers.ask().thenCombine(sync.ask(), (reached, state) -> new Report(diagnose(reached, state), state));
    }

    public CompletionStage<Status> status() {
        return report().thenApply(Report::status);
    }

    /** For every second, so that neither the log nor who was last seen when depends on anybody asking. */
    public void rollCall() {
        consensus.ask();
        pool.ask();
        // An instance that is replaced loses its mail, so the start of a new one is as good as an answer.
        if (watch.instanceStartedWithin(LATELY)) {
            consensus.excuse();
        }
        status().thenAccept(status -> announcer.saw(
                status.state(),
                status.reason(),
                troubles.current().stream().anyMatch(trouble -> trouble.state() == status.state()),
                millis.getAsLong()));
    }

    /** The store's head, or the last that it had while it is being recovered. */
    public ChainTip tip() {
        try {
            return sources.chain().tip();
        } catch (StoreException recovering) {
            return watch.tip();
        }
    }

    public boolean isDatabaseUp() {
        return troubles.current().stream().noneMatch(trouble -> trouble.state().isOfDatabase());
    }

    /** The actors that have not answered for many seconds. */
    public List<String> hungActors() {
        return Map.of("gossip", peers, "sync", sync, "heights", consensus, "pool", pool).entrySet().stream()
                .filter(actor -> actor.getValue().hangs())
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    private Status diagnose(List<Peer> reached, Sync.State state) {
        List<Found> faults = new ArrayList<>(troubles.current());
        List<String> hung = hungActors();
        if (!hung.isEmpty()) {
            faults.add(new Found(
                    State.UNRESPONSIVE,
                    "Some of this node's actors do not answer (%s), so the rest of this status may be stale. See /actors, check its memory and load, and restart it."
                            .formatted(String.join(", ", hung))));
        }
        List<Status.DoubleSigning> evidence = sources.evidence().get().stream()
                .map(proof -> new Status.DoubleSigning(proof.validator(), proof.height(), proof.times()))
                .toList();
        return Diagnosis.of(
                new Diagnosis.Findings(
                        sources.self(), tip(), reached, sources.unreached().get(), state, faults, evidence),
                watch,
                sources.clock().millis());
    }
}
