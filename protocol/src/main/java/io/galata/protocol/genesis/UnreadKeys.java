package io.galata.protocol.genesis;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Warns of the keys of a genesis file that have no effect, with where each belongs or how it is spelt. */
final class UnreadKeys {
    private static final List<String> CHANGEABLE = List.of(
            "blockperiodseconds",
            "blockreward",
            "miningbeneficiary",
            "pertxgaslimit",
            "profile",
            "compactrevision",
            "aggregatesignatures",
            "blskeys",
            "proposerpolicy",
            "fairproposer",
            "blockperiodmilliseconds",
            "emptyblockperiodseconds");

    /** A key that several places have belongs in the first. */
    enum Place {
        TOP(
                "at the top level",
                "is not a key of the top level",
                List.of(),
                "config",
                "alloc",
                "gasLimit",
                "difficulty",
                "extraData",
                "timestamp",
                "coinbase",
                "mixHash",
                "parentHash",
                "nonce",
                "baseFeePerGas"),
        CONFIG(
                "in config",
                "is not a key that Galata reads",
                ForkKeys.names(),
                "chainId",
                "ibft2",
                "transitions",
                "zeroBaseFee",
                "contractSizeLimit",
                "evmStackSize",
                "ecCurve",
                "depositContractAddress",
                "withdrawalRequestContractAddress",
                "consolidationRequestContractAddress"),
        IBFT(
                "in config.ibft2",
                "is not a key of ibft2",
                CHANGEABLE,
                "epochlength",
                "requesttimeoutseconds",
                "xblockperiodmilliseconds"),
        TRANSITION(
                "in an entry of config.transitions.ibft2",
                "is not read in a transition",
                CHANGEABLE,
                "block",
                "validators"),
        TRANSITIONS("in config.transitions", "is not ibft2", List.of(), "ibft2"),
        ACCOUNT(
                "in an account of alloc",
                "is not a key of an account",
                List.of(),
                "balance",
                "nonce",
                "code",
                "storage");

        private final String where;
        private final String problem;

        @SuppressWarnings("ImmutableEnumChecker") // Stream.toList cannot be changed.
        private final List<String> keys;

        Place(String where, String problem, List<String> shared, String... own) {
            this.where = where;
            this.problem = problem;
            this.keys = Stream.concat(Stream.of(own), shared.stream()).toList();
        }
    }

    private static final Pattern NOTE = Pattern.compile("(?i)[_$#/].*|comments?|description|notes?|name");
    private static final Pattern ADDRESS = Pattern.compile("(0[xX])?\\p{XDigit}{40}");

    /** What other tools call an account's balance or code. */
    private static final Set<String> FOREIGN_ACCOUNT_KEYS = Set.of(
            "wei",
            "amount",
            "value",
            "funds",
            "bytecode",
            "deployedbytecode",
            "runtimebytecode",
            "constructor",
            "state");

    private static final int LONGEST_KEY = 64;

    private UnreadKeys() {}

    /** To be called once all of the section has been read. */
    static void warn(JsonValue section, Place place, Warnings warnings) {
        List<JsonValue> unread = section.unread();
        boolean nothingWasRead = unread.size() == section.members().size();
        for (JsonValue member : unread) {
            String key = member.key().strip();
            if (warnings.isFull() || (place == Place.ACCOUNT && isUsualNote(key))) {
                continue;
            }
            Optional<String> hint = hint(key, place);
            if (hint.isPresent() || matters(key, place, nothingWasRead)) {
                warnings.add(
                        member,
                        place.problem + ", and has no effect"
                                + hint.map(words -> "; " + words).orElse(""));
            }
        }
    }

    /** A large file has these for each account, so they are not worth a search for a hint. */
    private static boolean isUsualNote(String key) {
        return key.equalsIgnoreCase("comment") || key.equalsIgnoreCase("privateKey");
    }

    /** Whether an unread key deserves a warning. Operators add their own notes to accounts and to the file. */
    private static boolean matters(String key, Place place, boolean nothingWasRead) {
        if (place == Place.ACCOUNT) {
            return FOREIGN_ACCOUNT_KEYS.contains(key.toLowerCase(Locale.ROOT)) || nothingWasRead;
        }
        return place != Place.TOP || !NOTE.matcher(key).matches();
    }

    private static Optional<String> hint(String key, Place place) {
        if (ADDRESS.matcher(key).matches()) {
            return Optional.of("an account belongs directly in alloc");
        }
        if (key.length() > LONGEST_KEY || NOTE.matcher(key).matches()) {
            return Optional.empty();
        }
        if (key.equalsIgnoreCase("validators")) {
            return Optional.of("extraData names the first validators, and config.transitions.ibft2 later ones");
        }
        return Stream.of(Place.values())
                .filter(other -> other.keys.stream().anyMatch(key::equalsIgnoreCase))
                .findFirst()
                .map(home -> (place == Place.TRANSITION ? "it is read only " : "it belongs ") + home.where)
                .or(() -> meant(key, place).map(name -> "did you mean " + name + "?"));
    }

    private static Optional<String> meant(String key, Place place) {
        String otherClock = key.matches("(?i).*block")
                ? key.replaceFirst("(?i)block$", "Time")
                : key.replaceFirst("(?i)time$", "Block");
        return place.keys.stream()
                .filter(otherClock::equalsIgnoreCase)
                .findFirst()
                .or(() -> Optional.of(Spelling.nearest(key, place.keys)).filter(name -> Spelling.isSlip(key, name)));
    }
}
