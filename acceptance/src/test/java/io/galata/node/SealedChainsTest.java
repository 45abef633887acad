package io.galata.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.galata.ethereum.lang.ForgottenCase;
import org.junit.jupiter.api.Test;

class SealedChainsTest {
    @Test
    void aForgottenCaseAndAnOpenEndAreFoundAndNothingElse() {
        assertThat(SealedChains.faultsIn(new ClassFileImporter().importClasses(Samples.class)))
                .satisfiesExactly(
                        fault -> assertThat(fault).contains("forgetful", "forgets [Commit]"),
                        fault -> assertThat(fault).contains("open", "does not end with ForgottenCase"));
    }

    sealed interface Step {}

    sealed interface Vote extends Step {}

    record Proposal() implements Step {}

    record Prepare() implements Vote {}

    record Commit() implements Vote {}

    static final class Samples {
        static int whole(Step step) {
            if (step instanceof Proposal) {
                return 0;
            } else if (step instanceof Vote) {
                return 1;
            }
            throw new ForgottenCase(step);
        }

        static int forgetful(Step step) {
            if (step instanceof Proposal) {
                return 0;
            } else if (step instanceof Prepare) {
                return 1;
            }
            throw new ForgottenCase(step);
        }

        static int open(Step step) {
            return step instanceof Proposal ? 0 : step instanceof Prepare ? 1 : step instanceof Commit ? 2 : 3;
        }

        static boolean question(Step step) {
            return step instanceof Proposal || step instanceof Commit;
        }
    }
}
