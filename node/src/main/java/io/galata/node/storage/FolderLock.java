package io.galata.node.storage;

import io.galata.node.setup.UserError;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps a folder to one process. The operating system lets go when the process ends, however it ends. */
public final class FolderLock implements AutoCloseable {
    /** Closing a second channel to a locked file would release the first one's lock, so none is opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private FolderLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    public static FolderLock acquire(Path folder, String name) {
        return tryAcquire(folder, name)
                .orElseThrow(() -> new UserError("the data folder " + folder + " is in use by another Galata process"));
    }

    public static Optional<FolderLock> tryAcquire(Path folder, String name) {
        try {
            if (Files.isRegularFile(folder)) {
                throw new IOException("it is a file");
            }
            Path file = Files.createDirectories(folder).toRealPath().resolve(name);
            if (!HELD.add(file)) {
                return Optional.empty();
            }
            FolderLock lock = null;
            try {
                lock = lock(file);
                return Optional.ofNullable(lock);
            } finally {
                if (lock == null) {
                    HELD.remove(file);
                }
            }
        } catch (IOException e) {
            throw new UserError("cannot use the data folder " + folder, e);
        }
    }

    private static @Nullable FolderLock lock(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            return null;
        }
        return new FolderLock(file, channel);
    }

    @Override
    public void close() throws IOException {
        channel.close();
        HELD.remove(file);
    }
}
