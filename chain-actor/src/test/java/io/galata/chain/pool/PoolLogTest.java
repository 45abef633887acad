package io.galata.chain.pool;

import static io.galata.chain.TestChain.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PoolLogTest {
    private static final Transaction TRANSACTION = transfer(Validators.keyOf("alice"), 0, 0);

    private final List<String> lines = new ArrayList<>();
    private final PoolLog log = new PoolLog((level, line) -> lines.add(level + " " + line));

    private void drop(int times, Drop.Reason reason, boolean local) {
        for (int i = 0; i < times; i++) {
            log.dropped(new Drop(TRANSACTION, local, reason, "why"));
        }
    }

    @Test
    void aFloodHidesNeitherAnotherReasonNorAClientsTransaction() {
        drop(1000, Drop.Reason.REPLACED, false);
        assertThat(lines).hasSize(PoolLog.BURST);
        lines.clear();

        drop(1, Drop.Reason.EXPIRED, false);
        drop(1, Drop.Reason.REPLACED, true);

        assertThat(lines)
                .containsExactly(
                        "INFO Dropped transaction " + TRANSACTION.hash() + " from a peer [expired]: why",
                        "WARN Dropped transaction " + TRANSACTION.hash() + " from a client [replaced]: why");
        assertThat(log.count(Drop.Reason.REPLACED)).isEqualTo(1001);
    }

    @Test
    void thoseLeftOutAreCountedOnceAndTheRationComesBack() {
        drop(PoolLog.BURST + 7, Drop.Reason.EXPIRED, true);
        lines.clear();

        log.tick();
        log.tick();
        assertThat(lines)
                .containsExactly("WARN Dropped 7 more transactions from clients [expired], too many to log each");
        lines.clear();

        drop(100, Drop.Reason.EXPIRED, true);
        assertThat(lines).hasSize(2 * PoolLog.REFILL);
    }
}
