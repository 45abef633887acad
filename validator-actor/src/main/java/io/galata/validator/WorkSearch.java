package io.galata.validator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.Work;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One height's search for work: one look at a time, another if something came meanwhile, and none once it is over. */
final class WorkSearch {
    private final Ledger ledger;
    private final ChainTip parent;

    private @Nullable CompletableFuture<Work> look;
    private boolean stale;
    private boolean over;

    WorkSearch(Ledger ledger, ChainTip parent) {
        this.ledger = ledger;
        this.parent = parent;
        this.over = parent.untilHeartbeat().isEmpty();
    }

    /** The look that has begun, if one has. */
    Optional<CompletableFuture<Work>> look() {
        stale = look != null;
        if (over || stale) {
            return Optional.empty();
        }
        look = ledger.findWork(parent);
        return Optional.of(look);
    }

    /** Whether to look again. */
    boolean ended(Work found) {
        look = null;
        over |= found != Work.NONE;
        return stale;
    }

    boolean isOver() {
        return over;
    }

    void stop() {
        over = true;
        if (look != null) {
            look.cancel(false);
        }
    }
}
