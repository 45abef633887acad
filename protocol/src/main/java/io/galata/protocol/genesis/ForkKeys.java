package io.galata.protocol.genesis;

import io.galata.ethereum.fork.Fork;
import io.galata.protocol.config.ForkSchedule;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Reads the fork keys of {@code config}. */
final class ForkKeys {
    private record Key(Fork fork, List<String> names) {
        Key(Fork fork, String... names) {
            this(fork, List.of(names));
        }
    }

    /** In the order in which they must start. A fork that changes nothing for IBFT stands for the one before it. */
    private static final List<Key> KEYS = List.of(
            new Key(Fork.HOMESTEAD, "homesteadBlock"),
            new Key(Fork.HOMESTEAD, "daoForkBlock"),
            new Key(Fork.TANGERINE_WHISTLE, "eip150Block"),
            new Key(Fork.SPURIOUS_DRAGON, "eip158Block"),
            new Key(Fork.BYZANTIUM, "byzantiumBlock"),
            new Key(Fork.CONSTANTINOPLE, "constantinopleBlock"),
            new Key(Fork.PETERSBURG, "petersburgBlock", "constantinopleFixBlock"),
            new Key(Fork.ISTANBUL, "istanbulBlock"),
            new Key(Fork.ISTANBUL, "muirGlacierBlock"),
            new Key(Fork.BERLIN, "berlinBlock"),
            new Key(Fork.LONDON, "londonBlock"),
            new Key(Fork.LONDON, "arrowGlacierBlock"),
            new Key(Fork.LONDON, "grayGlacierBlock"),
            new Key(Fork.PARIS, "mergeNetSplitBlock"),
            new Key(Fork.SHANGHAI, "shanghaiTime"),
            new Key(Fork.CANCUN, "cancunTime"),
            new Key(Fork.PRAGUE, "pragueTime"),
            new Key(Fork.OSAKA, "osakaTime"),
            new Key(Fork.OSAKA, "bpo1Time"),
            new Key(Fork.OSAKA, "bpo2Time"),
            new Key(Fork.OSAKA, "bpo3Time"),
            new Key(Fork.OSAKA, "bpo4Time"),
            new Key(Fork.OSAKA, "bpo5Time"));

    /** Forks that Galata lacks. A node that ignored one would part from the chain at the fork's first block. */
    private static final List<String> UNSUPPORTED = List.of(
            "amsterdamTime",
            "cancunEOFTime",
            "futureEipsTime",
            "experimentalEipsTime",
            "classicForkBlock",
            "ecip1015Block",
            "dieHardBlock",
            "gothamBlock",
            "ecip1041Block",
            "atlantisBlock",
            "aghartaBlock",
            "phoenixBlock",
            "thanosBlock",
            "magnetoBlock",
            "mystiqueBlock",
            "spiralBlock");

    private ForkKeys() {}

    static List<String> names() {
        return KEYS.stream().flatMap(key -> key.names().stream()).toList();
    }

    static ForkSchedule read(JsonValue config) {
        for (String name : UNSUPPORTED) {
            config.find(name).ifPresent(value -> {
                throw value.error("names a fork that Galata does not run; it has Ethereum's, from Frontier to Osaka");
            });
        }
        if (config.find("petersburgBlock").isPresent()) {
            config.find("constantinopleFixBlock").ifPresent(alias -> {
                throw alias.error("and petersburgBlock are the same fork; keep one of them");
            });
        }
        config.find("daoForkBlock").filter(value -> start(value) > 0).ifPresent(value -> {
            throw value.error("must be 0 or absent: the DAO's transfers belong to Ethereum's main network");
        });
        NavigableMap<Fork, Long> starts = new TreeMap<>();
        Map<Boolean, JsonValue> previousOfKind = new HashMap<>();
        for (Key key : KEYS) {
            config.find(key.names().toArray(String[]::new)).ifPresent(value -> {
                JsonValue previous = previousOfKind.put(key.fork().isTimed(), value);
                if (previous != null && start(value) < start(previous)) {
                    throw value.error("is before " + previous.key() + ", an earlier fork");
                }
                starts.putIfAbsent(key.fork(), start(value));
            });
        }
        return new ForkSchedule(
                starts,
                config.find("londonBlock").stream().mapToLong(ForkKeys::start).findFirst());
    }

    private static long start(JsonValue value) {
        return value.number(0, Long.MAX_VALUE);
    }
}
