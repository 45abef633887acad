package io.galata.node.archive;

import io.galata.chain.journal.JournalReader;
import io.galata.node.setup.UserError;
import io.galata.protocol.genesis.Genesis;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Writes the journal as a Besu block file. A file that holds the start of the same export is continued. */
public record Exporter(Genesis genesis, JournalReader journal, LongConsumer blockDone, BooleanSupplier stopped) {

    public void run(Path target, long first, long last) throws IOException {
        long existing = Files.exists(target) ? Files.size(target) : 0;
        try (FileChannel channel = FileChannel.open(target, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                InputStream earlier = new BufferedInputStream(Files.newInputStream(target))) {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
            AtomicLong unchecked = new AtomicLong(existing);
            AtomicLong number = new AtomicLong(first);
            Consumer<byte[]> write = block -> {
                try {
                    int known = (int) Math.min(unchecked.get(), block.length);
                    if (!Arrays.equals(earlier.readNBytes(known), 0, known, block, 0, known)) {
                        throw holdsSomethingElse(target);
                    }
                    unchecked.addAndGet(-known);
                    out.write(block, known, block.length - known);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                blockDone.accept(number.getAndIncrement());
                if (stopped.getAsBoolean()) {
                    throw new UserError("stopped; run it again to go on");
                }
            };
            if (first == 0) {
                write.accept(genesis.block().encode());
            }
            journal.read(Math.max(first, 1), last, write);
            if (unchecked.get() > 0) {
                throw holdsSomethingElse(target);
            }
            out.flush();
            channel.force(true);
        }
    }

    private static UserError holdsSomethingElse(Path target) {
        return new UserError(
                target + " exists, and is not the start of this export: remove it, or choose another name");
    }
}
