package io.galata.gateway.rpc.event;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.Bloom;
import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.view.LogView;
import io.galata.protocol.header.IbftHeader;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which logs a client wants. An empty set stands for any value, but a log must have a topic at each position.
 */
final class LogFilter {
    private static final int MAX_TOPICS = 4;
    private static final int MAX_VALUES = 1000;

    /** With more values than this in one place, nearly every bloom would seem to hold one. */
    private static final int MAX_BLOOMS = 32;

    private final Set<Address> addresses;
    private final List<Set<Hash>> topics;

    /** A block is worth reading if its bloom covers one of each list. */
    private final List<List<Bytes>> blooms;

    LogFilter(Param criteria) {
        addresses = anyOf(criteria.field("address"), Param::address);
        topics = criteria.field("topics").list(position -> anyOf(position, Param::hash));
        if (topics.size() > MAX_TOPICS) {
            throw criteria.field("topics").invalid("must have at most " + MAX_TOPICS + " positions (a fixed limit)");
        }
        blooms = Stream.<Set<? extends Bytes>>concat(Stream.of(addresses), topics.stream())
                .filter(values -> !values.isEmpty() && values.size() <= MAX_BLOOMS)
                .map(values -> values.stream().map(Bloom::ofItem).toList())
                .toList();
    }

    List<LogView> logsOf(long number, ChainReader chain) {
        IbftHeader header = chain.header(number).orElseThrow();
        if (!mayMatch(header.fields().logsBloom())) {
            return List.of();
        }
        StoredBlock stored = chain.block(number).orElseThrow();
        List<LogView> found = new ArrayList<>();
        int index = 0;
        for (int i = 0; i < stored.receipts().size(); i++) {
            for (Log log : stored.receipts().get(i).logs()) {
                if (matches(log)) {
                    found.add(new LogView(
                            log, header, stored.block().transactions().get(i).hash(), i, index));
                }
                index++;
            }
        }
        return found;
    }

    private boolean mayMatch(Bytes bloom) {
        return !bloom.equals(Bloom.EMPTY)
                && blooms.stream().allMatch(anyOf -> anyOf.stream().anyMatch(wanted -> Bloom.covers(bloom, wanted)));
    }

    private boolean matches(Log log) {
        if (log.topics().size() < topics.size() || !admits(addresses, log.address())) {
            return false;
        }
        return IntStream.range(0, topics.size())
                .allMatch(i -> admits(topics.get(i), log.topics().get(i)));
    }

    private static <T> boolean admits(Set<T> wanted, T value) {
        return wanted.isEmpty() || wanted.contains(value);
    }

    /** One value or a list of them, in which a null admits all. */
    private static <T> Set<T> anyOf(Param param, Function<Param, T> reader) {
        List<Param> values = param.node().isArray() ? param.list(value -> value) : List.of(param);
        if (values.size() > MAX_VALUES) {
            throw param.invalid("must have at most " + MAX_VALUES + " values (a fixed limit)");
        }
        return values.stream().allMatch(Param::isPresent)
                ? values.stream().map(reader).collect(Collectors.toSet())
                : Set.of();
    }
}
