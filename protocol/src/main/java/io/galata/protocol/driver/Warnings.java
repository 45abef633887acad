package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Address;
import java.util.HashMap;
import java.util.Map;

/** Limits one height's warnings about each validator, so that none can fill the log file or hide another's faults. */
final class Warnings {
    private static final int PER_VALIDATOR = 3;

    private final Map<Address, Long> given = new HashMap<>();

    boolean mayWarnOf(Address validator) {
        return given.merge(validator, 1L, Long::sum) <= PER_VALIDATOR;
    }
}
