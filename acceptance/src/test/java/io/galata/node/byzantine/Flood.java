package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Dialect;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** Frames of every kind pour into all three nodes while a client has its transfers finalised. */
enum Flood implements Behaviour {
    OWN_KEY,
    /** A new key for every few frames, so that no ration by key holds. */
    FRESH_KEYS;

    private static final int LEAST_BURSTS = 20;
    private static final int LEAST_TRANSFERS = 4;
    private static final int KEYS_IN_A_BURST = 25;
    private static final int LARGE_BYTES = 1 << 20;

    /** One valid transaction is among the junk, and the mock sends it no other way. Its receipt shows that the flood is read. */
    @Override
    public boolean attempt(Stage stage) throws IOException {
        Transaction marker = Forgery.ballast(stage.random, 0);
        IbftBlock small = stage.chain.build();
        IbftBlock large = Forgery.withUnexecuted(small, Forgery.ballast(stage.random, LARGE_BYTES));
        Random random = new Random(stage.random.nextLong());
        AtomicInteger bursts = new AtomicInteger();
        ScheduledExecutorService pump = Executors.newSingleThreadScheduledExecutor();
        Future<?> pumping = pump.scheduleWithFixedDelay(
                () -> {
                    burst(stage, random, marker, small, large);
                    bursts.incrementAndGet();
                },
                0,
                100,
                TimeUnit.MILLISECONDS);
        try {
            for (int sent = 0; sent < LEAST_TRANSFERS || bursts.get() < LEAST_BURSTS; sent++) {
                stage.finaliseTransfer();
                assertThat(pumping).as("the flood").isNotDone();
            }
        } finally {
            pump.shutdown();
            stage.nodes.await("the flood ends", pump::isTerminated);
        }
        stage.finaliseTransfer();
        return stage.nodes
                .rpc(Terms.REAL.get(0))
                .call("eth_getTransactionReceipt", marker.hash().toString())
                .isObject();
    }

    /** Its messages are for rounds that are never reached, at this height and the next few. */
    private void burst(Stage stage, Random random, Transaction marker, IbftBlock small, IbftBlock large) {
        Dialect dialect = stage.dialect();
        for (int i = 0; i < KEYS_IN_A_BURST; i++) {
            PrivateKey key = this == OWN_KEY ? Terms.MOCK_KEY : Forgery.freshKey(random);
            Identity sender = this == OWN_KEY ? stage.peer.identity() : stage.peer.identityOf(key);
            BiConsumer<Frame.Kind, byte[]> send =
                    (kind, payload) -> stage.peer.send(sender.sign(kind, payload), Terms.REAL);
            int round = 100 + random.nextInt(900);
            IbftBlock block = Forgery.withNumber(i == 0 ? large : small, stage.height() + random.nextInt(3))
                    .inRound(round);
            byte[] noise = new byte[random.nextInt(8 << 10)];
            random.nextBytes(noise);

            send.accept(Frame.Kind.CONSENSUS, Payloads.ofMessage(dialect.proposal(key, block, null)));
            send.accept(Frame.Kind.CONSENSUS, Payloads.ofMessage(dialect.commit(key, block)));
            send.accept(Frame.Kind.CONSENSUS, Payloads.ofMessage(dialect.roundChange(key, round, null, null)));
            send.accept(Frame.Kind.CONSENSUS, noise);
            send.accept(Frame.Kind.HEAD, Payloads.ofHeight(random.nextInt(Integer.MAX_VALUE)));
            send.accept(Frame.Kind.TRANSACTIONS, i == 0 ? Payloads.ofTransactions(List.of(marker)) : noise);
            if (i % 5 == 0) {
                stage.peer.greetAs(sender);
            }
        }
    }
}
