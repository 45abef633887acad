package io.galata.gateway.rpc.dispatch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.chain.store.StoreException;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonBuffer;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.pekko.util.ByteString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers one message. Its calls run one after another, so each sees the effects of those before it. */
final class Exchange {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    private final List<Request> requests;
    private final boolean batch;
    private final Methods methods;
    private final Workers workers;
    private final JsonBuffer buffer;
    private final Deadline deadline;
    private final CompletableFuture<ByteString> answer = new CompletableFuture<>();
    private int next;
    private boolean answered;

    Exchange(
            List<Request> requests,
            boolean batch,
            Methods methods,
            Workers workers,
            JsonBuffer buffer,
            Deadline deadline) {
        this.requests = requests;
        this.batch = batch;
        this.methods = methods;
        this.workers = workers;
        this.buffer = buffer;
        this.deadline = deadline;
    }

    /** To be called on a quick worker. */
    CompletionStage<ByteString> start() {
        proceed();
        return answer;
    }

    /** Goes on until a call needs another thread, which then comes back here. */
    private void proceed() {
        while (next < requests.size()) {
            Request request = requests.get(next);
            Methods.Method method = methods.find(request.method());
            if (request.flaw() != null) {
                respond(Json.failure(request.flaw()));
            } else if (deadline.hasPassed()) {
                respond(Json.failure(tooLate()));
            } else if (!call(request, method)) {
                return;
            }
        }
        if (batch && answered) {
            buffer.append(']');
        }
        answer.complete(buffer.toByteString());
    }

    /** True if the call has been answered on this thread, and false if it has been handed to another. */
    private boolean call(Request request, Methods.Method method) {
        if (method instanceof Methods.Quick quick) {
            respond(attempt(() -> quick.answer().apply(request.params())));
            return true;
        }
        if (method instanceof Methods.Heavy heavy) {
            continueOn(workers.heavy(), () -> {
                respond(
                        deadline.hasPassed()
                                ? Json.failure(tooLate())
                                : attempt(() -> heavy.answer().apply(request.params())));
                continueOn(workers.quick(), this::proceed);
            });
        } else if (method instanceof Methods.Waiting waiting) {
            respondLater(1, () -> waiting.answer().apply(request.params()).thenApply(List::of));
        } else if (method instanceof Methods.Bulk bulk) {
            List<Param> run = requests.subList(next, requests.size()).stream()
                    .takeWhile(other -> other.flaw() == null && other.method().equals(request.method()))
                    .map(Request::params)
                    .toList();
            respondLater(run.size(), () -> bulk.answers().apply(run));
        } else {
            throw new ForgottenCase(method);
        }
        return false;
    }

    private void respondLater(int calls, Supplier<CompletionStage<List<Json>>> results) {
        CompletionStage<Boolean> now = completedFuture(true);
        now.thenCompose(started -> results.get())
                .exceptionally(failure -> Collections.nCopies(calls, Json.failure(explain(failure))))
                .thenAccept(values -> continueOn(workers.quick(), () -> {
                    values.forEach(this::respond);
                    proceed();
                }));
    }

    private void continueOn(Executor executor, Runnable step) {
        try {
            executor.execute(() -> {
                try {
                    step.run();
                } catch (RuntimeException | Error e) {
                    answer.completeExceptionally(e);
                    throw e;
                }
            });
        } catch (RejectedExecutionException e) {
            while (next < requests.size()) {
                respond(Json.failure(RpcException.busy()));
            }
            proceed();
        }
    }

    private void respond(Json result) {
        Request request = requests.get(next++);
        if (request.id() == null) {
            return;
        }
        if (batch) {
            buffer.append(answered ? ',' : '[');
        }
        answered = true;
        try {
            buffer.append(request.response("result", result));
        } catch (RuntimeException failure) {
            respondWithError(request, explain(failure));
        }
    }

    /** A revert's data can be of any size. */
    private void respondWithError(Request request, RpcException error) {
        try {
            buffer.append(request.response("error", error.toJson()));
        } catch (RpcException tooLarge) {
            buffer.appendPastLimit(request.response("error", tooLarge.toJson()));
        }
    }

    private static RpcException tooLate() {
        return RpcException.overLimit("Timeout: the call could not start in time", "batch-timeout");
    }

    private static Json attempt(Supplier<Json> call) {
        try {
            return call.get();
        } catch (RuntimeException failure) {
            return Json.failure(failure);
        }
    }

    private static RpcException explain(Throwable failure) {
        if (failure instanceof CompletionException && failure.getCause() != null) {
            return explain(failure.getCause());
        }
        if (failure instanceof RpcException known) {
            return known;
        }
        if (failure instanceof RejectedExecutionException || failure instanceof TimeoutException) {
            return RpcException.busy();
        }
        if (failure instanceof StoreException) {
            return new RpcException(RpcException.INTERNAL_ERROR, "The chain cannot be read: " + failure.getMessage());
        }
        LOG.error("A JSON-RPC call failed", failure);
        return new RpcException(RpcException.INTERNAL_ERROR, "Internal error");
    }
}
