package io.galata.sync.download;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.sync.SyncAction;
import io.galata.sync.peer.PeerClient;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** Asks peers for blocks, and bounds the bytes of their answers that are being read or wait to be decoded. */
public final class Downloads {
    /**
     * A full batch, or the largest block that Galata builds, needs no room. So no peer's answer keeps out an honest one,
     * and the number of open requests bounds these.
     */
    static final int USUAL_BYTES = BlockBatch.TARGET_BYTES + (256 << 10);

    private static final Room.Limit FOR_EACH = new Room.Limit(2, BlockBatch.MAX_BYTES);

    /** At most one of the longest, which leaves the validators a thread to decode theirs. */
    private static final Room.Limit FOR_ALL_STRANGERS = new Room.Limit(64, BlockBatch.MAX_BYTES);

    private final PeerClient client;
    private final Supplier<ChainTip> tip;
    private final Room room = new Room("answers with blocks", FOR_EACH, FOR_ALL_STRANGERS);

    public Downloads(PeerClient client, Supplier<ChainTip> tip) {
        this.client = client;
        this.tip = tip;
    }

    public CompletionStage<List<IbftBlock>> fetch(SyncAction.Fetch<URI> request) {
        Sender sender = tip.get().tally().validators().contains(request.peer())
                ? new Sender.Node(request.peer())
                : new Sender.Stranger(request.peer().toString());
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        return client.blocks(
                        request.route(),
                        request.first(),
                        length -> length <= USUAL_BYTES || reserve(sender, length, ended),
                        bytes -> BlockBatch.decode(bytes, this::isProven))
                .whenComplete((blocks, failure) -> ended.complete(true));
    }

    private boolean reserve(Sender sender, long bytes, CompletionStage<?> until) {
        boolean fits = room.take(sender, bytes);
        if (fits) {
            until.thenRun(() -> room.release(sender, bytes));
        }
        return fits;
    }

    private boolean isProven(IbftHeader header) {
        ChainTip parent = tip.get();
        return header.fields().parentHash().equals(parent.header().hash())
                && Dialect.of(parent.committee()).refuseProof(header).isEmpty();
    }
}
