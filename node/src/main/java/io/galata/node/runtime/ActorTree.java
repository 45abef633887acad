package io.galata.node.runtime;

import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.block.Templates;
import io.galata.chain.journal.Chain;
import io.galata.chain.pool.Pool;
import io.galata.chain.pool.PoolLog;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.management.watch.Health;
import io.galata.gateway.management.watch.Watch;
import io.galata.node.storage.EvidenceTable;
import io.galata.node.storage.Storage;
import io.galata.node.storage.Workers;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.PeerNetwork;
import io.galata.sync.PeerSettings;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Identity;
import io.galata.validator.HeightSupervisor;
import io.galata.validator.Network;
import io.galata.validator.Validator;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The actors beside the chain, and the wiring between them. The actor modules do not know of each other. */
final class ActorTree implements PeerNetwork.Host {
    /** @param validating false for a node without a key of its own, which never signs a consensus message */
    record Parts(
            Storage storage,
            RunningChain chain,
            PendingVotes votes,
            EvidenceTable evidence,
            PrivateKey key,
            boolean validating,
            PeerSettings peers,
            Predicate<Address> allowedPeers,
            BigInteger minimumGasPrice,
            OptionalLong targetGasLimit,
            InstantSource clock) {}

    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int SHARED_FROM = 256;
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Parts parts;
    private final ActorSystem<?> system;
    private final Executor chores;
    private final Watch watch;
    private final KeyNotices keyNotices;
    private final TransactionPool pool;
    private final ActorRef<HeightSupervisor.Command> supervisor;
    private final CompletableFuture<PeerNetwork> network = new CompletableFuture<>();
    private final Warnings warnings = new Warnings(ActorTree.class);
    private volatile ChainTip tip;

    ActorTree(ActorContext<?> context, Parts parts) {
        this.parts = parts;
        this.system = context.getSystem();
        this.tip = parts.chain().reader().tip();
        Workers workers = parts.storage().workers();
        RunningChain chain = parts.chain();
        BlockProcessor.warnOfHeap(Runtime.getRuntime().maxMemory()).ifPresent(context.getLog()::warn);
        this.watch = new Watch(parts.key().address(), tip, parts.clock());
        Logger log = LoggerFactory.getLogger(KeyNotices.class);
        this.keyNotices = new KeyNotices(
                parts.validating() ? Optional.of(parts.key()) : Optional.empty(),
                (level, line) -> log.atLevel(level).log(line));
        this.chores = workers.pool("chores", 1, 256);
        PoolLog poolLog = new PoolLog();
        this.pool = new TransactionPool(
                context.spawn(
                        Pool.create(parts.clock(), transactions -> network().gossip(transactions), poolLog), "pool"),
                system,
                chain.reader(),
                chain.senders(),
                parts.minimumGasPrice(),
                new Templates(parts.clock(), parts.targetGasLimit()),
                workers.pool("recovery", CORES, 4096),
                poolLog);
        Validator validator = new Validator(
                parts.key(),
                parts.storage().signingLog(),
                new NodeLedger(
                        chain.processor(),
                        chain::append,
                        pool,
                        parts.votes(),
                        parts.key().address(),
                        new BlockSizer(System::nanoTime),
                        new UnsharedTarget(),
                        workers.pool("blocks", 1, 64),
                        parts.clock()),
                new ToValidators(),
                proof -> {
                    watch.equivocated(proof.first().signer());
                    chore("Storing evidence", () -> parts.evidence().add(proof));
                },
                watch,
                workers.pool("bls", CORES, 4096),
                parts.clock());
        this.supervisor = context.spawn(HeightSupervisor.create(validator), "heights");
        chain.lostBlocks().onFloor(number -> supervisor.tell(new HeightSupervisor.ChainReached(number)));
        chain.lostBlocks().onProven(watch::refusedFinal);
        Runnable workArrived = () -> supervisor.tell(new HeightSupervisor.WorkArrived());
        parts.votes().onProposed(workArrived);
        pool.onTaken(taken -> {
            if (!taken.isEmpty()) {
                workArrived.run();
            }
        });
    }

    /** Opens the node to its peers. */
    void connect(ActorContext<?> context) {
        Workers workers = parts.storage().workers();
        PeerNetwork.Threads threads = new PeerNetwork.Threads(
                workers.pool("frames", 1, 8192),
                workers.pool("large-frames", CORES, 1024),
                workers.pool("own-frames", 1, 64),
                workers.pool("transaction-frames", 1, 1024),
                workers.pool("serving", 2, 1024),
                workers.pool("sync", 2, 64),
                workers.pool("cluster", 1, 4));
        Identity identity = new Identity(
                parts.key(), parts.storage().genesis().block().hash(), parts.allowedPeers(), parts.clock());
        network.complete(new PeerNetwork(context, parts.peers(), identity, this, threads, parts.clock(), tip));
        announce(tip);
    }

