package io.galata.gateway.rpc.dispatch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.json.RpcException;
import java.io.IOException;
import org.apache.pekko.util.ByteString;

/** Reads a message's JSON. It stops at the first limit that the message passes, and names that one. */
final class MessageParser {
    /** A tree takes far more memory than its text, so the size of the text alone is no bound. */
    private static final int MAX_TOKENS = 500_000;

    private static final int MAX_NUMBER_LENGTH = 1000;
    private static final int MAX_NAME_LENGTH = 50_000;
    private static final int BYTES_PER_TOKEN = 48;

    private final RpcSettings settings;
    private final ObjectMapper mapper;

    MessageParser(RpcSettings settings) {
        this.settings = settings;
        StreamReadConstraints limits = StreamReadConstraints.builder()
                .maxNestingDepth(settings.maxJsonDepth())
                .maxStringLength(settings.maxRequestSize())
                .maxNumberLength(MAX_NUMBER_LENGTH)
                .maxNameLength(MAX_NAME_LENGTH)
                .maxTokenCount(MAX_TOKENS)
                .build();
        this.mapper = new ObjectMapper(
                JsonFactory.builder().streamReadConstraints(limits).build());
    }

    /** One call, or an array of at least one. Throws {@link RpcException}. */
    JsonNode parse(ByteString message, Budget.Claim claim) {
        try (JsonParser tokens = mapper.createParser(message.toArrayUnsafe())) {
            JsonNode root = read(tokens);
            claim.grow(tokens.currentTokenCount() * BYTES_PER_TOKEN);
            if (root.isArray() && root.isEmpty()) {
                throw Request.invalid("the batch is empty");
            }
            return root;
        } catch (IOException e) {
            throw unreadable();
        }
    }

    private JsonNode read(JsonParser tokens) throws IOException {
        try {
            JsonToken first = tokens.nextToken();
            if (first == null) {
                throw unreadable();
            }
            JsonNode root = first == JsonToken.START_ARRAY ? batch(tokens) : mapper.readTree(tokens);
            if (tokens.nextToken() != null) {
                throw unreadable();
            }
            return root;
        } catch (StreamConstraintsException e) {
            throw limitAt(tokens);
        }
    }

    private JsonNode batch(JsonParser tokens) throws IOException {
        ArrayNode calls = mapper.createArrayNode();
        while (tokens.nextToken() != JsonToken.END_ARRAY) {
            if (calls.size() == settings.maxBatchLength()) {
                throw RpcException.overLimit(
                        "The batch has more than " + settings.maxBatchLength() + " calls", "max-batch-length");
            }
            JsonNode call = mapper.readTree(tokens);
            calls.add(call);
        }
        return calls;
    }

    private RpcException limitAt(JsonParser tokens) {
        if (tokens.getParsingContext().getNestingDepth() > settings.maxJsonDepth()) {
            return RpcException.overLimit(
                    "The JSON is nested deeper than " + settings.maxJsonDepth(), "max-json-depth");
        }
        return RpcException.overFixedLimit(
                tokens.currentTokenCount() > MAX_TOKENS
                        ? "The JSON has more than " + MAX_TOKENS + " tokens"
                        : "The JSON has a number of more than %s digits, or a name of more than %s characters"
                                .formatted(MAX_NUMBER_LENGTH, MAX_NAME_LENGTH));
    }

    private static RpcException unreadable() {
        return new RpcException(RpcException.PARSE_ERROR, "Parse error");
    }
}
