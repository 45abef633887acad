package io.galata.node.byzantine;

import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.client.RpcClient;
import io.galata.protocol.Validators;
import io.galata.protocol.validators.Profile;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The chain of one test network. Its blocks come on demand, so no timer runs until somebody wants a block, and the
 * mock can take its time. Gas is free and all but unlimited, as on many Besu networks.
 *
 * @param revision of the compact formats
 * @param shanghai whether blocks have a list of withdrawals; the chain is at London otherwise
 */
record Terms(Profile profile, int revision, boolean shanghai) {
    static final Validators VALIDATORS = new Validators(4);

    /** The lowest address, which wins where a node breaks a tie by address. */
    static final int MOCK = 0;

    static final PrivateKey MOCK_KEY = VALIDATORS.key(MOCK);
    static final List<Integer> REAL = List.of(1, 2, 3);
    static final long GAS_LIMIT = (1L << 53) - 1;
    static final Duration ROUND_TIMEOUT = Duration.ofSeconds(2);

    /** The one that {@code galata.profile} names, or else these. */
    static Stream<Profile> profiles(Profile... usual) {
        String chosen = System.getProperty("galata.profile");
        return chosen == null ? Stream.of(usual) : Stream.of(Profile.valueOf(chosen.toUpperCase(Locale.ROOT)));
    }

    String genesisJson() {
        String config = """
                "chainId": 1337, "londonBlock": 0, %s "zeroBaseFee": true,
                "ibft2": {
                  %s, %s
                  "blockperiodmilliseconds": 0, "emptyblockperiodseconds": 3600, "requesttimeoutseconds": %d
                }
                """.formatted(
                        shanghai ? "\"shanghaiTime\": 0," : "",
                        VALIDATORS.keysFor(profile),
                        profile == Profile.CLASSIC || revision == 1 ? "" : "\"compactrevision\": " + revision + ",",
                        ROUND_TIMEOUT.toSeconds());
        return VALIDATORS
                .genesisJson(config, List.of())
                .replaceFirst("\"gasLimit\": \"\\w+\"", "\"gasLimit\": \"" + RpcClient.quantity(GAS_LIMIT) + "\"");
    }
}
