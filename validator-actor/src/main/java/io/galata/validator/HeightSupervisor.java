package io.galata.validator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.Backlog;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.message.Message;
import java.util.List;
import java.util.Optional;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/** Algorithm 1: runs one instance for each height at which this node is a validator, and holds early messages. */
public final class HeightSupervisor extends AbstractBehavior<HeightSupervisor.Command> {
    public sealed interface Command {}

    /** The journal has this tip. */
    public record NewTip(ChainTip tip) implements Command {}

    /** The node has caught up with its peers, and may sign from now on. */
    public record CaughtUp() implements Command {}

    public record Received(Message message) implements Command {}

    /** A transaction or a vote has come, which a chain that makes blocks on demand may be waiting for. */
    public record WorkArrived() implements Command {}

    /** The answer is empty while no instance runs. */
    public record Inspect(ActorRef<Optional<Progress>> replyTo) implements Command {}

    private final Validator validator;
    private final Backlog laterHeights = new Backlog();

    private @Nullable ChainTip tip;
    private @Nullable ActorRef<RoundActor.Command> instance;
    private boolean caughtUp;

    public static Behavior<Command> create(Validator validator) {
        return Behaviors.setup(context -> new HeightSupervisor(context, validator));
    }

    private HeightSupervisor(ActorContext<Command> context, Validator validator) {
        super(context);
        this.validator = validator;
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        if (command instanceof Received received) {
            uponMessage(received.message());
        } else if (command instanceof NewTip newTip) {
            uponFinalisedBlock(newTip.tip());
        } else if (command instanceof WorkArrived && instance != null) {
            instance.tell(new RoundActor.LookForWork());
        } else if (command instanceof CaughtUp && !caughtUp) {
            caughtUp = true;
            startInstance();
        } else if (command instanceof Inspect inspect) {
            if (instance == null) {
                inspect.replyTo().tell(Optional.empty());
            } else {
                instance.tell(new RoundActor.Inspect(inspect.replyTo()));
            }
        }
        return this;
    }

    /** The height never goes back, even if the journal does: what was signed there has been pruned from the log. */
    private void uponFinalisedBlock(ChainTip newTip) {
        if (tip != null && newTip.number() <= tip.number()) {
            return;
        }
        if (instance != null) {
            getContext().stop(instance);
            instance = null;
        }
        tip = newTip;
        startInstance();
    }

    private void startInstance() {
        if (tip == null || !caughtUp) {
            return;
        }
        long height = tip.number() + 1;
        List<Message> early = laterHeights.release(height);
        if (tip.tally().validators().contains(validator.signer().address())) {
            instance = getContext().spawn(RoundActor.create(validator, tip), "height-" + height);
            early.forEach(this::uponMessage);
        }
    }

    private void uponMessage(Message message) {
        if (tip == null || message.height() <= tip.number() || !tip.tally().mayBeValidatorSoon(message.sender())) {
            return;
        }
        if (instance != null && message.height() == tip.number() + 1) {
            instance.tell(new RoundActor.Deliver(message));
        } else {
            laterHeights.hold(message);
        }
    }
}