    /** The pool hears first, so that the next block is not offered the last one's transactions. */
    void advanced(ChainTip head, List<IbftBlock> blocks) {
        ValidatorSet before = tip.tally().validators();
        tip = head;
        blocks.forEach(pool::finalised);
        if (!before.equals(head.tally().validators())) {
            chore(
                    "Ending votes",
                    () -> parts.votes().settle(before, head.tally().validators()));
        }
        // Before the next instance starts, and reports on a height of its own.
        watch.advanced(head, blocks);
        announce(head);
    }

    private void announce(ChainTip head) {
        supervisor.tell(new HeightSupervisor.NewTip(head));
        network().advanced(head);
        keyNotices.advanced(head);
    }

    PeerNetwork network() {
        return network.join();
    }

    /** Once the node is connected. */
    Health newHealth() {
        Health.Sources sources = new Health.Sources(
                parts.key().address(),
                parts.chain().reader(),
                network()::peers,
                network()::unreached,
                network()::syncState,
                this::consensus,
                pool::counts,
                parts.evidence()::all,
                parts.clock());
        return new Health(sources, watch, parts.storage().troubles(), () -> System.nanoTime() / 1_000_000);
    }

    Watch watch() {
        return watch;
    }

    TransactionPool pool() {
        return pool;
    }

    CompletionStage<Optional<Progress>> consensus() {
        return AskPattern.ask(supervisor, HeightSupervisor.Inspect::new, PATIENCE, system.scheduler());
    }

    @Override
    public ChainTip tip() {
        return tip;
    }

    @Override
    public Optional<byte[]> encodedBlock(long number) {
        return parts.chain().reader().encodedBlock(number);
    }

    @Override
    public CompletionStage<?> receive(Message message) {
        watch.heard(message);
        return parts.validating()
                ? withOwnTransactions(message)
                        .thenAccept(shared -> supervisor.tell(new HeightSupervisor.Received(shared)))
                : CompletableFuture.completedFuture(null);
    }

    /** A second copy of a large block's transactions would double what the collector has to move. */
    private CompletionStage<Message> withOwnTransactions(Message message) {
        if (message instanceof Message.Proposal proposal
                && proposal.block().transactions().size() >= SHARED_FROM) {
            IbftBlock block = proposal.block();
            return pool.share(block.transactions())
                    .thenApply(own -> new Message.Proposal(
                            proposal.signed(),
                            new IbftBlock(block.header(), own, block.listsWithdrawals()),
                            proposal.certificate()));
        }
        return CompletableFuture.completedFuture(message);
    }

    @Override
    public CompletionStage<?> receive(List<Transaction> transactions) {
        return pool.receiveGossip(transactions);
    }

    @Override
    public CompletionStage<Optional<String>> append(List<IbftBlock> blocks) {
        return parts.chain().append(blocks).thenApply(Chain.Appended::refusal);
    }

    @Override
    public boolean databaseWentBack() {
        return parts.chain().wentBack();
    }

    @Override
    public void caughtUp() {
        if (parts.validating()) {
            supervisor.tell(new HeightSupervisor.CaughtUp());
        }
    }

    @Override
    public void twin(Optional<URI> url) {
        if (parts.validating()) {
            supervisor.tell(new HeightSupervisor.Twin(url.isPresent()));
            watch.twin(url);
        } else {
            url.ifPresent(
                    other -> warnings.warn(
                            "twin",
                            () -> "The node at " + other
                                    + " runs on a copy of this one's data folder, and peers take the two for one. Delete peer.key from one folder, and restart that node"));
        }
    }

    @Override
    public void pubSubRestarted() {
        watch.pubSubRestarted();
    }

    /** Database work that consensus does not wait for, and must not fail for. */
    private void chore(String name, Runnable task) {
        Workers.logged(name, () -> chores.execute(Workers.logged(name, task))).run();
    }

    /** The validator's way to the others. The watch hears what it says, as it hears the peers. */
    private final class ToValidators implements Network {
        @Override
        public void multicast(Message message, boolean again) {
            watch.heard(message);
            network().multicast(message, again);
        }

        @Override
        public void send(Address validator, Message message, boolean again) {
            watch.heard(message);
            network().send(validator, message, again);
        }
    }
}
