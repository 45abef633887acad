package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.sync.download.Sync;
import io.galata.validator.HeightSupervisor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Actors with the names of a node's own, under a node's configuration, each sent more than it can keep up with. */
class PeerMailboxTest {
    private static final Validators KEYS = new Validators(4);
    private static final IbftBlock BLOCK = Validators.emptyBlock(KEYS.tip(), KEYS.address(0), 0);
    private static final int FLOOD = 1000;
    private static final String END = "end";

    @ParameterizedTest
    @ValueSource(strings = {"heights", "heights/height-1"})
    void aValidatorsFloodDisplacesNeitherOtherMessagesNorTheNodesOwnEvents(String path) throws Exception {
        Object proposal = new HeightSupervisor.Received(Message.Proposal.by(KEYS.key(0), BLOCK, null));
        Object prepare = new HeightSupervisor.Received(Message.Prepare.by(KEYS.key(0), BLOCK));
        Object ofAnother = new HeightSupervisor.Received(Message.Prepare.by(KEYS.key(1), BLOCK));
        Object own = new HeightSupervisor.WorkArrived();

        List<Object> handled = flood(path, List.of(proposal, prepare, own, ofAnother));

        assertThat(Collections.frequency(handled, proposal)).isEqualTo(PeerMailbox.LARGE.items());
        assertThat(Collections.frequency(handled, prepare)).isEqualTo(PeerMailbox.SMALL.items());
        assertThat(Collections.frequency(handled, ofAnother)).isEqualTo(PeerMailbox.SMALL.items());
        assertThat(Collections.frequency(handled, own)).isEqualTo(FLOOD);
    }

    @Test
    void aPeersClaimsAreBoundedToo() throws Exception {
        assertThat(flood("sync", List.of(new Sync.Claim(Address.ZERO, 1)))).hasSize(PeerMailbox.SMALL.items());
    }

    /** The actor sends itself the commands while it starts, so all wait at once. Their room must then come back. */
    private static List<Object> flood(String path, List<Object> commands) throws Exception {
        CompletableFuture<List<Object>> result = new CompletableFuture<>();
        List<Object> handled = new ArrayList<>();
        List<List<Object>> rounds = new ArrayList<>();
        Behavior<Object> behavior = Behaviors.setup(context -> {
            sendAll(context.getSelf(), commands);
            return Behaviors.receiveMessage(command -> {
                if (command.equals(END)) {
                    rounds.add(List.copyOf(handled));
                    handled.clear();
                    if (rounds.size() == 1) {
                        sendAll(context.getSelf(), commands);
                    } else {
                        result.complete(rounds.get(1));
                    }
                } else {
                    handled.add(command);
                }
                return Behaviors.same();
            });
        });
        ActorSystem<?> system = ActorSystem.create(
                under(List.of(path.split("/")), behavior),
                "galata",
                ConfigFactory.load(ConfigFactory.parseResources(Guardian.class, "actors.conf")));
        try {
            return result.get(1, TimeUnit.MINUTES);
        } finally {
            system.terminate();
        }
    }

    private static void sendAll(ActorRef<Object> actor, List<Object> commands) {
        commands.forEach(command -> Collections.nCopies(FLOOD, command).forEach(actor::tell));
        actor.tell(END);
    }

    private static Behavior<Object> under(List<String> path, Behavior<Object> behavior) {
        return path.isEmpty()
                ? behavior
                : Behaviors.setup(context -> {
                    context.spawn(under(path.subList(1, path.size()), behavior), path.get(0));
                    return Behaviors.ignore();
                });
    }
}
