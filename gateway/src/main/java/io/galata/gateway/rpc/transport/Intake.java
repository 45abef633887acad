package io.galata.gateway.rpc.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Budget;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.RpcException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import org.jspecify.annotations.Nullable;

/** Reads a message off the wire and has it answered, within the limits on size and memory. */
public record Intake(ActorSystem<?> system, RpcSettings settings, Dispatcher dispatcher, Budget budget) {
    static final Duration READ_TIMEOUT = Duration.ofSeconds(30);

    /** A message so far. Once it is refused, the rest is passed over, so that the connection can carry the refusal. */
    private record Reading(ByteString bytes, @Nullable RpcException refusal) {}

    /** The stage fails with an {@link RpcException} if the message is too large or there is no room for it. */
    CompletionStage<ByteString> answer(Source<ByteString, ?> parts, Methods methods, Budget.Claim claim) {
        return parts.completionTimeout(READ_TIMEOUT)
                .runFold(
                        new Reading(ByteString.emptyByteString(), null), (read, part) -> add(read, part, claim), system)
                .thenCompose(read -> read.refusal() == null
                        ? dispatcher.answer(read.bytes(), methods, claim)
                        : CompletableFuture.failedStage(read.refusal()));
    }

    /** Spares a stream for a message that came in one piece, as most do. */
    CompletionStage<ByteString> answer(ByteString message, Methods methods, Budget.Claim claim) {
        return completedFuture(message)
                .thenCompose(whole -> dispatcher.answer(admit(whole, whole.size(), claim), methods, claim));
    }

    RpcException tooLarge() {
        return RpcException.overLimit(
                "The request is larger than " + settings.maxRequestSize() + " bytes", "max-request-size");
    }

    private Reading add(Reading read, ByteString part, Budget.Claim claim) {
        try {
            return read.refusal() == null
                    ? new Reading(admit(read.bytes().concat(part), part.size(), claim), null)
                    : read;
        } catch (RpcException refusal) {
            claim.release();
            return new Reading(ByteString.emptyByteString(), refusal);
        }
    }

    private ByteString admit(ByteString soFar, int newBytes, Budget.Claim claim) {
        if (soFar.size() > settings.maxRequestSize()) {
            throw tooLarge();
        }
        claim.grow(newBytes);
        return soFar;
    }
}
