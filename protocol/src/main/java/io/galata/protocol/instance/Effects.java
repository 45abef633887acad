package io.galata.protocol.instance;

import io.galata.protocol.message.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Collects an instance's effects for one input, and keeps the resend timer running once anything has been sent. */
final class Effects {
    private final Duration resendInterval;
    private final List<Effect> collected = new ArrayList<>();

    private boolean resendTimerRuns;

    Effects(Duration resendInterval) {
        this.resendInterval = resendInterval;
    }

    void add(Effect effect) {
        collected.add(effect);
    }

    /** Adds an effect that sends a message. The message may be lost, so the resend timer has to run. */
    void send(Effect.Outward send) {
        collected.add(send);
        startResendTimer();
    }

    /** Multicasts these messages again. The resend timer runs even if there are none. */
    void resend(List<Message> messages) {
        messages.forEach(message -> collected.add(new Effect.Send(message, true)));
        startResendTimer();
    }

    /** Does nothing if the timer runs already. */
    void startResendTimer() {
        if (!resendTimerRuns) {
            resendTimerRuns = true;
            collected.add(new Effect.SetTimer(resendInterval, new Input.ResendDue()));
        }
    }

    void resendTimerExpired() {
        resendTimerRuns = false;
    }

    /** Takes out the effects that have been collected, in order. */
    List<Effect> take() {
        List<Effect> taken = List.copyOf(collected);
        collected.clear();
        return taken;
    }
}
