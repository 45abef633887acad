package io.galata.node.cli;

import io.galata.chain.journal.JournalReader;
import io.galata.node.archive.Exporter;
import io.galata.node.runtime.Guardian;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.storage.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        description = "Writes a stopped node's chain as a Besu block file. Run it again to resume or extend the file.")
final class ExportCommand extends Subcommand {
    @Mixin
    private ChainOptions options = new ChainOptions();

    @Option(names = "--from", paramLabel = "N", description = "The first block (default: 0).")
    private long from;

    @Option(names = "--to", paramLabel = "N", description = "The last block (default: the head).")
    private @Nullable Long to;

    @Parameters(paramLabel = "BLOCKS", description = "The file to write.")
    private Path blocks = Path.of("");

    @Override
    public Integer call() {
        Settings settings = options.stored();
        try (Resources resources = new Resources()) {
            Storage storage = Storage.offline(settings, resources);
            long head = storage.mendedJournalHeight();
            long last = Objects.requireNonNullElse(to, head);
            if (from < 0 || from > last || last > head) {
                throw new UserError("cannot export blocks " + from + " to " + last + ": the chain has 0 to " + head);
            }
            JournalReader journal = new JournalReader(new Guardian(settings, storage, resources).system());
            try (ProgressBar bar = new ProgressBar(err(), "Exporting", last - from + 1)) {
                new Exporter(storage.genesis(), journal, number -> bar.accept(number - from + 1), stop()::isDone)
                        .run(blocks, from, last);
            }
            out().println("Exported blocks " + from + " to " + last + " to " + blocks);
            return 0;
        } catch (IOException | UncheckedIOException e) {
            throw new UserError("cannot write " + blocks, e);
        }
    }
}
