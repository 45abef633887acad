package io.galata.chain.pool;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The transactions that wait for a block, by sender and nonce. It reads no clock and no state. */
final class PendingTransactions {
    static final int MAX_NONCES_AHEAD = 16_384;
    static final Duration LIFETIME = Duration.ofHours(3);

    private static final int REMEMBERED = 50_000;
    private static final BigInteger ELEVEN = BigInteger.valueOf(11);

    /** @param local whether it came by this node's RPC, which makes this node the one to gossip it again */
    private record Entry(Transaction transaction, Address sender, Instant arrived, long order, boolean local) {
        long nonce() {
            return transaction.body().nonce();
        }

        Drop drop(Drop.Reason reason, String detail) {
            return new Drop(transaction, local, reason, detail);
        }
    }

    private static final class SenderQueue {
        /** One copy, for all its transactions. */
        final Address sender;

        final NavigableMap<Long, Entry> byNonce = new TreeMap<>();
        long accountNonce;

        /** The first nonce from the account's on that is missing here. */
        long pendingNonce;

        /** Whether a block has taken one of its transactions since the last look for overdue ones. */
        boolean served;

        SenderQueue(Address sender, long accountNonce) {
            this.sender = sender;
            this.accountNonce = accountNonce;
            this.pendingNonce = accountNonce;
        }

        Collection<Entry> executable() {
            return byNonce.subMap(accountNonce, pendingNonce).values();
        }

        void closeGap() {
            pendingNonce = Math.max(pendingNonce, accountNonce);
            while (byNonce.containsKey(pendingNonce)) {
                pendingNonce++;
            }
        }
    }

    private final int maxCount;
    private final long maxBytes;
    private final Consumer<Drop> dropped;
    private final Map<Address, SenderQueue> queues = new HashMap<>();

    /** In order of arrival. */
    private final Map<Hash, Entry> byHash = new LinkedHashMap<>();

    /** A candidate may have been checked against a head that the pool has since left behind. */
    private final Cache<Address, Long> recentNonces = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(REMEMBERED)
            .build();

    /** Gossip must not bring these back. A client may, as the proposer that gave up may just have been busy. */
    private final Cache<Hash, Boolean> tooSlow =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(1024).build();

    /** Those whose nonce the chain has passed since the last {@link #takePassed}. Nearly all are in a block. */
    private List<Entry> passed = new ArrayList<>();

    private long bytes;
    private long arrivals;

    /** The order of the last one that was gossiped again, if others were left waiting. */
    private long regossiped = -1;

    PendingTransactions(int maxCount, long maxBytes, Consumer<Drop> dropped) {
        this.dropped = dropped;
        this.maxCount = maxCount;
        this.maxBytes = maxBytes;
    }

    Optional<Refusal> add(Candidate candidate, boolean local, Instant now) {
        Transaction transaction = candidate.transaction();
        advance(candidate.sender(), candidate.accountNonce());
        SenderQueue queue = queues.get(candidate.sender());
        if (queue == null) {
            queue = new SenderQueue(
                    candidate.sender(), Math.max(candidate.accountNonce(), recentNonce(candidate.sender())));
        }
        Optional<Refusal> refusal = !local && tooSlow.getIfPresent(transaction.hash()) != null
                ? Optional.of(Refusal.Policy.TOO_SLOW)
                : refuse(candidate, local, queue);
        if (refusal.isEmpty()) {
            transaction.rememberSender(queue.sender);
            Entry entry = new Entry(transaction, queue.sender, now, arrivals++, local);
            Entry replaced = queue.byNonce.put(entry.nonce(), entry);
            if (replaced != null) {
                forget(replaced);
                dropped.accept(replaced.drop(Drop.Reason.REPLACED, "it was replaced by " + transaction.hash()));
            }
            queue.closeGap();
            queues.put(entry.sender(), queue);
            byHash.put(transaction.hash(), entry);
            bytes += transaction.encoded().length;
        }
        return refusal;
    }

