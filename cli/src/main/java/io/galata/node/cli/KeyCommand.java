package io.galata.node.cli;

import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Settings;
import io.galata.protocol.header.BlsKey;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.web3j.crypto.Sign;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "key",
        description = "Makes a node key, or shows its public side.",
        subcommands = {KeyCommand.New.class, KeyCommand.Show.class})
final class KeyCommand {
    /** Everything here may be published. */
    record PublicSide(String address, String publicKey, String blsKey) {
        static PublicSide of(PrivateKey key) {
            return new PublicSide(
                    key.address().toString(),
                    "0x%0128x".formatted(Sign.publicKeyFromPrivate(new BigInteger(1, key.secret()))),
                    BlsKey.of(key).bytes().toString());
        }
    }

    @Command(
            name = "new",
            aliases = "generate",
            description = "Writes a new key that only you can read, and prints its address. Never overwrites a file.")
    static final class New extends ReportingCommand {
        @Parameters(paramLabel = "FILE", arity = "0..1", description = "Default: ${DEFAULT-VALUE}.")
        private Path file = Path.of("node.key");

        @Override
        public Integer call() {
            PublicSide key = PublicSide.of(KeyFile.create(file));
            return report(key, List.of(key.address()));
        }
    }

    @Command(name = "show", description = "Prints a key's address, public key and BLS key, and never the secret.")
    static final class Show extends ReportingCommand {
        @Parameters(paramLabel = "FILE", description = "Hex or a V3 keystore.")
        private Path file = Path.of("");

        @Option(names = "--password-file", paramLabel = "FILE", description = "A keystore's password.")
        private @Nullable Path passwordFile;

        @Override
        public Integer call() {
            PublicSide key = PublicSide.of(KeyFile.read(
                    file,
                    Optional.ofNullable(passwordFile)
                            .or(() -> Settings.load(Optional.empty(), Map.of()).keyPasswordFile())));
            return report(
                    key,
                    List.of(
                            row("address", key.address()),
                            row("publicKey", key.publicKey()),
                            row("blsKey", key.blsKey())));
        }
    }
}
