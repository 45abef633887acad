package io.galata.gateway.management.watch;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Bytes;
import io.galata.gateway.management.Evidence;
import io.galata.gateway.management.watch.Status.State;
import io.galata.protocol.Validators;
import io.galata.sync.download.Sync;
import java.lang.reflect.Proxy;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;

/** A lone validator whose store is being recovered, and so refuses every read. */
class HealthTest {
    private static final Validators ONE = new Validators(1);
    private static final Sync.State CAUGHT_UP = new Sync.State(0, 0, 0, true);

    private final Troubles troubles = new Troubles();
    private CompletableFuture<Sync.State> sync = completedFuture(CAUGHT_UP);
    private List<Evidence> evidence = List.of();
    private int asked;
    private long steady;

    private final ChainReader store = (ChainReader) Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {ChainReader.class}, (self, method, arguments) -> {
                throw new StoreException("the chain is being recovered", null);
            });
    private final Health health = new Health(
            new Health.Sources(
                    ONE.address(0),
                    store,
                    () -> completedFuture(List.of()),
                    List::of,
                    this::askSync,
                    () -> completedFuture(""),
                    () -> completedFuture(""),
                    () -> evidence,
                    InstantSource.system()),
            new Watch(ONE.address(0), ONE.tip(), InstantSource.system()),
            troubles,
            () -> steady);

    @Test
    void theStatusNamesTheCauseWhileTheStoreFails() {
        troubles.add(State.CHAIN_FAILING, "It is back.").report("The disk is full.");

        assertThat(status().state()).isEqualTo(State.CHAIN_FAILING);
        assertThat(status().reason()).startsWith("The disk is full.");
    }

    @Test
    void anActorThatHangsIsNamedAndIsAskedOnlyOnce() {
        assertThat(status().ready()).isTrue();
        sync = new CompletableFuture<>();
        health.rollCall();
        steady += 10_000;

        Status status = status();
        assertThat(status.state()).isEqualTo(State.UNRESPONSIVE);
        assertThat(status.reason()).contains("(sync)");
        assertThat(status.ready()).isFalse();
        assertThat(asked).isEqualTo(2);

        sync.complete(CAUGHT_UP);
        assertThat(status().ready()).isTrue();
    }

    @Test
    void theStatusShowsDoubleSigning() {
        evidence = List.of(new Evidence(ONE.address(0), 7, 0, "Prepare", Bytes.EMPTY, Bytes.EMPTY, 2));

        assertThat(status().evidence()).containsExactly(new Status.DoubleSigning(ONE.address(0), 7, 2));
    }

    private CompletionStage<Sync.State> askSync() {
        asked++;
        return sync;
    }

    private Status status() {
        return health.status().toCompletableFuture().join();
    }
}
