package io.galata.node.cli;

import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Settings;
import io.galata.protocol.header.BlsKey;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "bls-key",
        description = "Prints a node key's BLS public key with its proofs, for aggregate signatures.")
final class BlsKeyCommand extends Subcommand {
    @Parameters(paramLabel = "KEY_FILE")
    private Path file = Path.of("");

    @Override
    public Integer call() {
        out().println(BlsKey.of(KeyFile.read(
                        file, Settings.load(Optional.empty(), Map.of()).keyPasswordFile()))
                .bytes());
        return 0;
    }
}
