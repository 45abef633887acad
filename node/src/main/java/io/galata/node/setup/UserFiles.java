package io.galata.node.setup;

import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.genesis.GenesisException;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.genesis.SavedText;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.stream.Stream;

/** Reads the operator's files with errors that name them, and writes small files whole or not at all. */
public final class UserFiles {
    private static final long MAX_BYTES = 1L << 30;

    private UserFiles() {}

    /** @param what such as "the genesis file" */
    public static byte[] read(Path file, String what) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw new IOException("it is larger than 1 GiB");
            }
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new UserError("cannot read " + what + " " + file, e);
        }
    }

    public static String readText(Path file, String what) {
        return SavedText.decode(read(file, what));
    }

    public static Genesis readGenesis(Path file) {
        return parseGenesis(file, read(file, "the genesis file"));
    }

    public static Genesis parseGenesis(Path file, byte[] content) {
        return MistakenFile.explaining(
                file, () -> genesisOf(file, content), MistakenFile.GENESIS, MistakenFile.BESU_OPERATOR_FILE);
    }

    private static Genesis genesisOf(Path file, byte[] content) {
        try {
            return GenesisFile.parse(content);
        } catch (GenesisException e) {
            throw new UserError(file.toString(), e);
        }
    }

    public static void write(Path file, byte[] content) {
        write(file, content, "rw-r--r--", true);
    }

    /** Readable by its owner alone from the moment that it exists. */
    public static void writeSecret(Path file, byte[] content) {
        write(file, content, "rw-------", true);
    }

    /** As {@link #writeSecret}, but never replaces a file, not even one that another process makes meanwhile. */
    public static void createSecret(Path file, byte[] content) {
        write(file, content, "rw-------", false);
    }

    public static void deleteTree(Path root) {
        if (!Files.exists(root)) {
            return;
        }
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UserError("cannot delete " + root, e);
        }
    }

    private static void write(Path file, byte[] content, String permissions, boolean mayReplace) {
        try {
            Path folder = Files.createDirectories(file.toAbsolutePath().getParent());
            FileAttribute<?> mode = PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions));
            Path draft = Files.createTempFile(folder, ".galata", ".tmp", mode);
            try {
                Files.write(draft, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                if (mayReplace) {
                    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
                } else {
                    link(draft, file);
                }
            } finally {
                Files.deleteIfExists(draft);
            }
            try (FileChannel entries = FileChannel.open(folder)) {
                entries.force(true);
            }
        } catch (IOException e) {
            throw new UserError("cannot write " + file, e);
        }
    }

    private static void link(Path draft, Path file) throws IOException {
        try {
            Files.createLink(file, draft);
        } catch (FileAlreadyExistsException e) {
            throw new UserError(file + " exists, and is never overwritten");
        } catch (FileSystemException noHardLinksHere) {
            Files.move(draft, file);
        }
    }
}
