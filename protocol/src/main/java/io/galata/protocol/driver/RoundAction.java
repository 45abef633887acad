package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.message.Message;
import java.time.Duration;
import java.util.List;

/** What a {@link RoundDriver} asks of whoever runs it. Each may be carried out at once. */
public sealed interface RoundAction {
    /** If this or a {@link Write} fails, the driver must be thrown away, and a new one started after a pause. */
    record LoadLog() implements RoundAction {}

    record Write(List<LogEntry> entries) implements RoundAction {}

    /**
     * Multicast to the other validators.
     *
     * @param again whether an earlier copy seems not to have arrived
     */
    record Send(Message message, boolean again) implements RoundAction {}

    /** As {@link Send}, but to one validator. */
    record SendTo(Address validator, Message message, boolean again) implements RoundAction {}

    record Append(IbftBlock block) implements RoundAction {}

    record SetTimer(Duration delay, RoundEvent.Alarm alarm) implements RoundAction {}

    /** Check the message's BLS signatures. */
    record Verify(Message message) implements RoundAction {}

    /** Slow work on the next block. Only one job runs at a time. */
    sealed interface Job extends RoundAction {}

    record FindWork() implements Job {}

    record Build(int round) implements Job {}

    record Check(IbftBlock block, boolean repeated) implements Job {}

    /** Stop the job that runs, and leave it unanswered. */
    record CancelJob() implements RoundAction {}

    record Warn(String problem) implements RoundAction {}

    record KeepEvidence(Effect.Equivocation proof) implements RoundAction {}
}
