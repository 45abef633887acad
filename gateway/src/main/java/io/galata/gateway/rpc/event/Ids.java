package io.galata.gateway.rpc.event;

import java.math.BigInteger;
import java.security.SecureRandom;

/** Names for filters and subscriptions. They are random, so that no client can guess and drain another's. */
final class Ids {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Ids() {}

    /** The top bit is set, so that a client may treat it as a number or as bytes. */
    static String next() {
        return "0x" + new BigInteger(128, RANDOM).setBit(127).toString(16);
    }
}
