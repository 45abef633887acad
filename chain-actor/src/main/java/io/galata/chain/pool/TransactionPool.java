package io.galata.chain.pool;

import io.galata.chain.block.Senders;
import io.galata.chain.block.Templates;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.pekko.Done;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.slf4j.LoggerFactory;

/**
 * The way into the {@link Pool} actor. Signatures are recovered on the way: those of a batch in parallel, and a lone one
 * on the thread that brings it.
 */
public final class TransactionPool {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int CHUNK = 64;

    /** Bounds both the executor's queue and the actor's mailbox. */
    static final int MAX_BYTES_ON_THE_WAY = 16 << 20;

    private final ActorRef<Pool.Command> pool;
    private final ActorSystem<?> system;
    private final Admission admission;
    private final ChainReader chain;
    private final PoolLog log;
    private final Executor recovery;
    private final Semaphore room = new Semaphore(MAX_BYTES_ON_THE_WAY);
    private final List<Consumer<List<Transaction>>> listeners = new CopyOnWriteArrayList<>();

    private CompletableFuture<Done> lastOffered = CompletableFuture.completedFuture(Done.done());

    /** @param log the one that the actor was made with */
    public TransactionPool(
            ActorRef<Pool.Command> pool,
            ActorSystem<?> system,
            ChainReader chain,
            Senders senders,
            BigInteger minimumGasPrice,
            Templates templates,
            Executor recovery,
            PoolLog log) {
        this.chain = chain;
        this.log = log;
        this.pool = pool;
        this.system = system;
        this.admission = new Admission(chain, senders, minimumGasPrice, templates);
        this.recovery = recovery;
    }

    /** Takes a client's transactions, in order. The answer has one entry for each: empty if it was taken. */
    public CompletionStage<List<Optional<Refusal>>> submit(List<Transaction> transactions) {
        return add(transactions, true).thenApply(refusals -> noteLimits(transactions, true, refusals));
    }

    public CompletionStage<?> receiveGossip(List<Transaction> transactions) {
        return add(transactions, false).thenApply(refusals -> noteLimits(transactions, false, refusals));
    }

    /** Takes back what clients sent before a restart, and waits for it. What is refused now has been dropped. */
    public void restore(List<Transaction> transactions) {
        List<Optional<Refusal>> refusals =
                add(transactions, true).toCompletableFuture().join();
        for (int i = 0; i < refusals.size(); i++) {
            Transaction transaction = transactions.get(i);
            refusals.get(i)
                    .filter(refusal -> refusal != Refusal.Policy.KNOWN)
                    .map(refusal -> new Drop(
                            transaction, true, Drop.Reason.NOT_RESTORED, "after a restart, " + refusal.detail()))
                    .ifPresent(this::dropUnlessFinal);
        }
    }

    public PoolLog log() {
        return log;
    }

    /** The nonce after the sender's gapless run in the pool. The account's own may be higher. */
    public CompletionStage<Long> pendingNonce(Address sender) {
        return query(pending -> pending.pendingNonce(sender));
    }

    public CompletionStage<Optional<Transaction>> find(Hash hash) {
        return query(pending -> pending.find(hash));
    }

    /** The same transactions, with the pool's own object for each that it has: that one knows its sender already. */
    public CompletionStage<List<Transaction>> share(List<Transaction> transactions) {
        List<Hash> hashes = transactions.stream().map(Transaction::hash).toList();
        return query(pending -> IntStream.range(0, hashes.size())
                .mapToObj(i -> pending.find(hashes.get(i)).orElse(transactions.get(i)))
                .toList());
    }

    /** Those that came by this node's RPC, oldest first: what an orderly restart must submit again. */
    public CompletionStage<List<Transaction>> local() {
        return query(PendingTransactions::local);
    }

    public CompletionStage<PoolContent> content(Predicate<Address> senders) {
        return query(pending -> pending.content(senders));
    }

    public CompletionStage<PoolContent.Counts> counts() {
        return query(PendingTransactions::counts);
    }

    /** Adds one who hears of each transaction that the pool takes, from a client or a peer. It must not block. */
    public void onTaken(Consumer<List<Transaction>> listener) {
        listeners.add(listener);
    }

    public BigInteger minimumGasPrice() {
        return admission.minimumGasPrice();
    }

    /** What transactions are admitted for. */
    public Templates templates() {
        return admission.templates();
    }

    /** What a proposer should try, in order. */
    public CompletionStage<List<Transaction>> select(BigInteger baseFee, int byteLimit, int countLimit) {
        return query(pending -> pending.select(baseFee, byteLimit, countLimit));
    }

    public void evict(Map<Transaction, Rejection> unfit) {
        if (!unfit.isEmpty()) {
            pool.tell(new Pool.Evict(unfit, this::passed));
        }
    }

