package io.galata.simulator;

import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.ExtraData;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;

/**
 * The genesis file of a run, and its network's one-way latency in milliseconds when nothing is wrong.
 *
 * @param shanghai whether blocks list withdrawals
 */
record Setup(
        Variant variant,
        int validators,
        int blockPeriodSeconds,
        int requestTimeoutSeconds,
        int epochLength,
        long leastLatency,
        long mostLatency,
        boolean shanghai) {
    static final int USUAL_EPOCH = 30_000;

    Setup(Profile profile, int validators, int period, int timeout, int epoch, long leastLatency, long mostLatency) {
        this(Variant.plain(profile, validators), validators, period, timeout, epoch, leastLatency, mostLatency);
    }

    Setup(Variant variant, int validators, int period, int timeout, int epoch, long leastLatency, long mostLatency) {
        this(variant, validators, period, timeout, epoch, leastLatency, mostLatency, false);
    }

    static Setup drawn(Profile profile, int validators, Dice dice) {
        int timeout = dice.chance(80) ? 2 : 3;
        int epoch = dice.chance(80) ? USUAL_EPOCH : dice.between(2, 8);
        // Some networks stay slower than the round timeout for good. Only doubling timers get those a block.
        long latency = dice.chance(3) ? dice.between(500, 3000) : dice.between(1, 50);
        return new Setup(
                Variant.drawn(profile, validators, epoch == USUAL_EPOCH, dice),
                validators,
                1,
                timeout,
                epoch,
                1,
                latency,
                dice.chance(30));
    }

    Setup withOtherWireFrom(long block, ConsensusSettings present) {
        String transition = "{\"block\": %d, \"profile\": \"compact\", \"compactrevision\": %d}"
                .formatted(block, present.namesChain() ? 1 : 2);
        return new Setup(
                new Variant(variant.keys(), List.of(transition)),
                validators,
                blockPeriodSeconds,
                requestTimeoutSeconds,
                epochLength,
                leastLatency,
                mostLatency,
                shanghai);
    }

    static void checkValidators(int validators) {
        if (validators < 1 || validators > Simulator.MAX_VALIDATORS) {
            throw new IllegalArgumentException(
                    "the number of validators must be 1 to " + Simulator.MAX_VALIDATORS + ", not " + validators);
        }
    }

    /** Whether a round's messages take little time beside its timeout, as the recovery bound assumes. */
    boolean isTimely() {
        return 40 * mostLatency <= 1000L * requestTimeoutSeconds;
    }

    /** Whether anything goes beyond section 3 of the paper. */
    boolean isVaried() {
        return !variant.equals(Variant.plain(Profile.CLASSIC, validators));
    }

    ChainTip genesis() {
        ExtraData extra = new ExtraData(
                Bytes.of(new byte[32]), Keys.validators(validators).members(), null, 0, List.of());
        String file = """
                {
                  "config": {
                    "chainId": 1337,
                    "%s": 0,
                    "ibft2": {%s, "blockperiodseconds": %s, "requesttimeoutseconds": %s, "epochlength": %s},
                    "transitions": {"ibft2": %s}
                  },
                  "timestamp": %s,
                  "gasLimit": "0x1c9c380",
                  "difficulty": "0x1",
                  "extraData": "%s",
                  "alloc": {}
                }
                """.formatted(
                        shanghai ? "shanghaiTime" : "berlinBlock",
                        variant.keys(),
                        blockPeriodSeconds,
                        requestTimeoutSeconds,
                        epochLength,
                        variant.transitions(),
                        Node.START_OF_RUN.minus(Duration.ofHours(1)).getEpochSecond(),
                        extra.encode());
        return GenesisFile.parse(file.getBytes(StandardCharsets.UTF_8)).tip();
    }

    @Override
    public String toString() {
        return "%s validators, %s%s, block period %s s, round timeout %s s, epoch %s, latency %s to %s ms"
                .formatted(
                        validators,
                        shanghai ? "Shanghai, " : "",
                        variant,
                        blockPeriodSeconds,
                        requestTimeoutSeconds,
                        epochLength,
                        leastLatency,
                        mostLatency);
    }
}
