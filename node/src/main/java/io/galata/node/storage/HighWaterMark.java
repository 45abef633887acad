package io.galata.node.storage;

import io.galata.ethereum.bytes.Hash;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far this node has seen the chain go, in a file beside the state store. It outlives the loss of both that and the
 * database, and keeps the validator from signing those heights again. It may lag by a second.
 */
public final class HighWaterMark implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HighWaterMark.class);

    /** Later formats may add lines, and keep these. */
    private static final Pattern FORMAT =
            Pattern.compile("format \\d+\\s+genesis (0x\\p{XDigit}{64})\\s+block (\\d{1,18})\\b");

    private final Path file;
    private final Hash genesis;
    private final AtomicLong reached = new AtomicLong();
    private long saved;
    private boolean failing;

    HighWaterMark(Path file, Hash genesis) {
        this.file = file;
        this.genesis = genesis;
        if (Files.exists(file)) {
            Matcher content = FORMAT.matcher(UserFiles.readText(file, "the record of the chain's height"));
            if (!content.lookingAt()) {
                LOG.warn("{} is damaged, so it cannot show how far the chain went. It will be written anew", file);
            } else if (content.group(1).equals(genesis.toString())) {
                saved = Long.parseLong(content.group(2));
                reached.set(saved);
            }
        }
    }

    public Path file() {
        return file;
    }

    public long block() {
        return reached.get();
    }

    public void raise(long block) {
        reached.accumulateAndGet(block, Math::max);
    }

    public synchronized void save() {
        long block = reached.get();
        try {
            if (block > saved) {
                String content = "format 1\ngenesis " + genesis + "\nblock " + block + "\n";
                UserFiles.write(file, content.getBytes(StandardCharsets.US_ASCII));
                saved = block;
                failing = false;
            }
        } catch (UserError e) {
            if (!failing && !Thread.currentThread().isInterrupted()) {
                LOG.warn("The record of the chain's height falls behind: {}", e.getMessage());
            }
            failing = true;
        }
    }

    @Override
    public void close() {
        save();
    }
}
