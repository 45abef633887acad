package io.galata.validator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.message.Message;
import org.junit.jupiter.api.Test;

class DeliveriesTest {
    @Test
    void bothActorsCommandsShowAPeersMessageAndTheNodesOwnShowNone() {
        Message message = Message.RoundChange.by(Validators.keyOf("peer"), 1, 1, null);

        assertThat(Deliveries.messageIn(new HeightSupervisor.Received(message))).isSameAs(message);
        assertThat(Deliveries.messageIn(new RoundActor.Deliver(message))).isSameAs(message);
        assertThat(Deliveries.messageIn(new HeightSupervisor.CaughtUp())).isNull();
    }
}
