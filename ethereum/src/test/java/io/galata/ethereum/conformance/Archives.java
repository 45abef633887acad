package io.galata.ethereum.conformance;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.SharedData;
import io.galata.ethereum.statetest.CaseResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.DynamicTest;

/** Turns the zipped public tests into one JUnit test for each folder of each archive. */
final class Archives {
    private Archives() {}

    /** Whether a file is in a fixed share of about one in {@code n}. */
    static boolean isInShare(String file, int n) {
        return Math.floorMod(file.hashCode(), n) == 0;
    }

    static List<DynamicTest> tests(String kind, Predicate<String> wanted, Function<byte[], List<CaseResult>> runner)
            throws IOException {
        List<DynamicTest> tests = new ArrayList<>();
        try (Stream<Path> listing = Files.list(SharedData.path("conformance/" + kind))) {
            for (Path archive : listing.sorted().toList()) {
                try (ZipFile zip = new ZipFile(archive.toFile())) {
                    zip.stream()
                            .map(ZipEntry::getName)
                            .filter(file -> file.endsWith(".json") && wanted.test(file))
                            .collect(groupingBy(Archives::folder, TreeMap::new, toList()))
                            .forEach((folder, files) -> tests.add(DynamicTest.dynamicTest(
                                    archive.getFileName() + " " + folder, () -> check(archive, files, runner))));
                }
            }
        }
        assertThat(tests).isNotEmpty();
        return tests;
    }

    private static String folder(String file) {
        return file.substring(0, file.lastIndexOf('/') + 1);
    }

    private static void check(Path archive, List<String> files, Function<byte[], List<CaseResult>> runner)
            throws IOException {
        try (ZipFile zip = new ZipFile(archive.toFile())) {
            List<CaseResult> results = files.parallelStream()
                    .flatMap(file -> runner.apply(read(zip, file)).stream())
                    .toList();
            assertThat(results).isNotEmpty();
            assertThat(results.stream().filter(result -> !result.passed())).isEmpty();
        }
    }

    private static byte[] read(ZipFile zip, String file) {
        try {
            return zip.getInputStream(zip.getEntry(file)).readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
