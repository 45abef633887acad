package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.simulator.PatchedProtocol.Finding;
import io.galata.simulator.Violation.Property;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Proof that the checks of outcomes can fail: the ordinary seeds, on a protocol with one fault planted in it. Wrong steps
 * are let pass, or they would end the run before the fork or the halt.
 */
@Tag("slow")
class PlantedFaultsTest {
    private static final int MOST_SEEDS = 3_000;

    enum Fault {
        QUORUM_OF_TWO_F_PLUS_ONE(
                6,
                Property.PERSISTENCE,
                "validators/ValidatorSet.java",
                "(2 * size() + 2) / 3",
                "2 * faultsTolerated() + 1"),
        PREPARED_CERTIFICATES_IGNORED(
                4,
                Property.PERSISTENCE,
                "message/RoundChangeCertificate.java",
                "Objects::nonNull",
                "certificate -> false"),
        ONE_SIGNER_COUNTED_TWICE(
                4,
                Property.PERSISTENCE,
                "validators/Committee.java",
                "Set<Address> distinct = new HashSet<>()",
                "List<Address> distinct = new java.util.ArrayList<>()"),
        LOG_FORGOTTEN_ON_RESTART(4, Property.SINGLE_SIGNING, "instance/Instance.java", "this::recall", "entry -> {}"),
        NO_RESENDING(
                4, Property.RECOVERY, "instance/Effects.java", "collected.add(new Effect.Send(message, true))", "{}"),
        LOWEST_CERTIFICATE_CHOSEN(4, Property.PERSISTENCE, "message/RoundChangeCertificate.java", ".max(", ".min("),
        SENT_BEFORE_RECORDED(
                4,
                Property.HONESTY,
                "instance/Outbox.java",
                "(unwritten.isEmpty() ? behindWriting : behindUnwritten)",
                "behindWriting"),
        DESERTED_ROUNDS_WAITED_OUT(
                4, Property.RECOVERY, "instance/Whereabouts.java", "now - roundEntered > patience", "false"),
        TWO_PHASES_WITHOUT_THEIR_ROUND_CHANGE_RULE(
                Profile.COMPACT,
                4,
                Property.PERSISTENCE,
                "message/RoundChangeCertificate.java",
                "witnessed.size() == 1",
                "false"),
        ROUND_LEFT_UNSIGNED(
                Profile.COMPACT,
                4,
                Property.PERSISTENCE,
                "message/Payload.java",
                "Keccak.hash(code(), encode())",
                "Keccak.hash(code(), wire().equals(Wire.CLASSIC) ? encode() : this instanceof PreparePayload p ? p.digest().array()"
                        + " : this instanceof CommitPayload c ? c.digest().array() : encode())");

        final Profile profile;
        final int validators;
        final Property broken;
        final String file;
        final String original;
        final String replacement;

        Fault(int validators, Property broken, String file, String original, String replacement) {
            this(Profile.CLASSIC, validators, broken, file, original, replacement);
        }

        Fault(Profile profile, int validators, Property broken, String file, String original, String replacement) {
            this.profile = profile;
            this.validators = validators;
            this.broken = broken;
            this.file = file;
            this.original = original;
            this.replacement = replacement;
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSimulatorFindsIt(Fault fault, @TempDir Path folder) throws Exception {
        OptionalInt validators = OptionalInt.of(fault.validators);

        Optional<Finding> finding = new PatchedProtocol(folder, fault.file, fault.original, fault.replacement)
                .firstFinding(fault.profile, validators, true, fault.broken, MOST_SEEDS);

        assertThat(finding).isPresent();
        assertThat(new Simulator(fault.profile, validators, true)
                        .run(finding.get().seed())
                        .violation())
                .as("the same seed without the fault")
                .isEmpty();
    }
}
