package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.validators.Profile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One instance at height 1, with the other validators played by the test. Validator r proposes in round r. */
final class Stage {
    final Validators validators;
    final ChainTip tip;
    final Dialect dialect;
    final List<LogEntry> log = new ArrayList<>();
    private final int self;
    private Instance instance;

    Stage(int n, int self) {
        this(n, self, Profile.CLASSIC);
    }

    Stage(int n, int self, Profile profile) {
        this(n, self, "'chainId': 7, 'berlinBlock': 0", new Validators(n).keysFor(profile));
    }

    Stage(int n, int self, String configKeys, String ibftKeys) {
        this.validators = new Validators(n);
        String config = configKeys + ", 'ibft2': {'requesttimeoutseconds': 4, " + ibftKeys + "}";
        this.tip = validators.genesis(config.replace('\'', '"')).tip();
        this.dialect = Dialect.of(tip.committee());
        this.self = self;
        restart();
    }

    /** Starts from the log's bytes alone. */
    List<Effect> restart() {
        List<LogEntry> stored = new ArrayList<>();
        for (int i = 0; i < log.size(); i++) {
            stored.add(LogEntry.decode(
                    log.get(i).encode(i == 0 ? null : log.get(i - 1)), i == 0 ? null : stored.get(i - 1)));
        }
        instance = new Instance(
                tip.committee(), new RoundTimeouts(tip.config().requestTimeout()), validators.key(self), stored);
        return on(new Input.Started(Duration.ofSeconds(10), Optional.empty()));
    }

    List<Effect> on(Input input) {
        List<Effect> effects = instance.on(input);
        only(Effect.Store.class, effects).forEach(store -> log.add(store.entry()));
        return effects;
    }

    /** Delivers the messages over the wire, and finds every block valid. */
    List<Effect> receive(Message... messages) {
        List<Effect> effects = new ArrayList<>();
        for (Message message : messages) {
            List<Effect> caused = on(new Input.Received(MessageDecoder.decode(message.code(), message.encode(), 100)));
            effects.addAll(caused);
            for (Effect.Check check : only(Effect.Check.class, caused)) {
                effects.addAll(on(new Input.BlockChecked(check.block().digest(), Optional.empty())));
            }
        }
        return effects;
    }

    List<Effect> timeOutOfRoundZero() {
        on(new Input.BlockDue());
        return on(new Input.RoundExpired(0));
    }

    Progress progress() {
        return instance.progress();
    }

    /** A fresh block by the round's proposer. */
    IbftBlock block(int round) {
        return Validators.emptyBlock(tip, tip.committee().proposer(round), round);
    }

    Proposal proposal(IbftBlock block, RoundChange... certificate) {
        return dialect.proposal(
                validators.key(block.round() % validators.keys().size()),
                block,
                certificate.length == 0
                        ? null
                        : new RoundChangeCertificate(
                                Stream.of(certificate).map(RoundChange::signed).toList()));
    }

    Prepare prepare(int validator, IbftBlock block) {
        return dialect.prepare(validators.key(validator), block);
    }

    Commit commit(int validator, IbftBlock block) {
        return dialect.commit(validators.key(validator), block);
    }

    RoundChange roundChange(int validator, int round) {
        return roundChange(validator, round, null);
    }

    RoundChange roundChange(int validator, int round, PreparedBlock prepared) {
        return dialect.roundChange(validators.key(validator), round, prepared, null);
    }

    RoundChange witness(int validator, int round, IbftBlock accepted) {
        return dialect.roundChange(validators.key(validator), round, null, accepted);
    }

    PreparedBlock prepared(IbftBlock block, int... preparers) {
        return new PreparedBlock(
                dialect.certificate(
                        block,
                        proposal(block),
                        IntStream.of(preparers).mapToObj(i -> prepare(i, block)).toList()),
                block);
    }

    static <T> List<T> only(Class<T> type, List<? extends Effect> effects) {
        return effects.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** To all or to one. */
    static List<Message> sent(List<? extends Effect> effects) {
        List<Message> messages = new ArrayList<>();
        for (Effect effect : effects) {
            if (effect instanceof Effect.Send send) {
                messages.add(send.message());
            } else if (effect instanceof Effect.SendTo send) {
                messages.add(send.message());
            }
        }
        return messages;
    }

    /** The one message that is sent, which must go to this validator alone. */
    Message sentOnlyTo(int validator, List<Effect> effects) {
        assertThat(only(Effect.Send.class, effects)).isEmpty();
        List<Effect.SendTo> sends = only(Effect.SendTo.class, effects);
        assertThat(sends).extracting(Effect.SendTo::validator).containsExactly(validators.address(validator));
        return sends.get(0).message();
    }

    /** The reason for which the one message was refused, with nothing else done. */
    static String refusal(List<Effect> effects) {
        assertThat(effects).singleElement().isInstanceOf(Effect.Refused.class);
        return ((Effect.Refused) effects.get(0)).reason();
    }
}
