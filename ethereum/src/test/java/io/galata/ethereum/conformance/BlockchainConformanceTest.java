package io.galata.ethereum.conformance;

import static io.galata.ethereum.statetest.Fixtures.bytes;
import static io.galata.ethereum.statetest.Fixtures.hash;
import static io.galata.ethereum.statetest.Fixtures.number;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.block.Block;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.conformance.MainnetChain.InvalidBlockException;
import io.galata.ethereum.fork.BlobSchedule;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.statetest.CaseResult;
import io.galata.ethereum.statetest.Fixtures;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

class BlockchainConformanceTest {
    private static final int QUICK_SHARE = 3;
    private static final Pattern TRANSITION = Pattern.compile("(\\w+)To(\\w+)At(Time)?(\\d+)(k)?");

    @TestFactory
    List<DynamicTest> quickShare() throws IOException {
        return Archives.tests(
                "blockchain", file -> Archives.isInShare(file, QUICK_SHARE), BlockchainConformanceTest::run);
    }

    @Tag("slow")
    @TestFactory
    List<DynamicTest> theRest() throws IOException {
        return Archives.tests(
                "blockchain", file -> !Archives.isInShare(file, QUICK_SHARE), BlockchainConformanceTest::run);
    }

    static List<CaseResult> run(byte[] json) {
        return Fixtures.parse(json)
                .propertyStream()
                .map(test -> {
                    String why = fault(test.getValue());
                    return new CaseResult(
                            test.getKey(), test.getValue().get("network").asText(), 0, why.isEmpty(), why);
                })
                .toList();
    }

    private static String fault(JsonNode test) {
        BlockHeader genesis = RlpReader.decode(bytes(test.get("genesisRLP")).array(), Block::read)
                .header();
        StateChanges pre = Fixtures.state(test.get("pre"));
        MainnetChain chain = new MainnetChain(genesis, pre, schedule(test));
        if (!pre.root().equals(genesis.stateRoot())
                || !chain.headHash().equals(hash(test.get("genesisBlockHeader").get("hash")))) {
            return "the genesis differs";
        }
        for (JsonNode block : test.get("blocks")) {
            long number = chain.head().number() + 1;
            try {
                chain.append(bytes(block.get("rlp")).array());
                if (!block.has("blockHeader")) {
                    return "block " + number + " must be rejected: " + block.path("expectException");
                }
            } catch (InvalidBlockException e) {
                if (block.has("blockHeader")) {
                    return "block " + number + " was rejected: " + e.getMessage();
                }
            }
        }
        if (!chain.headHash().equals(hash(test.get("lastblockhash")))) {
            return "the head differs";
        }
        JsonNode post = test.has("postState") ? test.get("postState") : test.get("postStateHash");
        Hash root = post.isObject() ? Fixtures.state(post).root() : hash(post);
        return chain.head().stateRoot().equals(root) ? "" : "the final state differs";
    }

    private static Function<BlockHeader, Rules> schedule(JsonNode test) {
        String network = test.get("network").asText();
        Matcher transition = TRANSITION.matcher(network);
        if (!transition.matches()) {
            return header -> rules(network, test);
        }
        long start = Long.parseLong(transition.group(4)) * (transition.group(5) == null ? 1 : 1000);
        boolean timed = transition.group(3) != null;
        return header -> rules(transition.group((timed ? header.timestamp() : header.number()) < start ? 1 : 2), test);
    }

    /** A BPO fork is Osaka with the blob schedule that the test gives. */
    private static Rules rules(String fork, JsonNode test) {
        if (!fork.startsWith("BPO")) {
            return Rules.of(Fixtures.fork(fork), BigInteger.ONE);
        }
        JsonNode blobs = test.get("config").get("blobSchedule").get(fork);
        return Rules.of(Fork.OSAKA, BigInteger.ONE)
                .withBlobs(new BlobSchedule(
                        number(blobs.get("target")).intValue(),
                        number(blobs.get("max")).intValue(),
                        number(blobs.get("baseFeeUpdateFraction")).longValue()));
    }
}
