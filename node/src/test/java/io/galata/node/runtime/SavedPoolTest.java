package io.galata.node.runtime;

import static io.galata.chain.TestChain.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.chain.TestChain;
import io.galata.chain.pool.Drop;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavedPoolTest {
    private static final Validators VALIDATORS = new Validators(1);
    private static final PrivateKey ALICE = Validators.keyOf("alice");

    private final ActorTestKit kit = ActorTestKit.create();
    private TestChain chain;
    private Path file;

    @BeforeEach
    void start(@TempDir Path folder) {
        chain = new TestChain(
                folder.resolve("state"), VALIDATORS.genesis("\"berlinBlock\": 0, \"ibft2\": {}", ALICE.address()));
        file = folder.resolve("pool.rlp");
    }

    @AfterEach
    void stop() {
        kit.shutdownTestKit();
        chain.close();
    }

    private TransactionPool poolWith(Transaction... transactions) {
        TransactionPool pool = chain.pool(kit, InstantSource.system(), gossip -> {});
        pool.submit(List.of(transactions)).toCompletableFuture().join();
        return pool;
    }

    @Test
    void ofThoseThatDoNotComeBackOnlyOneWithoutABlockIsDropped() {
        Transaction overtaken = transfer(ALICE, 1, 0);
        new SavedPool(file).save(poolWith(transfer(ALICE, 0, 0), overtaken, transfer(ALICE, 2, 0)));
        chain.mine(VALIDATORS, transfer(ALICE, 0, 0), transfer(ALICE, 1, 5));
        TransactionPool pool = poolWith();

        new SavedPool(file).restore(pool);

        assertThat(pool.local().toCompletableFuture().join()).containsExactly(transfer(ALICE, 2, 0));
        assertThat(chain.poolLines)
                .singleElement()
                .asString()
                .contains(overtaken.hash().toString(), "not_restored");
    }

    @Test
    void whatCannotBeSavedIsNamed() throws IOException {
        Files.createDirectories(file.resolve("in-the-way"));
        TransactionPool pool = poolWith(transfer(ALICE, 0, 0));
        pool.receiveGossip(List.of(transfer(ALICE, 1, 0))).toCompletableFuture().join();

        new SavedPool(file).save(pool);

        assertThat(chain.poolLines).hasSize(2);
        assertThat(chain.poolLines.get(0)).contains(transfer(ALICE, 0, 0).hash().toString(), "cannot write");
        assertThat(chain.poolLines.get(1)).contains(transfer(ALICE, 1, 0).hash().toString(), "from a peer");
    }

    @Test
    void aDamagedFileIsNamedAndCounted() throws IOException {
        Files.writeString(file, "junk");
        TransactionPool pool = poolWith();

        new SavedPool(file).restore(pool);

        assertThat(chain.poolLines).singleElement().asString().contains(file.toString(), "cannot be read");
        assertThat(pool.log().count(Drop.Reason.NOT_RESTORED)).isOne();
    }

    @Test
    void onlyAnOrderlyStopClearsTheMarkOfACrash() {
        TransactionPool pool = poolWith();

        new SavedPool(file).restore(pool);
        assertThat(file.resolveSibling("pool.unsaved")).exists();

        new SavedPool(file).save(pool);
        assertThat(file.resolveSibling("pool.unsaved")).doesNotExist();
    }
}