    /** The block must be in the store, and its transactions know their senders. */
    public void finalised(IbftBlock block) {
        Map<Address, Long> nonces = new HashMap<>();
        boolean authorizes = false;
        for (Transaction transaction : block.transactions()) {
            nonces.put(transaction.sender().orElseThrow(), transaction.body().nonce() + 1);
            authorizes |= !transaction.body().authorizations().isEmpty();
        }
        pool.tell(new Pool.Finalised(nonces, block.transactions(), this::passed));
        if (authorizes) {
            try {
                recovery.execute(
                        () -> pool.tell(new Pool.Finalised(admission.authorityNonces(block), List.of(), this::passed)));
            } catch (RejectedExecutionException overloaded) {
                LoggerFactory.getLogger(TransactionPool.class)
                        .warn(
                                "Too busy to follow the authorizations of {}; their accounts may have to send again",
                                block);
            }
        }
    }

    /** Only the store knows whether these are in a block, and the actor that calls this must not read it. */
    private void passed(List<Drop> drops) {
        if (drops.isEmpty()) {
            return;
        }
        try {
            recovery.execute(() -> drops.forEach(this::dropUnlessFinal));
        } catch (RejectedExecutionException overloaded) {
            drops.forEach(this::dropUnchecked);
        }
    }

    private void dropUnlessFinal(Drop drop) {
        try {
            if (chain.find(drop.transaction().hash()).isEmpty()) {
                log.dropped(drop);
            }
        } catch (StoreException e) {
            dropUnchecked(drop);
        }
    }

    private void dropUnchecked(Drop drop) {
        String detail = drop.detail() + "; or it is in a block, which this node could not look up just now";
        log.dropped(new Drop(drop.transaction(), drop.local(), drop.reason(), detail));
    }

    /** A peer is not told of a refusal, and a client is told some in Besu's words, which name no setting. */
    private List<Optional<Refusal>> noteLimits(
            List<Transaction> transactions, boolean local, List<Optional<Refusal>> refusals) {
        for (int i = 0; i < refusals.size(); i++) {
            Refusal refusal = refusals.get(i).orElse(null);
            if (refusal != null) {
                Transaction transaction = transactions.get(i);
                Limit.of(refusal).ifPresent(limit -> log.refused(transaction, local, limit, refusal::detail));
            }
        }
        return refusals;
    }

    private CompletionStage<List<Optional<Refusal>>> add(List<Transaction> transactions, boolean local) {
        List<Optional<Refusal>> full = Collections.nCopies(transactions.size(), Optional.of(Refusal.Policy.BUSY));
        int bytes = transactions.stream()
                .mapToInt(transaction -> transaction.encoded().length)
                .sum();
        if (!room.tryAcquire(bytes)) {
            return CompletableFuture.completedFuture(full);
        }
        // One signature takes less time to recover than another thread takes to wake.
        Executor checker = transactions.size() == 1 ? Runnable::run : recovery;
        List<CompletableFuture<List<Admission.Verdict>>> chunks = new ArrayList<>();
        try {
            for (int from = 0; from < transactions.size(); from += CHUNK) {
                List<Transaction> chunk = transactions.subList(from, Math.min(from + CHUNK, transactions.size()));
                chunks.add(CompletableFuture.supplyAsync(() -> admission.check(chunk), checker));
            }
        } catch (RejectedExecutionException overloaded) {
            room.release(bytes);
            return CompletableFuture.completedFuture(full);
        }
        CompletableFuture<List<Admission.Verdict>> checked = CompletableFuture.allOf(
                        chunks.toArray(CompletableFuture<?>[]::new))
                .thenApply(done ->
                        chunks.stream().flatMap(chunk -> chunk.join().stream()).toList());
        return offerInTurn(checked, local)
                .whenComplete((answer, failure) -> room.release(bytes))
                .thenApply(refusals -> announce(transactions, refusals));
    }

    /** A batch that overtook another would seem to follow a gap, and a pool that is half full would refuse it. */
    private synchronized CompletionStage<List<Optional<Refusal>>> offerInTurn(
            CompletableFuture<List<Admission.Verdict>> checked, boolean local) {
        CompletableFuture<CompletionStage<List<Optional<Refusal>>>> offered = lastOffered.thenCombine(
                checked, (earlier, verdicts) -> ask(replyTo -> new Pool.Add(verdicts, local, replyTo)));
        lastOffered = offered.handle((answer, failure) -> Done.done());
        return offered.thenCompose(Function.identity());
    }

    private List<Optional<Refusal>> announce(List<Transaction> transactions, List<Optional<Refusal>> refusals) {
        List<Transaction> taken = IntStream.range(0, refusals.size())
                .filter(i -> refusals.get(i).isEmpty())
                .mapToObj(transactions::get)
                .toList();
        listeners.forEach(listener -> listener.accept(taken));
        return refusals;
    }

    private <T> CompletionStage<T> query(Function<PendingTransactions, T> read) {
        return this.<T>ask(replyTo -> new Pool.Query<>(read, replyTo));
    }

    private <T> CompletionStage<T> ask(Function<ActorRef<T>, Pool.Command> request) {
        return AskPattern.<Pool.Command, T>ask(pool, request::apply, PATIENCE, system.scheduler());
    }
}
