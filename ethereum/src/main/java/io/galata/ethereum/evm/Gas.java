package io.galata.ethereum.evm;

/** The prices that depend on more than the opcode. */
final class Gas {
    static final int COPY_WORD = 3;
    static final int KECCAK_WORD = 6;
    static final int INIT_CODE_WORD = 2;
    static final int CODE_BYTE = 200;
    static final int LOG_TOPIC = 375;
    static final int LOG_BYTE = 8;
    static final int EARLY_EXP_BYTE = 10;
    static final int EXP_BYTE = 50;

    static final int WARM_ACCESS = 100;
    static final int COLD_ACCOUNT = 2600;
    static final int COLD_SLOT = 2100;

    static final int CALL_VALUE = 9000;
    static final int CALL_STIPEND = 2300;
    static final int NEW_ACCOUNT = 25_000;
    static final int SELFDESTRUCT_REFUND = 24_000;

    private Gas() {}

    static long words(long bytes) {
        return (bytes + 31) >>> 5;
    }

    /** The whole price of a memory of that many words. */
    static long memory(long words) {
        return 3 * words + words * words / 512;
    }
}
