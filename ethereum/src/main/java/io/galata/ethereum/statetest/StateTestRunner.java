package io.galata.ethereum.statetest;

import static io.galata.ethereum.statetest.Fixtures.number;
import static io.galata.ethereum.statetest.Fixtures.unsignedLong;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.execution.BlockExecution;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.TransactionResult;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** Runs Ethereum's state tests through the same {@link BlockExecution} that a node uses. Safe to call in parallel. */
public final class StateTestRunner {
    /** What the tests assume where a London case names no base fee. */
    private static final BigInteger DEFAULT_BASE_FEE = BigInteger.TEN;

    private final JsonNode test;
    private final StateChanges pre;

    private StateTestRunner(JsonNode test) {
        this.test = test;
        this.pre = Fixtures.state(test.required("pre"));
    }

    /**
     * Runs every case of one file. A case that cannot be read, or names an unknown fork, fails.
     *
     * @throws IllegalArgumentException if the file is not a state test
     */
    public static List<CaseResult> run(byte[] json) {
        JsonNode file = Fixtures.parse(json);
        if (!file.isObject() || file.isEmpty()) {
            throw new IllegalArgumentException("not a state test: expected an object of named tests");
        }
        List<CaseResult> results = new ArrayList<>();
        file.forEachEntry((name, test) -> {
            for (String part : List.of("env", "pre", "transaction", "post")) {
                if (!test.path(part).isObject()) {
                    throw new IllegalArgumentException("not a state test: " + name + " has no \"" + part + "\"");
                }
            }
            StateTestRunner runner = new StateTestRunner(test);
            test.get("post").forEachEntry((fork, cases) -> {
                for (int index = 0; index < cases.size(); index++) {
                    String why = runner.fault(fork, cases.path(index));
                    results.add(new CaseResult(name, fork, index, why.isEmpty(), why));
                }
            });
        });
        return results;
    }

    /** Empty if there is none. */
    private String fault(String fork, JsonNode expected) {
        try {
            JsonNode chainId = test.path("config").path("chainid");
            Rules rules = Rules.of(Fixtures.fork(fork), chainId.isMissingNode() ? BigInteger.ONE : number(chainId));
            BlockContext block = block(test.get("env"), rules);
            WorldState state = new WorldState(pre.nodes()::get, pre.root());
            BlockExecution execution = new BlockExecution(rules, block, state);
            TransactionResult result = execute(execution, rules, expected);
            if (!expected.has("state")) {
                // The older suites, which list no final state, pay a reward of zero. It still touches the coinbase.
                execution.creditAndTouch(block.beneficiary(), BigInteger.ZERO);
            }
            return compare(result, state.root(), expected);
        } catch (IllegalArgumentException unreadable) {
            return "cannot run the case: " + unreadable.getMessage();
        }
    }

    private TransactionResult execute(BlockExecution execution, Rules rules, JsonNode expected) {
        Transaction transaction;
        try {
            transaction = expected.has("txbytes")
                    ? Transaction.decode(Fixtures.bytes(expected.get("txbytes")).array())
                    : FixtureTransaction.build(test.get("transaction"), expected.required("indexes"), rules.chainId());
        } catch (RlpException e) {
            return new Rejection(Rejection.Reason.MALFORMED, "it does not decode: " + e.getMessage());
        }
        return execution.trace(transaction, Tracer.NONE, () -> false);
    }

    private static String compare(TransactionResult result, Hash root, JsonNode expected) {
        boolean mustReject = expected.has("expectException");
        if (result instanceof Executed && mustReject) {
            return "the transaction ran, but must be rejected: "
                    + expected.get("expectException").asText();
        }
        // The oldest format, which lacks the bytes, shows a rejection by the root alone.
        if (result instanceof Rejection rejection && !mustReject && expected.has("txbytes")) {
            return "the transaction was rejected: " + rejection.detail();
        }
        Hash expectedRoot = Fixtures.hash(expected.required("hash"));
        if (!root.equals(expectedRoot)) {
            String end = result instanceof Executed executed ? executed.cause() : ((Rejection) result).detail();
            return "state root is " + root + ", expected " + expectedRoot + " (" + end + ")";
        }
        Hash logs = Keccak.hash(
                Rlp.list(result instanceof Executed executed ? executed.logs() : List.<Log>of(), Log::encode));
        Hash expectedLogs = Fixtures.hash(expected.required("logs"));
        return logs.equals(expectedLogs) ? "" : "logs hash is " + logs + ", expected " + expectedLogs;
    }

    private static BlockContext block(JsonNode env, Rules rules) {
        BigInteger baseFee = env.has("currentBaseFee") ? number(env.get("currentBaseFee")) : DEFAULT_BASE_FEE;
        return new BlockContext(
                unsignedLong(env.required("currentNumber")),
                unsignedLong(env.required("currentTimestamp")),
                Fixtures.address(env.required("currentCoinbase")),
                unsignedLong(env.required("currentGasLimit")),
                number(env.path("currentDifficulty")),
                Word.of(number(env.path("currentRandom"))).toHash(),
                rules.has(Feature.BASE_FEE) ? baseFee : BigInteger.ZERO,
                unsignedLong(env.path("currentExcessBlobGas")),
                // There is no chain, so by convention a block's hash is that of its number in decimal.
                number -> Keccak.hash(Long.toString(number).getBytes(US_ASCII)));
    }
}
