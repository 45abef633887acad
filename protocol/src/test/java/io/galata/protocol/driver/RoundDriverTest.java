package io.galata.protocol.driver;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Input;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.RoundChangeCertificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Validator 3 of 4 at height 1, where validator r proposes in round r. */
class RoundDriverTest {
    private final Validators validators = new Validators(4);
    private final ChainTip classic = validators.tip();
    private final ChainTip compact = tip("'ibft2': {'profile': 'compact'}");
    private final IbftBlock block = Validators.emptyBlock(classic, validators.address(0), 0);
    private final Proposal proposal = Proposal.by(validators.key(0), block, null);

    private RoundDriver driver = new RoundDriver(classic, validators.key(3), (input, effects) -> {});

    @Test
    void aSecondLoadDoesNotReplaceTheInstanceThatHasSigned() {
        load(SignedBefore.NOTHING);
        deliver(proposal);
        driver.on(new RoundEvent.Checked(block, Optional.empty()));

        assertThat(load(SignedBefore.NOTHING)).isEmpty();

        IbftBlock rival = Validators.emptyBlock(classic, validators.address(0), 0, 99, null);
        assertThat(deliver(Proposal.by(validators.key(0), rival, null)))
                .singleElement()
                .isInstanceOf(RoundAction.KeepEvidence.class);
    }

    @Test
    void aLogThatHasReachedALaterHeightKeepsTheValidatorOut() {
        assertThat(warnings(load(new SignedBefore(List.of(), List.of(), 2))))
                .singleElement()
                .asString()
                .contains("has reached height 2");
        assertThat(deliver(proposal)).isEmpty();
        assertThat(driver.progress()).isEmpty();
    }

    @Test
    void soDoesABlockThatItBackedUnderOtherRules() {
        Message commit = Commit.by(validators.key(3), block);
        Message finalisingPrepare = Dialect.of(compact.committee()).prepare(validators.key(3), block);
        ChainTip overridden = tip("'ibft2': {}, 'transitions': {'ibft2': [{'block': 1, 'validators': ['%s']}]}"
                .formatted(validators.address(3)));
        ChainTip listedAgain =
                tip("'ibft2': {}, 'transitions': {'ibft2': [{'block': 1, 'profile': 'compact', 'validators': %s}]}"
                        .formatted(classic.tally().validators().members().stream()
                                .map(member -> "'" + member + "'")
                                .toList()));

        assertThat(runs(compact, commit)).isFalse();
        assertThat(runs(classic, finalisingPrepare)).isFalse();
        assertThat(runs(compact, Prepare.by(validators.key(3), block))).isTrue();
        assertThat(runs(compact, RoundChange.by(validators.key(3), 1, 1, null))).isTrue();
        assertThat(runs(overridden, commit)).isTrue();
        assertThat(runs(listedAgain, commit)).isFalse();
    }

    @Test
    void aCheckEndsWithItsRoundAndTheOperatorHearsWhoseBlockItWas() {
        load(SignedBefore.NOTHING);
        driver.on(new RoundEvent.TimedOut(new Input.BlockDue()));
        assertThat(deliver(proposal)).containsExactly(new RoundAction.Check(block, false));

        List<RoundAction> actions = driver.on(new RoundEvent.TimedOut(new Input.RoundExpired(0)));

        assertThat(actions).contains(new RoundAction.CancelJob());
        assertThat(warnings(actions))
                .containsExactly("round 0 ended before the block from " + validators.address(0) + " was checked");
    }

    @Test
    void oneValidatorsFaultsDoNotHideAnothers() {
        load(SignedBefore.NOTHING);
        List<RoundAction> actions = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            actions.addAll(deliver(Proposal.by(validators.key(1), block, null)));
        }
        actions.addAll(deliver(Proposal.by(validators.key(2), block, null)));

        assertThat(warnings(actions))
                .hasSize(4)
                .last()
                .asString()
                .contains(validators.address(2).toString());
    }

    @Test
    void aFetchGoesToTheProposerAloneAndWaitsForTheLogLikeAnyMessage() {
        Dialect dialect = Dialect.of(compact.committee());
        RoundChangeCertificate unheard = new RoundChangeCertificate(IntStream.range(0, 3)
                .mapToObj(i ->
                        dialect.roundChange(validators.key(i), 1, null, null).signed())
                .toList());
        driver = new RoundDriver(compact, validators.key(3), (input, effects) -> {});
        load(SignedBefore.NOTHING);
        driver.on(new RoundEvent.TimedOut(new Input.BlockDue()));
        assertThat(driver.on(new RoundEvent.TimedOut(new Input.RoundExpired(0))))
                .hasAtLeastOneElementOfType(RoundAction.Write.class);

        assertThat(deliver(dialect.proposal(
                        validators.key(1), Validators.emptyBlock(compact, validators.address(1), 1), unheard)))
                .isEmpty();

        List<RoundAction> released = driver.on(new RoundEvent.Written());
        assertThat(released).hasSize(2).first().isInstanceOf(RoundAction.Send.class);
        assertThat(released.get(1)).isInstanceOfSatisfying(RoundAction.SendTo.class, send -> {
            assertThat(send.validator()).isEqualTo(validators.address(1));
            assertThat(send.message().type()).isEqualTo(MessageType.FETCH);
        });
    }

    private boolean runs(ChainTip parent, Message signedUnderOtherRules) {
        driver = new RoundDriver(parent, validators.key(3), (input, effects) -> {});
        load(new SignedBefore(
                List.of(), List.of(new SignedBefore.Earlier(classic.committee().id(), signedUnderOtherRules)), 1));
        return driver.progress().isPresent();
    }

    private List<RoundAction> load(SignedBefore log) {
        return driver.on(new RoundEvent.Loaded(log, Instant.EPOCH));
    }

    private List<RoundAction> deliver(Message message) {
        return driver.on(new RoundEvent.Delivered(message));
    }

    private ChainTip tip(String config) {
        return validators.genesis(config.replace('\'', '"')).tip();
    }

    private static List<String> warnings(List<RoundAction> actions) {
        return actions.stream()
                .filter(RoundAction.Warn.class::isInstance)
                .map(action -> ((RoundAction.Warn) action).problem())
                .toList();
    }
}
