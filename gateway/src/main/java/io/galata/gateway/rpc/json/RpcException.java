package io.galata.gateway.rpc.json;

import io.galata.ethereum.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/** A JSON-RPC error. Codes and wording are Besu's, because clients match on them. */
public final class RpcException extends RuntimeException {
    public static final int REVERTED = 3;
    public static final int SERVER_ERROR = -32000;
    public static final int LIMIT_EXCEEDED = -32005;
    public static final int INVALID_REQUEST = -32600;
    public static final int METHOD_NOT_FOUND = -32601;
    public static final int INVALID_PARAMS = -32602;
    public static final int INTERNAL_ERROR = -32603;
    public static final int PARSE_ERROR = -32700;
    public static final int UNAUTHORIZED = -40100;

    private static final long serialVersionUID = 1;

    private final int code;
    private final transient @Nullable Bytes data;

    public RpcException(int code, String message) {
        this(code, message, null);
    }

    public RpcException(int code, String message, @Nullable Bytes data) {
        super(message, null, false, false);
        this.code = code;
        this.data = data;
    }

    public static RpcException refused(String message) {
        return new RpcException(SERVER_ERROR, message);
    }

    public static RpcException invalidParams(String message) {
        return new RpcException(INVALID_PARAMS, message);
    }

    /** @param setting the key that would raise the limit */
    public static RpcException overLimit(String message, String setting) {
        return new RpcException(LIMIT_EXCEEDED, message + " (galata.rpc." + setting + ")");
    }

    /** For a limit that no setting raises. */
    public static RpcException overFixedLimit(String message) {
        return new RpcException(LIMIT_EXCEEDED, message + " (a fixed limit)");
    }

    public static RpcException busy() {
        return busy("a fixed limit on the calls that wait for a thread, and on how long they wait");
    }

    /** @param limit what has run out, and what sets it */
    public static RpcException busy(String limit) {
        return new RpcException(LIMIT_EXCEEDED, "The node is busy; try again shortly (" + limit + ")");
    }

    public Json toJson() {
        return Json.object(out -> {
            out.name("code").number(code);
            out.name("message").text(getMessage());
            if (data != null) {
                out.name("data").data(data);
            }
        });
    }
}
