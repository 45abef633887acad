package io.galata.ethereum.fork;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.block.BlockHeader;
import java.math.BigInteger;

/** EIP-1559: the base fee rises after a block that is more than half full, and falls after one that is less. */
public final class BaseFee {
    /** That of the first London block: 1 gwei. */
    public static final BigInteger INITIAL = BigInteger.valueOf(1_000_000_000);

    private static final BigInteger DAMPING = BigInteger.valueOf(8);

    private BaseFee() {}

    /** The base fee of the block after this one, which must have one. */
    public static BigInteger next(BlockHeader parent) {
        BigInteger fee = requireNonNull(parent.baseFee(), "the parent has no base fee");
        long target = parent.gasLimit() / 2;
        long surplus = parent.gasUsed() - target;
        if (surplus == 0 || target == 0) {
            return fee;
        }
        BigInteger change = fee.multiply(BigInteger.valueOf(Math.abs(surplus)))
                .divide(BigInteger.valueOf(target))
                .divide(DAMPING);
        return surplus > 0 ? fee.add(change.max(BigInteger.ONE)) : fee.subtract(change);
    }
}
