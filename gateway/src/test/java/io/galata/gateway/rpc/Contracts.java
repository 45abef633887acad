package io.galata.gateway.rpc;

import io.galata.ethereum.bytes.Address;

/** Small contracts, as EVM code. */
final class Contracts {
    /** JUMPDEST, jump to 0. */
    static final String ENDLESS_LOOP = "5b600056";

    /** Logs its call data, with the first word of that as the topic. */
    static final String LOGGER = "366000600037" + "600035" + "366000a1";

    /** Reverts with its call data. */
    static final String REVERTER = "366000600037" + "366000fd";

    /** Adds one to slot 0, and returns the sum. */
    static final String COUNTER = "600054600101" + "80600055" + "600052" + "60206000f3";

    private Contracts() {}

    /** Passes its call data on, by the opcode given in hex, and stops whatever came of it. */
    static String forwarder(String opcode, Address callee) {
        String value = opcode.equals("f1") ? "6000" : "";
        return "366000600037" + "60006000366000" + value + "73"
                + callee.toString().substring(2) + "5a" + opcode + "00";
    }

    static String word(long value) {
        return "0x%064x".formatted(value);
    }
}
