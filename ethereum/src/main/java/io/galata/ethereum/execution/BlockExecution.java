package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TransactionValidator.reject;

import io.galata.ethereum.block.Bloom;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Evm;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.evm.Substate;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.Journal;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.Trie;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Executes one block, a transaction at a time. It is the one path that builds, checks and imports: a builder skips a
 * rejected transaction, and for anyone else it makes the block invalid.
 */
public final class BlockExecution {
    /** Once its transactions have retained this much, a block takes no more of them, whatever gas is left. */
    private static final long RETAINED_BYTES_LIMIT = 512L << 20;

    private final Rules rules;
    private final BlockContext block;
    private final WorldState state;
    private final Checkpoint checkpoint;
    private final long heapAllowed;
    private final TransactionProcessor processor;
    private final List<Transaction> transactions = new ArrayList<>();
    private final List<Receipt> receipts = new ArrayList<>();
    private long gasUsed;
    private long blobGasUsed;
    private long retainedBytes;
    private long heapTaken;

    /** The state is that of the parent block, and is changed in place. */
    public BlockExecution(Rules rules, BlockContext block, WorldState state) {
        this(rules, block, state, Allowance.UNLIMITED);
    }

    public BlockExecution(Rules rules, BlockContext block, WorldState state, Allowance allowance) {
        this.checkpoint = allowance.checkpoint();
        this.heapAllowed = allowance.heapBytes();
        this.rules = rules;
        this.block = block;
        this.state = state;
        this.processor = new TransactionProcessor(rules, block, state);
    }

    /** Adds the transaction to the block, unless it is rejected, which leaves no trace. */
    public Optional<Rejection> apply(Transaction transaction) {
        return apply(transaction, () -> false);
    }

    /** While code runs, {@code interrupted} is asked at each call, every 100,000 gas and within long operations. */
    public Optional<Rejection> apply(Transaction transaction, BooleanSupplier interrupted) {
        return trace(transaction, Tracer.NONE, interrupted) instanceof Rejection rejection
                ? Optional.of(rejection)
                : Optional.empty();
    }

    /** As {@link #apply}, under a tracer and with the whole result. */
    public TransactionResult trace(Transaction transaction, Tracer tracer, BooleanSupplier interrupted) {
        checkpoint.pass();
        TransactionBody body = transaction.body();
        long loadedBefore = state.loadedBytes();
        Optional<Rejection> rejection = TransactionValidator.check(transaction, rules)
                .or(() -> processor.checkSender(transaction.sender().orElseThrow(), body))
                .or(() -> checkRoom(body))
                .or(() -> processor.checkPayment(transaction.sender().orElseThrow(), body));
        if (rejection.isPresent()) {
            return rejection.get();
        }
        Journal journal = state.journal();
        int start = journal.mark();
        long heapBefore = heapTaken + state.loadedBytes() - loadedBefore;
        Substate substate = new Substate(rules, state, heapAllowed - heapBefore);
        Executed executed = processor.process(
                transaction.sender().orElseThrow(), body, substate, tracer, afterCheckpoint(interrupted));
        long heapAfter = heapBefore + substate.heapRetained();
        if (executed.status() == Status.INTERRUPTED) {
            return undo(start, new Rejection(Reason.INTERRUPTED, executed.cause()));
        }
        if (executed.status() == Status.HEAP_EXCEEDED || heapAfter > heapAllowed) {
            String detail = "with it the block needs more than the %d MiB of heap that this node allows one";
            return undo(start, new Rejection(Reason.HEAP_LIMIT, detail.formatted(heapAllowed >> 20)));
        }
        journal.forget();
        heapTaken = heapAfter;
        gasUsed += executed.gasUsed();
        blobGasUsed += body.blobGas();
        retainedBytes += substate.retainedBytes();
        Hash root = rules.has(Feature.RECEIPT_STATUS) ? null : state.root(checkpoint);
        transactions.add(transaction);
        receipts.add(new Receipt(body.type(), executed.succeeded(), root, gasUsed, executed.logs()));
        return executed;
    }

    public long gasUsed() {
        return gasUsed;
    }

    /** An estimate of the heap that the transactions so far take, until their block is stored. */
    public long heapTaken() {
        return heapTaken;
    }

    public long blobGasUsed() {
        return blobGasUsed;
    }

    /** Pays a reward, in wei. Zero touches no account, as on Besu's IBFT chains. */
    public void credit(Address address, BigInteger amount) {
        if (amount.signum() > 0) {
            creditAndTouch(address, amount);
        }
    }

    /** Pays as Ethereum does a reward or a withdrawal, in wei: even zero touches the account (EIP-161). */
    public void creditAndTouch(Address address, BigInteger amount) {
        Substate substate = new Substate(rules, state);
        substate.credit(address, amount);
        substate.settle();
    }

    public ExecutedBody finish() {
        List<Bytes> blooms = new ArrayList<>();
        Function<Receipt, byte[]> encoder = receipt -> {
            Bytes bloom = Bloom.of(receipt.logs(), checkpoint);
            if (!receipt.logs().isEmpty()) {
                blooms.add(bloom);
            }
            return receipt.encode(bloom, checkpoint);
        };
        Hash receiptsRoot = Trie.rootOfList(receipts, encoder, checkpoint);
        return new ExecutedBody(
                List.copyOf(transactions),
                List.copyOf(receipts),
                receiptsRoot,
                Bloom.union(blooms),
                gasUsed,
                state.commit(block.number(), checkpoint));
    }

    Rules rules() {
        return rules;
    }

    List<Receipt> receipts() {
        return Collections.unmodifiableList(receipts);
    }

    /** Runs a message outside any transaction: no fee, no nonce, no receipt. Empty if its target has no code. */
    Optional<Outcome> systemCall(Message message) {
        if (state.code(message.target()).size() == 0) {
            return Optional.empty();
        }
        Substate substate = new Substate(rules, state);
        Outcome outcome = new Evm(
                        rules,
                        processor.environment(message.caller(), block.baseFee(), List.of()),
                        substate,
                        Tracer.NONE,
                        afterCheckpoint(() -> false))
                .execute(message);
        substate.settle();
        state.journal().forget();
        return Optional.of(outcome);
    }

    /** Wherever one transaction can be interrupted, the whole block can be given up. */
    private BooleanSupplier afterCheckpoint(BooleanSupplier interrupted) {
        return () -> {
            checkpoint.pass();
            return interrupted.getAsBoolean();
        };
    }

    private Rejection undo(int mark, Rejection why) {
        state.journal().rollBack(mark);
        state.journal().forget();
        return why;
    }

    private Optional<Rejection> checkRoom(TransactionBody body) {
        long gasLeft = block.gasLimit() - gasUsed;
        if (body.gasLimit() < 0 || Long.compareUnsigned(body.gasLimit(), gasLeft) > 0) {
            return reject(
                    Reason.BLOCK_GAS_LIMIT,
                    "gas limit %s is above the %d left in the block",
                    Long.toUnsignedString(body.gasLimit()),
                    gasLeft);
        }
        if (blobGasUsed + body.blobGas() > rules.blobs().max() * TransactionBody.GAS_PER_BLOB) {
            return reject(
                    Reason.BLOCK_GAS_LIMIT,
                    "a block holds at most %d blobs",
                    rules.blobs().max());
        }
        if (retainedBytes >= RETAINED_BYTES_LIMIT) {
            return reject(
                    Reason.BLOCK_GAS_LIMIT,
                    "the block's transactions already take the %d MiB that the node allows",
                    RETAINED_BYTES_LIMIT >> 20);
        }
        return Optional.empty();
    }
}
