package io.galata.gateway.rpc.fee;

import io.galata.chain.block.Templates;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Suggests fees as Besu does, by the median of recent offers; but where gas is free it says so. */
public final class FeeOracle {
    private static final int BLOCKS = 100;
    private static final int ENOUGH_TRANSACTIONS = 10_000;
    private static final BigInteger MAX_PRICE = BigInteger.valueOf(500_000_000_000L);

    /** @param someRanFree whether any transaction offered nothing */
    private record Offers(Hash head, BigInteger medianPrice, BigInteger medianTip, boolean someRanFree) {}

    private final ChainReader chain;
    private final BigInteger minimumGasPrice;
    private final Templates templates;
    private @Nullable Offers latest;

    public FeeOracle(ChainReader chain, BigInteger minimumGasPrice, Templates templates) {
        this.chain = chain;
        this.minimumGasPrice = minimumGasPrice;
        this.templates = templates;
    }

    public BlockTemplate nextBlock() {
        return templates.after(chain.tip());
    }

    public BigInteger baseFee() {
        return Objects.requireNonNullElse(nextBlock().baseFee(), BigInteger.ZERO);
    }

    public BigInteger gasPrice() {
        return isFree()
                ? BigInteger.ZERO
                : offers().medianPrice().min(MAX_PRICE).max(baseFee()).max(minimumGasPrice);
    }

    /** With the base fee it reaches the pool's minimum, so that a transaction that follows the advice is taken. */
    public BigInteger tip() {
        return isFree()
                ? BigInteger.ZERO
                : offers().medianTip().min(MAX_PRICE).max(minimumGasPrice.subtract(baseFee()));
    }

    /** For a sender that cannot pay: what to add to the refusal if it need not have offered to. */
    public String adviceFor(TransactionBody unaffordable) {
        return unaffordable.maxFeePerGas().signum() > 0 && isFree()
                ? "; gas is free on this chain if the gas price is 0, which Foundry offers with --legacy,"
                        + " and ethers 5 and web3.js 1 with gasPrice: 0 and type: 0 in the transaction"
                : "";
    }

    /**
     * Otherwise one tool's default tip would become everyone's advice, and lock out the accounts with no ether. Before
     * London a chain has no base fee to tell by, only what its blocks have taken.
     */
    boolean isFree() {
        BigInteger baseFee = nextBlock().baseFee();
        return minimumGasPrice.signum() == 0 && (baseFee == null ? offers().someRanFree() : baseFee.signum() == 0);
    }

    private synchronized Offers offers() {
        IbftHeader head = chain.tip().header();
        if (latest == null || !latest.head().equals(head.hash())) {
            latest = survey(head);
        }
        return latest;
    }

    private Offers survey(IbftHeader head) {
        List<BigInteger> prices = new ArrayList<>();
        List<BigInteger> tips = new ArrayList<>();
        boolean someRanFree = false;
        long oldest = Math.max(0, head.number() - BLOCKS + 1);
        for (long number = head.number();
                number >= oldest && prices.size() + tips.size() < ENOUGH_TRANSACTIONS;
                number--) {
            for (Transaction transaction :
                    chain.block(number).orElseThrow().block().transactions()) {
                TransactionBody body = transaction.body();
                (body.type().hasDynamicFee() ? tips : prices).add(body.maxPriorityFeePerGas());
                someRanFree |= body.maxFeePerGas().signum() == 0;
            }
        }
        return new Offers(head.hash(), median(prices), median(tips), someRanFree);
    }

    private static BigInteger median(List<BigInteger> offers) {
        Collections.sort(offers);
        return offers.isEmpty() ? BigInteger.ZERO : offers.get(offers.size() / 2);
    }
}
