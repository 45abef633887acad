package io.galata.node.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The machine, container or pod that this process runs in. */
final class ThisMachine {
    private ThisMachine() {}

    /** Found without the DNS, which may take seconds to answer. */
    static Optional<String> name() {
        try {
            return Optional.of(
                    Files.readString(Path.of("/proc/sys/kernel/hostname")).strip());
        } catch (IOException notLinux) {
            return Optional.empty();
        }
    }
}
