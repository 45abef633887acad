package io.galata.gateway.rpc.fee;

import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.BlockView;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** What gas costs now, and what it has cost. */
public record FeeMethods(Blocks blocks, FeeOracle oracle, RpcSettings settings) {
    private static final int MAX_BLOCKS = 1024;
    private static final int MAX_PERCENTILES = 100;

    private record Tip(BigInteger perGas, long gas) {}

    public void addTo(Methods methods) {
        methods.quick("eth_gasPrice", params -> Json.quantity(oracle.gasPrice()));
        methods.quick("eth_maxPriorityFeePerGas", params -> Json.quantity(oracle.tip()));
        methods.quick("eth_baseFee", params -> Json.quantity(oracle.baseFee()));
        methods.quick("eth_blobBaseFee", params -> Json.quantity(nextBlobBaseFee()));
        methods.heavy("eth_feeHistory", params -> history(params, true));
    }

    /**
     * Hardhat raises a tip of 0 to 1 wei, which an empty account cannot pay. Given no tips at all for the one block that
     * it asks about, it takes eth_gasPrice as it is.
     */
    public Methods adaptTo(String userAgent, Methods methods) {
        if (!userAgent.toLowerCase(Locale.ROOT).startsWith("hardhat")) {
            return methods;
        }
        Methods adapted = new Methods(methods);
        adapted.heavy("eth_feeHistory", params -> history(params, params.at(0).ceiling() > 1 || !oracle.isFree()));
        return adapted;
    }

    private Json history(Param params, boolean withTips) {
        long count = params.at(0).ceiling();
        if (count < 1) {
            throw RpcException.invalidParams("Invalid block count params");
        }
        BlockTemplate upcoming = oracle.nextBlock();
        long newest = Blocks.number(params.at(1), upcoming.parent().number());
        if (newest >= upcoming.number()) {
            throw RpcException.invalidParams("Invalid block number params");
        }
        List<Double> percentiles = percentiles(params.at(2));
        long oldest = Math.max(0, newest - Math.min(count, MAX_BLOCKS) + 1);
        List<IbftHeader> headers =
                LongStream.rangeClosed(oldest, newest).mapToObj(this::header).toList();
        List<BigInteger> baseFees =
                new ArrayList<>(headers.stream().map(BlockView::baseFee).toList());
        List<BigInteger> blobFees =
                new ArrayList<>(headers.stream().map(this::blobBaseFee).toList());
        boolean atHead = newest + 1 == upcoming.number();
        baseFees.add(
                atHead
                        ? Objects.requireNonNullElse(upcoming.baseFee(), BigInteger.ZERO)
                        : BlockView.baseFee(header(newest + 1)));
        blobFees.add(atHead ? nextBlobBaseFee() : blobBaseFee(header(newest + 1)));
        return Json.object(out -> {
            out.name("oldestBlock").quantity(oldest);
            out.name("baseFeePerGas").array(baseFees, Json::quantity);
            out.name("baseFeePerBlobGas").array(blobFees, Json::quantity);
            out.name("gasUsedRatio").array(headers, FeeMethods::gasUsedRatio);
            out.name("blobGasUsedRatio").array(headers, header -> ratio -> ratio.number(0));
            if (withTips && params.at(2).isPresent()) {
                Deadline deadline = new Deadline(settings.callTimeout());
                out.name("reward").array(headers, header -> {
                    deadline.check();
                    return Json.array(rewards(header, percentiles), Json::quantity);
                });
            }
        });
    }

    private static List<Double> percentiles(Param param) {
        List<Double> percentiles = param.list(item -> item.node().asDouble(-1));
        if (percentiles.size() > MAX_PERCENTILES) {
            throw param.invalid("must be at most " + MAX_PERCENTILES + " numbers from 0 to 100 (a fixed limit)");
        }
        if (!percentiles.stream().allMatch(value -> value >= 0 && value <= 100)) {
            throw param.invalid("must be numbers from 0 to 100");
        }
        return percentiles.stream().sorted().toList();
    }

    /** For each percentile, the tip of the transaction in which that share of the block's gas is reached. */
    private List<BigInteger> rewards(IbftHeader header, List<Double> percentiles) {
        long gasUsed = header.fields().gasUsed();
        if (gasUsed == 0 || percentiles.isEmpty()) {
            return Collections.nCopies(percentiles.size(), BigInteger.ZERO);
        }
        StoredBlock stored = blocks.chain().block(header.number()).orElseThrow();
        BigInteger baseFee = BlockView.baseFee(header);
        Iterator<Tip> tips = IntStream.range(0, stored.receipts().size())
                .mapToObj(i -> new Tip(
                        stored.block()
                                .transactions()
                                .get(i)
                                .body()
                                .effectiveGasPrice(baseFee)
                                .subtract(baseFee),
                        stored.gasUsedBy(i)))
                .sorted(Comparator.comparing(Tip::perGas))
                .iterator();
        List<BigInteger> rewards = new ArrayList<>();
        Tip tip = tips.next();
        long reached = tip.gas();
        for (double percentile : percentiles) {
            while (reached < percentile * gasUsed / 100 && tips.hasNext()) {
                tip = tips.next();
                reached += tip.gas();
            }
            rewards.add(tip.perGas());
        }
        return rewards;
    }

    private static Json gasUsedRatio(IbftHeader header) {
        return out -> out.number(
                header.fields().gasUsed() / (double) Math.max(1, header.fields().gasLimit()));
    }

    private IbftHeader header(long number) {
        return blocks.chain().header(number).orElseThrow();
    }

    /** Besu reckons a block's blob fee from its parent, and so gives the genesis none. */
    private BigInteger blobBaseFee(IbftHeader header) {
        return header.number() == 0
                ? BigInteger.ZERO
                : blobBaseFee(header.number(), header.fields().timestamp());
    }

    private BigInteger nextBlobBaseFee() {
        BlockTemplate next = oracle.nextBlock();
        return blobBaseFee(next.number(), next.timestamp());
    }

    private BigInteger blobBaseFee(long number, long timestamp) {
        Rules rules = blocks.chain().tip().config().rulesAt(number, timestamp);
        return rules.has(Feature.BLOBS) ? rules.blobBaseFee(0) : BigInteger.ZERO;
    }
}
