package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Address;
import java.util.HashMap;
import java.util.Map;

/** Rations one height's warnings by whom they concern, so that no validator can fill the log file or hide another's. */
final class Warnings {
    private static final int PER_VALIDATOR = 3;

    private final Map<Address, Long> given = new HashMap<>();

    boolean mayWarnOf(Address validator) {
        return given.merge(validator, 1L, Long::sum) <= PER_VALIDATOR;
    }
}
