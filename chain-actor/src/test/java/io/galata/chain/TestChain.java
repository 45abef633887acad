package io.galata.chain;

import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.Senders;
import io.galata.chain.block.Templates;
import io.galata.chain.pool.Pool;
import io.galata.chain.pool.PoolLog;
import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;

/** A real store, processor and builder with no journal or consensus: blocks are sealed on the spot. */
public final class TestChain implements AutoCloseable {
    public final Genesis genesis;
    public final ChainStore store;
    public final List<String> poolLines = new CopyOnWriteArrayList<>();
    public final Senders senders = new Senders();
    public final BlockProcessor processor;

    public TestChain(Path folder, Genesis genesis) {
        this.genesis = genesis;
        this.store = new ChainStore(folder, genesis);
        this.processor = new BlockProcessor(store, senders);
        store.publish(store.load());
    }

    /** One of Besu's chains, executed to its head. */
    public static TestChain of(Path folder, BesuChain besu) {
        TestChain chain = new TestChain(folder, besu.genesis());
        besu.blocks().stream().skip(1).forEach(chain::append);
        return chain;
    }

    public static Transaction transfer(PrivateKey sender, long nonce, long gasPrice) {
        return call(sender, nonce, gasPrice, 21_000, Address.fromHex("ee".repeat(20)), "");
    }

    /** Sends one wei, without a chain id. */
    public static Transaction call(PrivateKey sender, long nonce, long gasPrice, long gas, Address to, String data) {
        return TransactionBody.legacy(
                        null, nonce, BigInteger.valueOf(gasPrice), gas, to, BigInteger.ONE, Bytes.fromHex(data))
                .sign(sender);
    }

    public ChainTip tip() {
        return store.tip();
    }

    public BlockBuilder.Built build(List<Transaction> transactions, BooleanSupplier outOfTime) {
        return new BlockBuilder(processor, tip().committee().proposer(0))
                .build(new BlockTemplate(tip(), tip().nextTimestamp(0)), 0, null, transactions, outOfTime, () -> false);
    }

    /** Builds, seals and appends the next block. */
    public IbftBlock mine(Validators validators, Transaction... transactions) {
        IbftBlock block =
                validators.seal(build(List.of(transactions), () -> false).block());
        append(block);
        return block;
    }

    public void append(IbftBlock block) {
        store.publish(processor.replay(tip(), block));
    }

    public WorldState state() {
        return store.stateAfter(tip().header());
    }

    public TransactionPool pool(ActorTestKit kit, InstantSource clock, Consumer<List<Transaction>> gossip) {
        return pool(kit, clock, gossip, ForkJoinPool.commonPool());
    }

    public TransactionPool pool(
            ActorTestKit kit, InstantSource clock, Consumer<List<Transaction>> gossip, Executor recovery) {
        PoolLog log = new PoolLog((level, line) -> poolLines.add(line));
        return new TransactionPool(
                kit.spawn(Pool.create(clock, gossip, log)),
                kit.system(),
                store,
                senders,
                BigInteger.ZERO,
                new Templates(clock, OptionalLong.empty()),
                recovery,
                log);
    }

    @Override
    public void close() {
        store.close();
    }
}
