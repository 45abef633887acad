package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.Vote;
import io.galata.protocol.instance.LogEntry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One machine: its key, disk and wall clock, and the process that runs on it while it is up. */
final class Node {
    static final Instant START_OF_RUN = Instant.parse("2030-01-01T00:00:00Z");

    final Signer key;
    Disk disk;
    Conduct conduct = Conduct.HONEST;

    /** How far the wall clock is ahead, in milliseconds. */
    long skew;

    /** The votes that the operator has asked for. */
    List<Vote> wishes = List.of();

    /** Whether a transaction waits here. It does until a block is final whose builder had it too. */
    boolean hasTransaction;

    /** The operator's setting. */
    OptionalLong targetGasLimit = OptionalLong.empty();

    /** The process ends as soon as its journal has this block, before it signs for the next. */
    long stopsAt = Long.MAX_VALUE;

    /** The height that this node had reached, and may have signed at, before its database was put back. */
    long forgotten;

    /** How much longer than usual an answer with blocks takes from a peer, in milliseconds. */
    ToLongFunction<Node> downloadDelay = peer -> 0;

    /** Is asked once each write to the log is durable, before anything that waited for it is sent. */
    Predicate<List<LogEntry>> crashesAfterWriting = entries -> false;

    @Nullable
    NodeProcess process;

    private final World world;
    private final String name;

    Node(World world, String name, Signer key) {
        this.world = world;
        this.name = name;
        this.key = key;
        this.disk = new Disk(world.genesis);
    }

    Address address() {
        return key.address();
    }

    boolean isHonest() {
        return conduct.equals(Conduct.HONEST);
    }

    Instant wallClock() {
        return START_OF_RUN.plusMillis(world.clock.now() + skew);
    }

    /** The instance that runs here now, if one does. */
    Optional<InstanceRunner> runner() {
        return Optional.ofNullable(process).map(NodeProcess::runner).filter(InstanceRunner::hasInstance);
    }

    void receiveTransaction() {
        hasTransaction = true;
        runner().ifPresent(InstanceRunner::lookForWork);
    }

    void start() {
        if (process == null) {
            world.trace.note(this, () -> "starts with " + disk.head() + " blocks");
            process = new NodeProcess(world, this);
            process.start();
        }
    }

    void crash() {
        if (process != null) {
            world.trace.note(this, () -> "crashes");
            process.kill();
            process = null;
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
