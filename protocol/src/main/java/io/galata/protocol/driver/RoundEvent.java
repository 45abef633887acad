package io.galata.protocol.driver;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Work;
import io.galata.protocol.message.Message;
import java.time.Instant;
import java.util.Optional;

/** All that can happen to a {@link RoundDriver}. */
public sealed interface RoundEvent {
    /** Answers {@link RoundAction.LoadLog}. */
    record Loaded(SignedBefore log, Instant now) implements RoundEvent {}

    /** Answers {@link RoundAction.Write}: the entries are durable. */
    record Written() implements RoundEvent {}

    record Delivered(Message message) implements RoundEvent {}

    /** Answers {@link RoundAction.Verify}. */
    record Verified(Message message, Optional<String> refusal) implements RoundEvent {}

    /** A transaction or a vote has come, which a chain that makes blocks on demand may be waiting for. */
    record WorkArrived() implements RoundEvent {}

    /** Answers {@link RoundAction.FindWork}. */
    record Looked(Work work) implements RoundEvent {}

    /** Answers {@link RoundAction.Build}. */
    record Built(IbftBlock block) implements RoundEvent {}

    /** Answers {@link RoundAction.Check}. */
    record Checked(IbftBlock block, Optional<String> refusal) implements RoundEvent {}

    /** Answers a job that failed through this node's own fault. */
    record JobFailed(RoundAction.Job job, String cause) implements RoundEvent {}

    /** Answers a {@link RoundAction.Append} that failed. One that succeeds ends the height. */
    record AppendFailed(IbftBlock block) implements RoundEvent {}

    /** Answers {@link RoundAction.SetTimer}. */
    sealed interface Alarm extends RoundEvent {
        /** Alarms of one kind replace each other. */
        default Class<?> kind() {
            return getClass();
        }
    }

    record TimedOut(Input.Timeout timeout) implements Alarm {
        @Override
        public Class<?> kind() {
            return timeout.getClass();
        }
    }

    record LookDue() implements Alarm {}

    record AppendDue(IbftBlock block) implements Alarm {}
}
