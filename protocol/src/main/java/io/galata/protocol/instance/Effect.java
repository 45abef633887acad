package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Signed;
import java.time.Duration;

/**
 * What an instance asks of its surroundings. No {@link Outward} effect may happen until every {@link Store} before it
 * is durable. If one fails, the instance must be thrown away and started again from the log.
 */
public sealed interface Effect {
    /** Add to the log of what this validator signed. */
    record Store(LogEntry entry) implements Effect {}

    /** An effect that others can see, and that therefore waits in the {@link Outbox}. */
    sealed interface Outward extends Effect {}

    /** Multicast to the other validators. */
    record Send(Message message, boolean again) implements Outward {}

    /** Send to one other validator. */
    record SendTo(Address validator, Message message, boolean again) implements Outward {}

    /** Append the block to the chain. The instance is over. */
    record Finalise(IbftBlock block) implements Outward {}

    /** Replaces any timer of the same class. */
    record SetTimer(Duration delay, Input.Timeout timeout) implements Effect {}

    /** The paper's CreateNewProposedBlock. */
    record Build(int round) implements Effect {}

    /**
     * The paper's isValidBlock.
     *
     * @param repeated whether the Round-Change-Certificate left its proposer no other choice
     */
    record Check(IbftBlock block, boolean repeated) implements Effect {}

    /** For the operator: a message that no honest validator would have sent. */
    record Refused(Message message, String reason) implements Effect {}

    /** For the operator: proof that a validator signed two things for one step of one round. */
    record Equivocation(Signed<?> first, Signed<?> second) implements Effect {}
}
