package io.galata.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;

/** Cuts links between nodes that share one loopback. Each runs under a group id of its own, which marks its packets. */
final class Firewall {
    Firewall() {
        assertThat(Boolean.getBoolean("galata.isolated"))
                .as("these tests change firewall rules, and run only under -Pfaults")
                .isTrue();
        nft("add table inet faults; add chain inet faults out { type filter hook output priority 0; }");
    }

    static int groupOf(int node) {
        return 61_000 + node;
    }

    /** Drops all that the node sends to the ports. Packets vanish, as on a real network: nobody is told. */
    void drop(int from, int... ports) {
        IntStream.of(ports)
                .forEach(port ->
                        nft("add rule inet faults out meta skgid %d tcp dport %d drop".formatted(groupOf(from), port)));
    }

    void heal() {
        nft("flush chain inet faults out");
    }

    private static void nft(String rules) {
        Shell.run("nft", rules);
    }
}
