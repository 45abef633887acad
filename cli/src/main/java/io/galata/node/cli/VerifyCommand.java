package io.galata.node.cli;

import io.galata.chain.journal.JournalReader;
import io.galata.node.archive.Verifier;
import io.galata.node.runtime.Guardian;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.storage.Storage;
import io.galata.protocol.header.IbftHeader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "verify",
        description = "Checks every seal and executes every block of a stopped node's chain, from the genesis.")
final class VerifyCommand extends Subcommand {
    @Mixin
    private ChainOptions options = new ChainOptions();

    @Override
    public Integer call() {
        Settings settings = options.stored();
        try (Resources resources = new Resources()) {
            Storage storage = Storage.offline(settings, resources);
            JournalReader journal = new JournalReader(new Guardian(settings, storage, resources).system());
            long height = storage.mendedJournalHeight();
            IbftHeader head;
            try (ProgressBar bar = new ProgressBar(err(), "Verifying", height)) {
                head = new Verifier(storage, journal, bar, stop()::isDone).run(height);
            }
            out().println("The chain is valid up to its head, " + head);
            return 0;
        }
    }
}
