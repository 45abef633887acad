package io.galata.node.sql;

import com.sun.management.OperatingSystemMXBean;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.block.BlockHeader;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Says when transactions are being finalised or synced on a machine with little processor time to spare. */
public final class Contention implements BooleanSupplier {
    private static final double CROWDED = 0.5;
    private static final Duration RECENT = Duration.ofSeconds(5);

    private final ChainReader chain;
    private long seen;
    private long activeUntil = System.nanoTime();

    public Contention(ChainReader chain) {
        this.chain = chain;
    }

    @Override
    public boolean getAsBoolean() {
        BlockHeader head = chain.tip().header().fields();
        if (head.number() != seen && head.gasUsed() > 0) {
            activeUntil = System.nanoTime() + RECENT.toNanos();
        }
        seen = head.number();
        return System.nanoTime() - activeUntil < 0
                && ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
                && system.getCpuLoad() > CROWDED;
    }
}
