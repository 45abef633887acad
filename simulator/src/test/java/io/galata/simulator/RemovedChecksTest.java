package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.simulator.PatchedProtocol.Finding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Takes out each of the {@link Removals} in turn, and runs the seeds just as {@code galata simulate} does. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class RemovedChecksTest {
    private static final int MOST_SEEDS = 1_000;

    /** One of each size. They cannot prove an argument, but may refute it. */
    private static final int SEEDS_FOR_A_REDUNDANT_CHECK = 13;

    private static final List<String> REPORT = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @MethodSource({"io.galata.simulator.Removals#all", "io.galata.simulator.RemovalsAroundTheProtocol#all"})
    void itIsFoundOrRedundant(Removal removal, @TempDir Path folder) throws Exception {
        boolean redundant = removal.redundancy() != null;

        Optional<Finding> finding = new PatchedProtocol(
                        folder, removal.file(), removal.original(), removal.replacement())
                .firstFinding(
                        removal.profile(),
                        OptionalInt.empty(),
                        false,
                        null,
                        redundant ? SEEDS_FOR_A_REDUNDANT_CHECK : MOST_SEEDS);

        String verdict = removal + "\n    "
                + finding.map(found -> "seed " + found.seed() + ": " + found.violation())
                        .orElse(redundant ? "redundant: " + removal.redundancy() : "NOT FOUND");
        REPORT.add(verdict);
        assertThat(finding.isPresent()).as(verdict).isNotEqualTo(redundant);
        finding.ifPresent(found -> assertThat(new Simulator(removal.profile(), OptionalInt.empty())
                        .run(found.seed())
                        .violation())
                .as("the same seed with the check in place")
                .isEmpty());
    }

    @AfterAll
    static void report() throws IOException {
        Files.write(
                Path.of("target/removed-checks.txt"), REPORT.stream().sorted().toList());
    }
}
