package io.galata.ethereum.execution;

import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.TransactionBody;

/**
 * What a transaction costs whatever it does.
 *
 * @param upFront charged before it runs
 * @param floor the least it pays in the end (EIP-7623); zero before Prague
 */
public record IntrinsicGas(long upFront, long floor) {
    static final long AUTHORIZATION = 25_000;

    private static final long BASE = 21_000;
    private static final long CREATION = 32_000;
    private static final long INIT_CODE_WORD = 2;
    private static final long LISTED_ACCOUNT = 2400;
    private static final long LISTED_SLOT = 1900;

    public static IntrinsicGas of(TransactionBody body, Rules rules) {
        long zeros = 0;
        for (byte value : body.data().array()) {
            zeros += value == 0 ? 1 : 0;
        }
        long others = body.data().size() - zeros;
        long gas = BASE + 4 * zeros + (rules.has(Feature.CHEAPER_CALLDATA) ? 16 : 68) * others;
        if (body.to() == null && rules.has(Feature.STRICT_CREATION)) {
            gas += CREATION;
        }
        if (body.to() == null && rules.has(Feature.METERED_INIT_CODE)) {
            gas += INIT_CODE_WORD * ((zeros + others + 31) / 32);
        }
        for (AccessListEntry entry : body.accessList()) {
            gas += LISTED_ACCOUNT + LISTED_SLOT * entry.storageKeys().size();
        }
        gas += AUTHORIZATION * body.authorizations().size();
        return new IntrinsicGas(gas, rules.has(Feature.CALLDATA_FLOOR) ? BASE + 10 * zeros + 40 * others : 0);
    }

    /** The lowest valid gas limit. */
    public long required() {
        return Math.max(upFront, floor);
    }
}
