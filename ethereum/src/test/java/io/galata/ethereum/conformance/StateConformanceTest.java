package io.galata.ethereum.conformance;

import io.galata.ethereum.statetest.StateTestRunner;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Between them, the three sets cover every file. */
class StateConformanceTest {
    private static final Predicate<String> SLOWEST = named("vmPerformance/|Blake2f_MaxRounds|static_Call50000_sha256");
    private static final Predicate<String> QUICK = SLOWEST.or(named("stTimeConsuming/|Blake2f|50000|until_out_of_gas"))
            .negate()
            .and(file -> Archives.isInShare(file, 4));

    @TestFactory
    List<DynamicTest> quickShare() throws IOException {
        return Archives.tests("state", QUICK, StateTestRunner::run);
    }

    @Tag("slow")
    @TestFactory
    List<DynamicTest> theRest() throws IOException {
        return Archives.tests("state", QUICK.or(SLOWEST).negate(), StateTestRunner::run);
    }

    @EnabledIfSystemProperty(named = "galata.slowest", matches = "true", disabledReason = "needs -Dgalata.slowest")
    @TestFactory
    List<DynamicTest> theSlowest() throws IOException {
        return Archives.tests("state", SLOWEST, StateTestRunner::run);
    }

    private static Predicate<String> named(String pattern) {
        return Pattern.compile(pattern).asPredicate();
    }
}
