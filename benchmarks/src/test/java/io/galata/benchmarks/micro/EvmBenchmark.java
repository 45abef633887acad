package io.galata.benchmarks.micro;

import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.execution.BlockExecution;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import io.galata.node.bench.Token;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A block with its state and receipts roots, among 10,000 accounts whose nodes are in a hash map, per transaction. */
@State(Scope.Thread)
@OperationsPerInvocation(Samples.BLOCK)
public class EvmBenchmark {
    private static final int ACCOUNTS = 10_000;
    private static final Address DEPLOYER = Samples.account(ACCOUNTS);
    private static final Address TOKEN = ContractAddress.of(DEPLOYER, 0);
    private static final Rules RULES = Rules.of(Fork.OSAKA, Samples.CHAIN_ID);
    private static final BlockContext BLOCK = new BlockContext(
            1, 1, Address.ZERO, Long.MAX_VALUE, BigInteger.ONE, Hash.ZERO, BigInteger.ZERO, 0, number -> Hash.ZERO);

    private final List<Transaction> transfers = Samples.transfers();
    private final List<Transaction> tokenTransfers = transfers.stream()
            .map(plain -> Samples.transaction(
                    plain.sender().orElseThrow(),
                    plain.body().nonce(),
                    TOKEN,
                    0,
                    Token.transfer(plain.body().to(), 1)))
            .toList();
    private StateChanges before;

    @Setup
    public void allocate() throws IOException {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        List<Transaction> preparation = new ArrayList<>();
        preparation.add(Samples.transaction(DEPLOYER, 0, null, 0, Token.code()));
        for (int i = 0; i < ACCOUNTS; i++) {
            state.setBalance(Samples.account(i), BigInteger.TEN.pow(24));
            preparation.add(Samples.transaction(DEPLOYER, i + 1, TOKEN, 0, Token.transfer(Samples.account(i), 1000)));
        }
        before = execute(state, preparation).state();
    }

    @Benchmark
    public ExecutedBody transfers() {
        return execute(new WorldState(before.nodes()::get, before.root()), transfers);
    }

    @Benchmark
    public ExecutedBody tokenTransfers() {
        return execute(new WorldState(before.nodes()::get, before.root()), tokenTransfers);
    }

    private static ExecutedBody execute(WorldState state, List<Transaction> transactions) {
        BlockExecution execution = new BlockExecution(RULES, BLOCK, state);
        transactions.forEach(execution::apply);
        ExecutedBody body = execution.finish();
        if (body.receipts().stream().filter(Receipt::succeeded).count() != transactions.size()) {
            throw new IllegalStateException("a transaction did not succeed");
        }
        return body;
    }
}
