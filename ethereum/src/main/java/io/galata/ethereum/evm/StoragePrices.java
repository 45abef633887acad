package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;

/**
 * What SSTORE costs and refunds, a cold slot's surcharge aside. Under net metering only the first change to a slot in
 * a transaction pays in full.
 *
 * @param reset the price of changing a slot that is not zero
 * @param rewrite the price of any other write under net metering; zero without it
 */
record StoragePrices(int reset, int rewrite, int clearingRefund) {
    private static final int SET = 20_000;

    static StoragePrices of(Rules rules) {
        if (rules.has(Feature.ACCESS_LISTS)) {
            int clearingRefund = rules.has(Feature.SMALLER_REFUNDS) ? 4800 : 15_000;
            return new StoragePrices(5000 - Gas.COLD_SLOT, Gas.WARM_ACCESS, clearingRefund);
        }
        if (rules.has(Feature.NET_METERING)) {
            return new StoragePrices(5000, 800, 15_000);
        }
        return new StoragePrices(5000, rules.has(Feature.EARLY_NET_METERING) ? 200 : 0, 15_000);
    }

    int cost(Word original, Word current, Word value) {
        if (rewrite > 0 && (current.equals(value) || !current.equals(original))) {
            return rewrite;
        }
        return current.isZero() && !value.isZero() ? SET : reset;
    }

    /** Negative if an earlier refund is taken back. */
    int refund(Word original, Word current, Word value) {
        if (current.equals(value)) {
            return 0;
        }
        if (rewrite == 0) {
            return value.isZero() ? clearingRefund : 0;
        }
        int refund = 0;
        if (!original.isZero() && value.isZero()) {
            refund += clearingRefund;
        } else if (!original.isZero() && current.isZero()) {
            refund -= clearingRefund;
        }
        if (original.equals(value)) {
            refund += (original.isZero() ? SET : reset) - rewrite;
        }
        return refund;
    }
}
