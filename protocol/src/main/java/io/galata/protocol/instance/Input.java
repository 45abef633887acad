package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** All that can happen to an instance. */
public sealed interface Input {
    /**
     * @param untilBlockDue what is left of the block period
     * @param untilHeartbeat how long the block also waits for work; empty if it does not
     */
    record Started(Duration untilBlockDue, Optional<Duration> untilHeartbeat) implements Input {
        public static Started after(ChainTip parent, Instant now) {
            return new Started(parent.untilNextBlock(now), parent.untilHeartbeat());
        }
    }

    /** The message has passed {@link io.galata.protocol.message.Aggregates}. */
    record Received(Message message) implements Input {}

    record WorkFound(Work work) implements Input {}

    /** Answers {@link Effect.Build}. */
    record BlockBuilt(IbftBlock block) implements Input {}

    /** Answers {@link Effect.Check}. */
    record BlockChecked(Hash digest, Optional<String> refusal) implements Input {}

    /** Answers {@link Effect.SetTimer}. */
    sealed interface Timeout extends Input {}

    record BlockDue() implements Timeout {}

    record HeartbeatDue() implements Timeout {}

    record RoundExpired(int round) implements Timeout {}

    record ResendDue() implements Timeout {}
}
