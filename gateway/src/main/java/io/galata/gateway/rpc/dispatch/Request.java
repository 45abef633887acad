package io.galata.gateway.rpc.dispatch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import org.jspecify.annotations.Nullable;

/**
 * One call of a message.
 *
 * @param id as JSON text; null for a notification, which gets no answer
 * @param flaw why it is no valid call, if it is not
 */
record Request(
        @Nullable String id,
        String method,
        Param params,
        @Nullable RpcException flaw) {
    private static final int MAX_ID_LENGTH = 256;

    static Request of(JsonNode node) {
        JsonNode id = node.path("id");
        JsonNode params = node.path("params");
        String idText = id.isIntegralNumber() ? id.asText() : id.toString();
        if (id.isContainerNode() || id.isBoolean() || idText.length() > MAX_ID_LENGTH) {
            return flawed(
                    "null",
                    invalid("the id must be a number or a short string (a fixed limit of " + MAX_ID_LENGTH
                            + " characters)"));
        }
        if (!node.path("method").isTextual()) {
            return flawed(
                    id.isMissingNode() ? "null" : escaped(idText), invalid("a call is an object that names a method"));
        }
        boolean listed = params.isArray()
                || params.isNull()
                || params.isMissingNode()
                || (params.isObject() && params.isEmpty());
        return new Request(
                id.isMissingNode() ? null : escaped(idText),
                node.path("method").textValue(),
                new Param("params", params),
                listed ? null : RpcException.invalidParams("Invalid params: params must be an array"));
    }

    /** Half of a surrogate pair is valid JSON but has no UTF-8, so surrogates go back as escapes. */
    private static String escaped(String json) {
        StringBuilder text = new StringBuilder(json.length());
        for (int i = 0; i < json.length(); i++) {
            char unit = json.charAt(i);
            if (Character.isSurrogate(unit)) {
                text.append("\\u").append(Integer.toHexString(unit));
            } else {
                text.append(unit);
            }
        }
        return text.toString();
    }

    static Request flawed(String id, RpcException flaw) {
        return new Request(id, "", new Param("params", MissingNode.getInstance()), flaw);
    }

    static RpcException invalid(String why) {
        return new RpcException(RpcException.INVALID_REQUEST, "Invalid Request: " + why);
    }

    /** @param member "result" or "error" */
    Json response(String member, Json value) {
        return Json.object(out -> {
            out.name("jsonrpc").text("2.0");
            out.name("id").raw(String.valueOf(id));
            out.name(member).value(value);
        });
    }
}
