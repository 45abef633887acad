package io.galata.gateway.rpc.dispatch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.json.JsonBuffer;
import io.galata.gateway.rpc.json.RpcException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import org.apache.pekko.util.ByteString;

/** JSON-RPC 2.0 itself: bytes in and bytes out, whatever carries them. */
public final class Dispatcher {
    /** A tree takes far more memory than its text, so the size of the text alone is no bound. */
    private static final int MAX_TOKENS = 500_000;

    private static final int BYTES_PER_TOKEN = 48;

    private final RpcSettings settings;
    private final Workers workers;
    private final ObjectMapper parser;

    public Dispatcher(RpcSettings settings, Workers workers) {
        this.settings = settings;
        this.workers = workers;
        StreamReadConstraints limits = StreamReadConstraints.builder()
                .maxNestingDepth(settings.maxJsonDepth())
                .maxStringLength(settings.maxRequestSize())
                .maxTokenCount(MAX_TOKENS)
                .build();
        this.parser = new ObjectMapper(
                        JsonFactory.builder().streamReadConstraints(limits).build())
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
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
            JsonNode root = parse(message, claim);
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

    private JsonNode parse(ByteString message, Budget.Claim claim) {
        JsonNode root;
        try (JsonParser tokens = parser.createParser(message.toArrayUnsafe())) {
            root = parser.readTree(tokens);
            claim.grow(tokens.currentTokenCount() * BYTES_PER_TOKEN);
        } catch (StreamConstraintsException e) {
            throw RpcException.overLimit(
                    "The JSON is nested deeper than %d, or has more than %d tokens or an overlong one"
                            .formatted(settings.maxJsonDepth(), MAX_TOKENS),
                    "max-json-depth");
        } catch (IOException e) {
            root = null;
        }
        if (root == null) {
            throw new RpcException(RpcException.PARSE_ERROR, "Parse error");
        }
        if (root.isArray() && root.isEmpty()) {
            throw Request.invalid("the batch is empty");
        }
        if (root.isArray() && root.size() > settings.maxBatchLength()) {
            throw RpcException.overLimit(
                    "The batch has more than " + settings.maxBatchLength() + " calls", "max-batch-length");
        }
        return root;
    }
}
