package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TestChain.CHAIN_ID;
import static io.galata.ethereum.execution.TestChain.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.SharedData;
import io.galata.ethereum.block.Block;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.Trie;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Prints transactions per second of one thread's CPU time. It runs only when named: see docs/evm.md. */
class ExecutionBenchmark {
    private static final int ACCOUNTS = 100_000;
    private static final int SENDERS = 1000;
    private static final int BLOCK_SIZE = 2000;
    private static final int BLOCKS = 60;
    private static final String TRANSFER = "a9059cbb";
    private static final Address TOKEN = ContractAddress.of(account(0), 0);
    private static final Signature ANY_SIGNATURE = KEY.sign(Hash.ZERO);

    private final Map<Hash, byte[]> store = new HashMap<>();
    private final Map<Address, Long> nonces = new HashMap<>();
    private final Random random = new Random(1);
    private Hash root = Trie.EMPTY_ROOT;

    /** Signatures are recovered before execution and on other threads, so they are left out here. */
    private record KnownSender(Address address) implements Signer {
        @Override
        public Signature sign(Hash hash) {
            return ANY_SIGNATURE;
        }
    }

    @Test
    void transfers() throws IOException {
        WorldState genesis = new WorldState(store::get, root);
        IntStream.range(0, ACCOUNTS).forEach(i -> genesis.setBalance(account(i), BigInteger.TEN.pow(24)));
        keep(genesis.commit());
        execute(List.of(transaction(account(0), null, 0, tokenInitCode())));
        execute(IntStream.range(0, ACCOUNTS)
                .mapToObj(i -> tokenTransfer(account(0), account(i), 1000))
                .toList());

        measure("plain", sender -> transaction(sender, account(random.nextInt(ACCOUNTS)), 1, Bytes.EMPTY));
        measure("ERC-20", sender -> tokenTransfer(sender, account(random.nextInt(ACCOUNTS)), 1));
    }

    private void measure(String name, Function<Address, Transaction> transfer) {
        long[] nanos = new long[BLOCKS];
        for (int block = 0; block < BLOCKS; block++) {
            nanos[block] = execute(IntStream.range(0, BLOCK_SIZE)
                    .mapToObj(i -> transfer.apply(account(i % SENDERS)))
                    .toList());
        }
        Arrays.sort(nanos);
        System.out.printf("%s transfers: %,.0f per second%n", name, BLOCK_SIZE * 1e9 / nanos[BLOCKS / 2]);
    }

    /** Gives the nanoseconds from opening the state to having all three roots. */
    private long execute(List<Transaction> transactions) {
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        BlockExecution execution =
                new BlockExecution(TestChain.rules(Fork.OSAKA), TestChain.block(7), new WorldState(store::get, root));
        transactions.forEach(execution::apply);
        ExecutedBody body = execution.finish();
        Trie.rootOfList(transactions.stream().map(Transaction::encoded).toList());
        long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
        assertThat(body.receipts()).hasSameSizeAs(transactions).allMatch(Receipt::succeeded);
        keep(body.state());
        return nanos;
    }

    private void keep(StateChanges changes) {
        store.putAll(changes.nodes());
        root = changes.root();
    }

    private Transaction tokenTransfer(Address from, Address to, int amount) {
        String arguments = "%064x%064x".formatted(new BigInteger(1, to.array()), amount);
        return transaction(from, TOKEN, 0, Bytes.fromHex(TRANSFER + arguments));
    }

    private Transaction transaction(Address from, Address to, int value, Bytes data) {
        long nonce = nonces.merge(from, 1L, Long::sum) - 1;
        Transaction transaction = TransactionBody.legacy(
                        CHAIN_ID, nonce, BigInteger.TEN, 1_000_000, to, BigInteger.valueOf(value), data)
                .sign(new KnownSender(from));
        transaction.rememberSender(from);
        return transaction;
    }

    /** One of Besu's chains deploys an ERC-20 that solc compiled. */
    private static Bytes tokenInitCode() throws IOException {
        RlpReader blocks = new RlpReader(Files.readAllBytes(SharedData.path("besu/chains/berlin-free-gas/blocks.rlp")));
        while (true) {
            for (Transaction transaction : Block.read(blocks).transactions()) {
                if (transaction.body().to() == null
                        && transaction.body().data().toString().contains(TRANSFER)) {
                    return transaction.body().data();
                }
            }
        }
    }

    private static Address account(int index) {
        return Address.from(Keccak.hash(Rlp.scalar(index)));
    }
}
