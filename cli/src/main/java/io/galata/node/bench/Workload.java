package io.galata.node.bench;

import io.galata.node.setup.UserError;
import java.util.List;
import java.util.stream.Stream;

/** What each of a benchmark's transactions does. */
public enum Workload {
    TRANSFERS("transfers"),
    ERC20("erc20"),
    /** Transfers, one at a time. */
    LATENCY("latency");

    private final String label;

    Workload(String label) {
        this.label = label;
    }

    public static Workload named(String name) {
        return Stream.of(values())
                .filter(workload -> workload.label.equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new UserError(name + " is none of the workloads " + List.of(values())));
    }

    @Override
    public String toString() {
        return label;
    }
}
