package io.galata.ethereum.conformance;

import io.galata.ethereum.statetest.StateTestRunner;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Between them, the two sets cover every file. */
class StateConformanceTest {
    private static final Predicate<String> HEAVY = Pattern.compile(
                    "stTimeConsuming|vmPerformance|50000|run_until_out_of_gas")
            .asPredicate();
    private static final Predicate<String> QUICK = HEAVY.negate().and(file -> Archives.isInShare(file, 3));

    @TestFactory
    List<DynamicTest> quickShare() throws IOException {
        return Archives.tests("state", QUICK, StateTestRunner::run);
    }

    @Tag("slow")
    @TestFactory
    List<DynamicTest> theRest() throws IOException {
        return Archives.tests("state", QUICK.negate(), StateTestRunner::run);
    }
}
