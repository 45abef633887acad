package io.galata.gateway.rpc.event;

import io.galata.chain.store.ChainReader;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.LogView;
import java.util.List;

/**
 * A filter over a range of blocks.
 *
 * @param from {@link #HEAD} for wherever the head is when the query runs, and so for {@code to}
 */
record LogQuery(LogFilter filter, long from, long to) {
    static final long HEAD = -1;

    static LogQuery read(Param criteria, Blocks blocks) {
        LogFilter filter = new LogFilter(criteria.required());
        Param hash = criteria.field("blockHash");
        Param from = criteria.field("fromBlock");
        Param to = criteria.field("toBlock");
        if (hash.isPresent()) {
            if (from.isPresent() || to.isPresent()) {
                throw criteria.invalid("has both a blockHash and a range");
            }
            long number = blocks.chain().numberOf(hash.hash()).orElseThrow(Blocks::notFound);
            return new LogQuery(filter, number, number);
        }
        LogQuery query = new LogQuery(filter, Blocks.number(from, HEAD), Blocks.number(to, HEAD));
        if (query.to != HEAD && query.from > query.to) {
            throw RpcException.invalidParams("Invalid params");
        }
        return query;
    }

    long last(long head) {
        return to == HEAD ? head : Math.min(to, head);
    }

    /** All that match, or an error: never a part that a client could take for the whole. */
    Json run(ChainReader chain, RpcSettings settings) {
        long head = chain.tip().number();
        long first = from == HEAD ? head : from;
        long last = last(head);
        if (last - first >= settings.maxBlockRange()) {
            throw RpcException.overLimit(
                    "Requested range exceeds maximum RPC range limit of " + settings.maxBlockRange() + " blocks",
                    "max-block-range");
        }
        return target -> target.elements(out -> {
            Deadline deadline = new Deadline(settings.callTimeout());
            int count = 0;
            for (long number = first; number <= last; number++) {
                deadline.check();
                List<LogView> logs = filter.logsOf(number, chain);
                count += logs.size();
                if (count > settings.maxLogs()) {
                    throw RpcException.overLimit(
                            "query returned more than " + settings.maxLogs() + " results", "max-logs");
                }
                logs.forEach(out::value);
            }
        });
    }
}
