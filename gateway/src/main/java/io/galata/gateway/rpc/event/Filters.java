package io.galata.gateway.rpc.event;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs by query, and filters that clients poll. A filter holds a position and no results, so an idle one costs nothing. */
public final class Filters {
    private static final Logger LOG = LoggerFactory.getLogger(Filters.class);

    private static final class Filter {
        /** Null unless it is for logs. */
        final @Nullable LogQuery query;

        final Changes changes;
        long position;

        Filter(@Nullable LogQuery query, long position, Changes changes) {
            this.query = query;
            this.position = position;
            this.changes = changes;
        }

        /** An answer that fails loses nothing. */
        synchronized void poll(JsonOut out) {
            position = changes.write(position, out);
        }
    }

    private interface Changes {
        /** Writes what is new from this position on, and gives the position after it. */
        long write(long position, JsonOut out);
    }

    private final Blocks blocks;
    private final ChainReader chain;
    private final RpcSettings settings;
    private final RecentHashes pending = new RecentHashes();
    private final AtomicBoolean toldOfMissed = new AtomicBoolean();
    private final Cache<String, Filter> filters;

    /** The ids of the latest filters that timed out, so that their owners can be told why. */
    private final Cache<String, Boolean> expired;

    public Filters(Blocks blocks, RpcSettings settings, InstantSource clock) {
        this.blocks = blocks;
        this.chain = blocks.chain();
        this.settings = settings;
        this.expired = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(settings.maxFilters())
                .build();
        this.filters = Caffeine.newBuilder()
                .executor(Runnable::run)
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .expireAfterAccess(settings.filterTimeout())
                .<String, Filter>evictionListener((id, filter, cause) -> expired.put(Objects.requireNonNull(id), true))
                .build();
    }

    public void addTo(Methods methods) {
        methods.heavy(
                "eth_getLogs", params -> LogQuery.read(params.at(0), blocks).run(chain, settings));
        methods.quick("eth_newFilter", params -> {
            LogQuery query = LogQuery.read(params.at(0), blocks);
            return install(
                    new Filter(query, Math.max(query.from(), nextBlock()), (from, out) -> logs(query, from, out)));
        });
        methods.quick("eth_newBlockFilter", params -> install(new Filter(null, nextBlock(), this::blockHashes)));
        methods.quick(
                "eth_newPendingTransactionFilter",
                params -> install(new Filter(null, pending.position(), this::transactionHashes)));
        methods.heavy("eth_getFilterChanges", params -> {
            Filter filter = find(params);
            return out -> out.elements(filter::poll);
        });
        methods.heavy(
                "eth_getFilterLogs",
                params -> Optional.ofNullable(find(params).query)
                        .orElseThrow(() -> RpcException.refused("Logs filter not found"))
                        .run(chain, settings));
        methods.quick(
                "eth_uninstallFilter",
                params -> Json.of(filters.asMap().remove(params.at(0).text()) != null));
    }

    public void pooled(List<Transaction> transactions) {
        pending.add(transactions);
    }

    private synchronized Json install(Filter filter) {
        filters.cleanUp();
        if (filters.estimatedSize() >= settings.maxFilters()) {
            throw RpcException.overLimit("There are " + settings.maxFilters() + " filters already", "max-filters");
        }
        String id = Ids.next();
        filters.put(id, filter);
        return Json.text(id);
    }

    private Filter find(Param params) {
        String id = params.at(0).text();
        return Optional.ofNullable(filters.getIfPresent(id)).orElseThrow(() -> notFound(id));
    }

    private RpcException notFound(String id) {
        filters.cleanUp();
        return RpcException.refused(
                expired.getIfPresent(id) == null
                        ? "Filter not found"
                        : "Filter not found: it was not polled for "
                                + settings.filterTimeout().toMillis() + " ms (galata.rpc.filter-timeout)");
    }

    private long nextBlock() {
        return chain.tip().number() + 1;
    }

    private long logs(LogQuery query, long from, JsonOut out) {
        return page(
                from, query.last(chain.tip().number()), number -> query.filter().logsOf(number, chain), out);
    }

    private long blockHashes(long from, JsonOut out) {
        return page(
                from,
                chain.tip().number(),
                number -> List.of(Json.data(chain.header(number).orElseThrow().hash())),
                out);
    }

    /** Stops at a block's end once a limit is reached, and leaves the rest for the next poll. */
    private long page(long from, long last, LongFunction<List<? extends Json>> itemsOf, JsonOut out) {
        Deadline deadline = new Deadline(settings.callTimeout());
        long number = from;
        int count = 0;
        while (number <= last
                && number - from < settings.maxBlockRange()
                && count < settings.maxLogs()
                && !deadline.hasPassed()) {
            List<? extends Json> items = itemsOf.apply(number++);
            items.forEach(out::value);
            count += items.size();
        }
        return number;
    }

    private long transactionHashes(long from, JsonOut out) {
        RecentHashes.Since since = pending.since(from);
        long missed = since.position() - from - since.hashes().size();
        if (missed > 0 && !toldOfMissed.getAndSet(true)) {
            LOG.warn(
                    "A filter of pending transactions was polled too seldom, and missed {}: the node keeps the last {} (a fixed limit)",
                    missed,
                    RecentHashes.CAPACITY);
        }
        since.hashes().forEach(out::data);
        return since.position();
    }
}
