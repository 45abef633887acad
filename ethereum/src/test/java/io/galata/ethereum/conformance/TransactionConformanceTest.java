package io.galata.ethereum.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.execution.IntrinsicGas;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.TransactionValidator;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.statetest.CaseResult;
import io.galata.ethereum.statetest.Fixtures;
import io.galata.ethereum.transaction.Transaction;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class TransactionConformanceTest {
    @TestFactory
    List<DynamicTest> all() throws IOException {
        return Archives.tests("transactions", file -> true, TransactionConformanceTest::run);
    }

    static List<CaseResult> run(byte[] json) {
        List<CaseResult> results = new ArrayList<>();
        Fixtures.parse(json)
                .forEachEntry((name, test) -> test.get("result").forEachEntry((fork, expected) -> {
                    byte[] encoded = Fixtures.bytes(test.get("txbytes")).array();
                    String why = fault(encoded, Rules.of(Fixtures.fork(fork), BigInteger.ONE), expected);
                    results.add(new CaseResult(name, fork, 0, why.isEmpty(), why));
                }));
        return results;
    }

    private static String fault(byte[] encoded, Rules rules, JsonNode expected) {
        Transaction transaction;
        try {
            transaction = Transaction.decode(encoded);
        } catch (RlpException e) {
            return expected.has("exception") ? "" : e.getMessage();
        }
        Optional<Rejection> rejection = TransactionValidator.check(transaction, rules);
        if (rejection.isPresent()) {
            return expected.has("exception") ? "" : rejection.get().detail();
        }
        if (expected.has("exception")) {
            return "must be rejected: " + expected.get("exception");
        }
        List<Object> found = List.of(
                transaction.hash(),
                transaction.sender().orElseThrow(),
                IntrinsicGas.of(transaction.body(), rules).required());
        List<Object> wanted = List.of(
                Fixtures.hash(expected.get("hash")),
                Fixtures.address(expected.get("sender")),
                Fixtures.unsignedLong(expected.get("intrinsicGas")));
        return found.equals(wanted) ? "" : "found " + found + ", expected " + wanted;
    }
}
