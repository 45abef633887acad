package io.galata.gateway.rpc.dispatch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.json.JsonBuffer;
import io.galata.gateway.rpc.json.RpcException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import org.apache.pekko.util.ByteString;

/** JSON-RPC 2.0 itself: bytes in and bytes out, whatever carries them. */
public final class Dispatcher {
    private final RpcSettings settings;
    private final Workers workers;
    private final MessageParser parser;

    public Dispatcher(RpcSettings settings, Workers workers) {
        this.settings = settings;
        this.workers = workers;
        this.parser = new MessageParser(settings);
    }

    /**
     * The answer to a call or a batch. It is empty if there were only notifications.
     *
     * @param claim grows by the memory that answering takes
     */
    public CompletionStage<ByteString> answer(ByteString message, Methods methods, Budget.Claim claim) {
        try {
            return CompletableFuture.supplyAsync(
                            () -> read(message, methods, claim).start(), workers.quick())
                    .thenCompose(answer -> answer);
        } catch (RejectedExecutionException e) {
            return completedFuture(refusal(RpcException.busy()));
        }
    }

    /** The answer to a message that was not read. */
    public static ByteString refusal(RpcException reason) {
        return JsonBuffer.render(Request.flawed("null", reason).response("error", reason.toJson()));
    }

    private Exchange read(ByteString message, Methods methods, Budget.Claim claim) {
        List<Request> requests = new ArrayList<>();
        boolean batch = false;
        try {
            JsonNode root = parser.parse(message, claim);
            batch = root.isArray();
            (batch ? root : List.of(root)).forEach(call -> requests.add(Request.of(call)));
        } catch (RpcException flaw) {
            requests.add(Request.flawed("null", flaw));
        }
        return new Exchange(
                requests,
                batch,
                methods,
                workers,
                new JsonBuffer(settings.maxResponseSize(), claim::grow),
                new Deadline(settings.batchTimeout()));
    }
}