    private Optional<Refusal> refuse(Candidate candidate, boolean local, SenderQueue queue) {
        Transaction transaction = candidate.transaction();
        long nonce = transaction.body().nonce();
        if (byHash.containsKey(transaction.hash())) {
            return Optional.of(Refusal.Policy.KNOWN);
        }
        if (nonce >= 0 && nonce < queue.accountNonce) {
            return Optional.of(new Refusal.Invalid(
                    Rejection.Reason.NONCE_TOO_LOW,
                    "nonce " + nonce + " is below the sender's, " + queue.accountNonce));
        }
        if (nonce < 0 || nonce - queue.accountNonce >= MAX_NONCES_AHEAD) {
            return Optional.of(Refusal.Policy.NONCE_TOO_DISTANT);
        }
        Entry rival = queue.byNonce.get(nonce);
        if (rival != null && !outbids(transaction.body(), rival.transaction().body())) {
            return Optional.of(Refusal.Policy.REPLACEMENT_UNDERPRICED);
        }
        int moreBytes = transaction.encoded().length
                - (rival == null ? 0 : rival.transaction().encoded().length);
        int eighths = eighthsOpenTo(candidate, local, queue);
        boolean fits = (rival != null || 8L * (byHash.size() + 1) <= (long) eighths * maxCount)
                && (moreBytes <= 0 || 8 * (bytes + moreBytes) <= eighths * maxBytes);
        return fits ? Optional.empty() : Optional.of(Refusal.Policy.FULL);
    }

    /**
     * Those that cannot run yet may fill half the pool and long queues three quarters, so any sender's next finds room.
     * Gossip may go a little further, so that it is the client who is refused, and not a peer that has said yes.
     */
    private static int eighthsOpenTo(Candidate candidate, boolean local, SenderQueue queue) {
        long nonce = candidate.transaction().body().nonce();
        if (nonce > queue.pendingNonce || !candidate.meetsBaseFee()) {
            return 4;
        }
        return nonce == queue.accountNonce ? 8 : local ? 6 : 7;
    }

    /** Ten percent of nothing is nothing, so on a free chain any replacement is taken. */
    private static boolean outbids(TransactionBody offer, TransactionBody held) {
        return Stream.<Function<TransactionBody, BigInteger>>of(
                        TransactionBody::maxFeePerGas, TransactionBody::maxPriorityFeePerGas)
                .allMatch(fee -> fee.apply(offer)
                                .multiply(BigInteger.TEN)
                                .compareTo(fee.apply(held).multiply(ELEVEN))
                        >= 0);
    }

    /** The sender's nonce on chain has reached this one. */
    void finalised(Address sender, long accountNonce) {
        recentNonces.put(sender, Math.max(accountNonce, recentNonce(sender)));
        advance(sender, accountNonce);
    }

    /**
     * Those whose nonce the chain has passed, but for the transactions of this block. Any of them may yet be in another
     * block, of which the pool has not heard.
     */
    List<Drop> takePassed(List<Transaction> block) {
        if (passed.isEmpty()) {
            return List.of();
        }
        Set<Hash> included = new HashSet<>(2 * block.size());
        block.forEach(transaction -> included.add(transaction.hash()));
        List<Entry> taken = passed;
        passed = new ArrayList<>();
        return taken.stream()
                .filter(entry -> !included.contains(entry.transaction().hash()))
                .map(entry -> entry.drop(
                        Drop.Reason.NONCE_USED,
                        "another transaction or an authorization used nonce " + entry.nonce() + " of "
                                + entry.sender()))
                .toList();
    }

    void evict(Transaction transaction, Rejection rejection) {
        Rejection.Reason reason = rejection.reason();
        Entry entry = byHash.get(transaction.hash());
        if (reason == Rejection.Reason.INTERRUPTED || reason == Rejection.Reason.HEAP_LIMIT) {
            tooSlow.put(transaction.hash(), true);
        }
        if (entry != null && reason == Rejection.Reason.NONCE_TOO_LOW) {
            finalised(entry.sender(), entry.nonce() + 1);
        } else if (entry != null) {
            remove(entry);
            dropped.accept(Drop.unfit(entry.transaction(), entry.local(), rejection));
        }
    }

    void expire(Instant now) {
        List<Entry> old = byHash.values().stream()
                .takeWhile(entry -> entry.arrived().plus(LIFETIME).isBefore(now))
                .toList();
        // All are described first, as each removal opens a gap.
        for (Entry entry : old) {
            long missing = pendingNonce(entry.sender());
            String wait = entry.nonce() > missing ? "for nonce " + missing + " of " + entry.sender() : "for a block";
            dropped.accept(entry.drop(
                    Drop.Reason.EXPIRED, "it waited " + LIFETIME.toHours() + " hours (a fixed limit) " + wait));
        }
        old.forEach(this::remove);
    }

