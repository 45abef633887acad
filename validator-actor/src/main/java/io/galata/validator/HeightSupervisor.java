package io.galata.validator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.HeightDriver;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.message.Message;
import java.util.Optional;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/** Spawns and stops a round actor for each height, as its {@link HeightDriver} directs. */
public final class HeightSupervisor extends AbstractBehavior<HeightSupervisor.Command> {
    public sealed interface Command {}

    /** The journal has this tip. */
    public record NewTip(ChainTip tip) implements Command {}

    /** The node has caught up with its peers, and may sign from now on. */
    public record CaughtUp() implements Command {}

    /** The chain has a block of this number, whether or not the journal has. */
    public record ChainReached(long number) implements Command {}

    /** Whether another process runs with this validator's key. */
    public record Twin(boolean present) implements Command {}

    public record Received(Message message) implements Command {}

    /** A transaction or a vote has come, which a chain that makes blocks on demand may be waiting for. */
    public record WorkArrived() implements Command {}

    /** The answer is empty while no instance runs. */
    public record Inspect(ActorRef<Optional<Progress>> replyTo) implements Command {}

    private final Validator validator;
    private final HeightDriver driver;

    private @Nullable ActorRef<RoundActor.Command> instance;

    public static Behavior<Command> create(Validator validator) {
        return Behaviors.setup(context -> new HeightSupervisor(context, validator));
    }

    private HeightSupervisor(ActorContext<Command> context, Validator validator) {
        super(context);
        this.validator = validator;
        this.driver = new HeightDriver(validator.signer().address());
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        if (command instanceof Received received) {
            driver.uponMessage(received.message()).forEach(this::perform);
        } else if (command instanceof NewTip newTip) {
            driver.uponFinalisedBlock(newTip.tip()).forEach(this::perform);
        } else if (command instanceof WorkArrived) {
            if (instance != null) {
                instance.tell(new RoundActor.LookForWork());
            }
        } else if (command instanceof ChainReached reached) {
            driver.uponChainReached(reached.number()).forEach(this::perform);
        } else if (command instanceof CaughtUp) {
            driver.uponCaughtUp().forEach(this::perform);
        } else if (command instanceof Twin twin) {
            driver.uponTwin(twin.present()).forEach(this::perform);
        } else if (command instanceof Inspect inspect) {
            if (instance == null) {
                inspect.replyTo().tell(Optional.empty());
            } else {
                instance.tell(new RoundActor.Inspect(inspect.replyTo()));
            }
        } else {
            throw new ForgottenCase(command);
        }
        return this;
    }

    /** A name that no child has. When a height is started again, its previous actor may still be stopping. */
    private String freeName(long height) {
        String number = Long.toString(height);
        while (getContext().getChild("height-" + number).isPresent()) {
            number = "0" + number;
        }
        return "height-" + number;
    }

    private void perform(HeightDriver.Action action) {
        if (action instanceof HeightDriver.Start start) {
            instance = getContext()
                    .spawn(
                            RoundActor.create(validator, start.parent()),
                            freeName(start.parent().number() + 1));
        } else if (action instanceof HeightDriver.Deliver deliver) {
            requireNonNull(instance).tell(new RoundActor.Deliver(deliver.message()));
        } else if (action instanceof HeightDriver.Stop) {
            getContext().stop(requireNonNull(instance));
            instance = null;
        } else {
            throw new ForgottenCase(action);
        }
    }
}
