package io.galata.gateway.rpc;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** The {@code galata.rpc} section, which reference.conf describes. Sizes are in bytes. */
public record RpcSettings(
        String host,
        int port,
        List<String> allowedHosts,
        List<String> allowedOrigins,
        String token,
        boolean trustLoopback,
        int maxConnections,
        int maxRequestSize,
        int maxJsonDepth,
        int maxBatchLength,
        int maxResponseSize,
        Duration batchTimeout,
        int maxBlockRange,
        int maxLogs,
        int maxFilters,
        Duration filterTimeout,
        int maxSubscriptions,
        int maxSocketBacklog,
        long maxCallGas,
        Duration callTimeout,
        Duration receiptTimeout) {

    private static final int MAX_SIZE = 1 << 29;

    public static RpcSettings from(Config section) {
        Config defaults = ConfigFactory.defaultReference().getConfig("galata.rpc");
        for (String key : section.root().keySet()) {
            require(defaults.root().containsKey(key), key, "is not a setting");
        }
        Config config = section.withFallback(defaults);
        require(!config.getString("host").isBlank(), "host", "must not be empty");
        return new RpcSettings(
                config.getString("host"),
                (int) within("port", config.getLong("port"), 0, 65_535),
                names(config, "allowed-hosts"),
                names(config, "allowed-origins"),
                config.getString("token").strip(),
                config.getBoolean("trust-loopback"),
                count(config, "max-connections"),
                size(config, "max-request-size"),
                (int) within("max-json-depth", config.getLong("max-json-depth"), 8, 1000),
                count(config, "max-batch-length"),
                size(config, "max-response-size"),
                time(config, "batch-timeout"),
                count(config, "max-block-range"),
                count(config, "max-logs"),
                count(config, "max-filters"),
                time(config, "filter-timeout"),
                count(config, "max-subscriptions"),
                size(config, "max-socket-backlog"),
                within("max-call-gas", config.getLong("max-call-gas"), 21_000, 1L << 53),
                time(config, "call-timeout"),
                time(config, "receipt-timeout"));
    }

    /** Leaves out the token. */
    @Override
    public String toString() {
        return "JSON-RPC on " + host + ":" + port;
    }

    private static List<String> names(Config config, String key) {
        return config.getStringList(key).stream()
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .toList();
    }

    private static int count(Config config, String key) {
        return (int) within(key, config.getLong(key), 1, Integer.MAX_VALUE);
    }

    private static int size(Config config, String key) {
        return (int) within(key, config.getBytes(key), 1024, MAX_SIZE);
    }

    private static Duration time(Config config, String key) {
        Duration time = config.getDuration(key);
        require(time.toMillis() > 0 && time.toHours() <= 24, key, "must be from 1 ms to 24 hours");
        return time;
    }

    private static long within(String key, long value, long least, long most) {
        require(value >= least && value <= most, key, "must be from " + least + " to " + most + ", not " + value);
        return value;
    }

    private static void require(boolean holds, String key, String complaint) {
        if (!holds) {
            throw new IllegalArgumentException("galata.rpc." + key + " " + complaint);
        }
    }
}