    /** One from each sender in turn, starting with the one that has waited longest: the paper's Liveness needs fairness. */
    List<Transaction> select(BigInteger baseFee, int byteLimit, int countLimit) {
        Deque<Iterator<Entry>> turns = queues.values().stream()
                .filter(queue -> queue.pendingNonce > queue.accountNonce)
                .sorted(Comparator.comparingLong(
                        queue -> queue.byNonce.firstEntry().getValue().order()))
                .map(queue -> queue.executable().iterator())
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<Transaction> selected = new ArrayList<>();
        long room = byteLimit;
        for (Iterator<Entry> sender = turns.poll();
                sender != null && selected.size() < countLimit;
                sender = turns.poll()) {
            Transaction next = sender.next().transaction();
            if (next.encoded().length <= room && next.body().maxFeePerGas().compareTo(baseFee) >= 0) {
                room -= next.encoded().length;
                selected.add(next);
                if (sender.hasNext()) {
                    turns.add(sender);
                }
            }
        }
        return selected;
    }

    /**
     * Local transactions that could run, and have waited since before {@code cutoff}. If they are many they take turns.
     * A sender whose queue is moving is only waiting for room in a block.
     */
    List<Transaction> overdue(Instant cutoff, int byteLimit) {
        Set<Address> stuck = new HashSet<>();
        queues.forEach((sender, queue) -> {
            if (!queue.served) {
                stuck.add(sender);
            }
            queue.served = false;
        });
        List<Transaction> overdue = new ArrayList<>();
        long room = byteLimit;
        for (Entry entry : byHash.values()) {
            if (entry.arrived().isAfter(cutoff)) {
                break;
            }
            if (entry.local()
                    && entry.order() > regossiped
                    && stuck.contains(entry.sender())
                    && entry.nonce() < pendingNonce(entry.sender())) {
                if (room <= 0) {
                    regossiped = entry.order() - 1;
                    return overdue;
                }
                overdue.add(entry.transaction());
                room -= entry.transaction().encoded().length;
            }
        }
        regossiped = -1;
        return overdue;
    }

    /** The nonce after the sender's gapless run here, or 0 if the pool knows nothing of the sender. */
    long pendingNonce(Address sender) {
        SenderQueue queue = queues.get(sender);
        return queue == null ? recentNonce(sender) : queue.pendingNonce;
    }

    PoolContent content(Predicate<Address> wanted) {
        List<Transaction> pending = new ArrayList<>();
        List<Transaction> queued = new ArrayList<>();
        queues.forEach((sender, queue) -> {
            if (wanted.test(sender)) {
                queue.byNonce.forEach(
                        (nonce, entry) -> (nonce < queue.pendingNonce ? pending : queued).add(entry.transaction()));
            }
        });
        return new PoolContent(pending, queued);
    }

    int size() {
        return byHash.size();
    }

    PoolContent.Counts counts() {
        int pending = queues.values().stream()
                .mapToInt(queue -> (int) (queue.pendingNonce - queue.accountNonce))
                .sum();
        return new PoolContent.Counts(pending, byHash.size() - pending);
    }

    List<Transaction> local() {
        return byHash.values().stream()
                .filter(Entry::local)
                .map(Entry::transaction)
                .toList();
    }

    Optional<Transaction> find(Hash hash) {
        return Optional.ofNullable(byHash.get(hash)).map(Entry::transaction);
    }

    private void advance(Address sender, long accountNonce) {
        SenderQueue queue = queues.get(sender);
        if (queue != null && accountNonce > queue.accountNonce) {
            Map<Long, Entry> spent = queue.byNonce.headMap(accountNonce);
            for (Entry entry : spent.values()) {
                forget(entry);
                passed.add(entry);
            }
            spent.clear();
            queue.accountNonce = accountNonce;
            queue.served = true;
            queue.closeGap();
            if (queue.byNonce.isEmpty()) {
                queues.remove(sender);
            }
        }
    }

    private void remove(Entry entry) {
        SenderQueue queue = requireNonNull(queues.get(entry.sender()));
        queue.byNonce.remove(entry.nonce());
        queue.pendingNonce = Math.min(queue.pendingNonce, entry.nonce());
        forget(entry);
        if (queue.byNonce.isEmpty()) {
            queues.remove(entry.sender());
        }
    }

    private void forget(Entry entry) {
        byHash.remove(entry.transaction().hash());
        bytes -= entry.transaction().encoded().length;
    }

    private long recentNonce(Address sender) {
        return Objects.requireNonNullElse(recentNonces.getIfPresent(sender), 0L);
    }
}
