package io.galata.node.cli;

import io.galata.chain.store.ChainStore;
import io.galata.node.archive.Importer;
import io.galata.node.runtime.Guardian;
import io.galata.node.runtime.RunningChain;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.storage.Storage;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "import",
        description =
                "Appends a Besu block file, checking every seal and executing every block. Run it again to resume.")
final class ImportCommand extends Subcommand {
    @Mixin
    private ChainOptions options = new ChainOptions();

    @Parameters(paramLabel = "BLOCKS", description = "As written by: besu blocks export")
    private Path blocks = Path.of("");

    @Override
    public Integer call() {
        Settings settings = options.offline();
        try (Resources resources = new Resources();
                InputStream file = new BufferedInputStream(Files.newInputStream(blocks), 1 << 16)) {
            Storage storage = Storage.offline(settings, resources);
            ChainStore store = resources.add(new ChainStore(storage.folder().state(), storage.genesis()));
            RunningChain chain = new RunningChain(storage, new Guardian(settings, storage, resources), store, stop());
            long before = store.tip().number();
            Optional<String> problem;
            try (ProgressBar bar = new ProgressBar(err(), "Importing", Files.size(blocks))) {
                problem = new Importer(chain, bar, stop()::isDone).run(file);
            }
            problem.ifPresent(reason -> err().println("galata: " + blocks + ": " + reason));
            out().println("Imported " + (store.tip().number() - before) + " blocks");
            out().println("The head is " + store.tip().header());
            return problem.isEmpty() ? 0 : 1;
        } catch (IOException e) {
            throw new UserError("cannot read the block file " + blocks, e);
        }
    }
}
