package io.galata.gateway.rpc.transport;

import io.galata.gateway.rpc.dispatch.Budget;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.event.Subscriber;
import io.galata.gateway.rpc.event.Subscriptions;
import io.galata.gateway.rpc.json.RpcException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.pekko.Done;
import org.apache.pekko.NotUsed;
import org.apache.pekko.http.javadsl.model.ws.Message;
import org.apache.pekko.http.javadsl.model.ws.TextMessage;
import org.apache.pekko.japi.Pair;
import org.apache.pekko.stream.BoundedSourceQueue;
import org.apache.pekko.stream.KillSwitches;
import org.apache.pekko.stream.QueueOfferResult;
import org.apache.pekko.stream.SharedKillSwitch;
import org.apache.pekko.stream.javadsl.Flow;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One WebSocket: calls come in, and answers and notifications go out through one bounded queue. */
final class SocketSession {
    private static final Logger LOG = LoggerFactory.getLogger(SocketSession.class);
    private static final int CALLS_AT_ONCE = 64;

    private final Intake intake;
    private final Methods methods;
    private final Subscriber subscriber;
    private final BoundedSourceQueue<ByteString> queue;
    private final Budget.Claim claim;
    private final AtomicLong backlog = new AtomicLong();
    private final SharedKillSwitch hangUp = KillSwitches.shared("rpc-socket");

    private SocketSession(
            Intake intake, Methods methods, Subscriptions subscriptions, BoundedSourceQueue<ByteString> queue) {
        this.intake = intake;
        this.methods = methods;
        this.queue = queue;
        this.claim = intake.budget().claim();
        this.subscriber = subscriptions.subscriber(this::send);
    }

    static Flow<Message, Message, ?> flow(Intake intake, Methods methods, Subscriptions subscriptions) {
        return Flow.fromMaterializer((materializer, attributes) -> {
            // The bytes bound the queue, not its length.
            Pair<BoundedSourceQueue<ByteString>, Source<ByteString, NotUsed>> outbox =
                    Source.<ByteString>queue(Integer.MAX_VALUE).preMaterialize(materializer);
            return new SocketSession(intake, methods, subscriptions, outbox.first()).connect(outbox.second());
        });
    }

    private Flow<Message, Message, ?> connect(Source<ByteString, NotUsed> outgoing) {
        Sink<Message, ?> calls = Flow.of(Message.class)
                .mapAsyncUnordered(CALLS_AT_ONCE, this::answer)
                .to(Sink.ignore());
        Source<Message, ?> answers = outgoing.via(hangUp.flow())
                .<Message>map(bytes -> {
                    backlog.addAndGet(-bytes.size());
                    claim.shrink(bytes.size());
                    return TextMessage.create(bytes.utf8String());
                })
                .watchTermination((unused, ending) -> ending.whenComplete((done, failure) -> end()));
        return Flow.fromSinkAndSourceCoupled(calls, answers);
    }

    private CompletionStage<Done> answer(Message message) {
        Budget.Claim callClaim = intake.budget().claim();
        Subscriber.Turn turn = subscriber.turn(methods);
        CompletionStage<ByteString> answer = message.isText() && message.isStrict()
                ? intake.answer(
                        ByteString.fromString(message.asTextMessage().getStrictText()), turn.methods(), callClaim)
                : intake.answer(parts(message), turn.methods(), callClaim);
        return answer.exceptionally(this::refuse).thenApply(bytes -> {
            callClaim.release();
            if (!bytes.isEmpty()) {
                send(bytes);
            }
            turn.answered();
            return Done.done();
        });
    }

    private ByteString refuse(Throwable failure) {
        if (failure.getCause() instanceof RpcException reason) {
            return Dispatcher.refusal(reason);
        }
        drop("a message of its could not be read in full");
        return ByteString.emptyByteString();
    }

    private static Source<ByteString, ?> parts(Message message) {
        return message.isText()
                ? message.asTextMessage().getStreamedText().map(ByteString::fromString)
                : message.asBinaryMessage().getStreamedData();
    }

    private void send(ByteString message) {
        if (backlog.getAndAdd(message.size()) > intake.settings().maxSocketBacklog()) {
            drop("it is more than galata.rpc.max-socket-backlog behind");
            return;
        }
        try {
            claim.grow(message.size());
        } catch (RpcException noRoom) {
            drop("there is no memory left for what it has not read");
            return;
        }
        if (!queue.offer(message).equals(QueueOfferResult.enqueued())) {
            end();
        }
    }

    private void drop(String reason) {
        if (end()) {
            LOG.info("Dropped a WebSocket client: {}", reason);
        }
    }

    /** False if it had ended already. */
    private boolean end() {
        hangUp.shutdown();
        claim.release();
        return subscriber.close();
    }
}
