package io.galata.node.cli;

import io.galata.ethereum.statetest.CaseResult;
import io.galata.ethereum.statetest.StateTestRunner;
import io.galata.node.setup.Resources;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "statetest", description = "Runs Ethereum state tests.")
final class StateTestCommand extends Subcommand {
    @Parameters(
            paramLabel = "FILE_OR_DIR",
            arity = "1..*",
            description = "JSON files, or folders or zip archives of them.")
    private List<Path> paths = new ArrayList<>();

    private final AtomicLong passed = new AtomicLong();
    private final AtomicLong failed = new AtomicLong();

    @Override
    public Integer call() {
        try (Resources archives = new Resources()) {
            List<Path> files = paths.stream()
                    .flatMap(path -> testFiles(path, archives).stream())
                    .toList();
            if (files.isEmpty()) {
                throw new UserError("there is no .json file in " + paths);
            }
            files.parallelStream().filter(file -> !stop().isDone()).forEach(this::run);
        }
        out().println(passed + " passed, " + failed + " failed");
        return failed.get() == 0 && !stop().isDone() ? 0 : 1;
    }

    private void run(Path file) {
        try {
            for (CaseResult result : StateTestRunner.run(UserFiles.read(file, "the test"))) {
                if (result.passed()) {
                    passed.incrementAndGet();
                } else {
                    fail(file, result.name() + " " + result.fork() + " #" + result.index() + ": " + result.why());
                }
            }
        } catch (IllegalArgumentException e) {
            fail(file, "not a state test: " + UserError.describe(e));
        }
    }

    private void fail(Path file, String why) {
        failed.incrementAndGet();
        out().println("FAILED " + file + ": " + why);
    }

    private static List<Path> testFiles(Path path, Resources archives) {
        try {
            if (path.toString().endsWith(".zip")) {
                return testFiles(archives.add(FileSystems.newFileSystem(path)).getPath("/"), archives);
            }
            try (Stream<Path> tree = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
                return tree.filter(file ->
                                Files.isRegularFile(file) && !file.toString().contains("/.meta/"))
                        .filter(file -> file.equals(path)
                                || file.toString().endsWith(".json")
                                || file.toString().endsWith(".zip"))
                        .sorted()
                        .flatMap(file ->
                                file.toString().endsWith(".zip") ? testFiles(file, archives).stream() : Stream.of(file))
                        .toList();
            }
        } catch (IOException e) {
            throw new UserError("cannot read " + path, e);
        }
    }
}
