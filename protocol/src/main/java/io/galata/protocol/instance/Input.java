package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import java.time.Duration;
import java.util.Optional;

/** All that can happen to an instance. */
public sealed interface Input {
    /** @param untilBlockDue what is left of the block period */
    record Started(Duration untilBlockDue) implements Input {}

    record Received(Message message) implements Input {}

    /** Answers {@link Effect.Build}. */
    record BlockBuilt(IbftBlock block) implements Input {}

    /** Answers {@link Effect.Check}. */
    record BlockChecked(Hash digest, Optional<String> refusal) implements Input {}

    /** Answers {@link Effect.SetTimer}. */
    sealed interface Timeout extends Input {}

    record BlockDue() implements Timeout {}

    record RoundExpired(int round) implements Timeout {}

    record ResendDue() implements Timeout {}
}
