package io.galata.sync.download;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.sync.SyncAction;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** Asks peers for blocks, and bounds the bytes of their answers that are being read or wait to be decoded. */
final class Downloads {
    /**
     * An answer up to this size takes no room, so no other peer's answer can keep it out. A full batch fits, and so does
     * the largest block that Galata builds. The number of open requests bounds such answers.
     */
    static final int USUAL_BYTES = BlockBatch.TARGET_BYTES + (256 << 10);

    private static final Room.Limit FOR_EACH = new Room.Limit(2, BlockBatch.MAX_BYTES);

    /** Strangers together get one answer of the largest size, which leaves a thread to decode the validators' answers. */
    private static final Room.Limit FOR_ALL_STRANGERS = new Room.Limit(64, BlockBatch.MAX_BYTES);

    private final Supplier<ChainTip> tip;
    private final Room room = new Room("answers with blocks", FOR_EACH, FOR_ALL_STRANGERS);

    Downloads(Supplier<ChainTip> tip) {
        this.tip = tip;
    }

    CompletionStage<List<IbftBlock>> fetch(SyncAction.Fetch<BlockSource> request) {
        Sender sender = tip.get().tally().validators().contains(request.peer())
                ? new Sender.Node(request.peer())
                : new Sender.Stranger(request.peer().toString());
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        return request.route()
                .blocks(request.first(), new RequestAllowance(sender, ended))
                .whenComplete((blocks, failure) -> ended.complete(true));
    }

    private final class RequestAllowance implements BlockSource.Allowance {
        private final Sender sender;
        private final CompletionStage<?> requestEnded;

        RequestAllowance(Sender sender, CompletionStage<?> requestEnded) {
            this.sender = sender;
            this.requestEnded = requestEnded;
        }

        @Override
        public boolean reserve(long bytes) {
            if (bytes <= USUAL_BYTES) {
                return true;
            }
            boolean fits = room.take(sender, bytes);
            if (fits) {
                requestEnded.thenRun(() -> room.release(sender, bytes));
            }
            return fits;
        }

        @Override
        public boolean isProven(IbftHeader header) {
            ChainTip parent = tip.get();
            return header.fields().parentHash().equals(parent.header().hash())
                    && Dialect.of(parent.committee()).refuseProof(header).isEmpty();
        }
    }
}
