package io.galata.node.archive;

import io.galata.chain.journal.Chain;
import io.galata.ethereum.rlp.RlpException;
import io.galata.node.runtime.RunningChain;
import io.galata.protocol.header.IbftBlock;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/** Appends a block file to the chain by the path that sync takes. Blocks that it has are skipped, so it resumes. */
public record Importer(RunningChain chain, LongConsumer bytesDone, BooleanSupplier stopped) {
    private static final int BATCH_BYTES = 2 << 20;

    /** Why it stopped before the end of the file, if it did. Every block before that point is kept. */
    public Optional<String> run(InputStream file) throws IOException {
        BlockFileReader reader = new BlockFileReader(file);
        CompletableFuture<Optional<String>> pending = CompletableFuture.completedFuture(Optional.empty());
        Optional<String> unreadable = Optional.empty();
        OptionalLong last = OptionalLong.empty();
        boolean more = true;
        while (more && !stopped.getAsBoolean()) {
            // The next batch is decoded while the last one executes.
            List<IbftBlock> batch = new ArrayList<>();
            long start = reader.position();
            try {
                while (more && reader.position() - start < BATCH_BYTES) {
                    Optional<IbftBlock> block = reader.next();
                    more = block.isPresent();
                    if (more) {
                        last = follow(last, block.orElseThrow());
                        batch.add(block.orElseThrow());
                    }
                }
            } catch (RlpException e) {
                more = false;
                unreadable = Optional.of((last.isPresent() ? "block " + (last.getAsLong() + 1) : "the first block")
                        + " cannot be read: " + e.getMessage());
            }
            if (pending.join().isPresent()) {
                return pending.join();
            }
            bytesDone.accept(start);
            pending = chain.append(batch).thenApply(Chain.Appended::refusal).toCompletableFuture();
        }
        Optional<String> refusal = pending.join();
        if (refusal.isPresent() || unreadable.isPresent()) {
            return refusal.isPresent() ? refusal : unreadable;
        }
        bytesDone.accept(reader.position());
        return more
                ? Optional.of("stopped; run it again to go on")
                : last.isEmpty() ? Optional.of("it holds no block") : Optional.empty();
    }

    private static OptionalLong follow(OptionalLong last, IbftBlock block) {
        if (last.isPresent() && block.number() != last.getAsLong() + 1) {
            throw new RlpException("the file has block " + block.number() + " in its place");
        }
        return OptionalLong.of(block.number());
    }
}
