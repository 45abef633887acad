package io.galata.gateway.rpc.view;

import io.galata.chain.pool.Limit;
import io.galata.chain.pool.Refusal;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.execution.Rejection;
import io.galata.gateway.rpc.json.RpcException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Why a transaction or a call failed, in the codes and words that clients know from Besu. */
public final class Errors {
    private static final int NONCE_TOO_LOW = -32001;
    private static final int INVALID_SIGNATURE = -32002;
    private static final int INTRINSIC_GAS = -32003;
    private static final int INSUFFICIENT_FUNDS = -32004;
    private static final int BLOCK_GAS_LIMIT = -32005;
    private static final int NONCE_TOO_HIGH = -32006;
    private static final int UNDERPRICED = -32009;

    /** Of Solidity's {@code Error(string)}. */
    private static final int ERROR_SELECTOR = 0x08c379a0;

    private static final int REASON_START = 4 + 2 * Word.SIZE;

    private Errors() {}

    public static RpcException of(Refusal refusal) {
        if (refusal instanceof Refusal.Invalid invalid) {
            return of(invalid.rejection());
        }
        return switch ((Refusal.Policy) refusal) {
            case KNOWN -> RpcException.refused("Known transaction");
            case REPLACEMENT_UNDERPRICED -> RpcException.refused("Replacement transaction underpriced");
            case BELOW_MINIMUM_PRICE, BELOW_LEAST_BASE_FEE ->
                new RpcException(UNDERPRICED, "Gas price below configured minimum gas price");
            case NONCE_TOO_DISTANT ->
                RpcException.refused("Transaction nonce is too distant from current sender nonce");
            case FULL, BUSY ->
                new RpcException(RpcException.LIMIT_EXCEEDED, "Transaction refused: " + refusal.detail());
            default -> RpcException.refused("Transaction refused: " + refusal.detail());
        };
    }

    public static RpcException of(Rejection rejection) {
        String detail = " (" + rejection.detail() + ")";
        return switch (rejection.reason()) {
            case UNSUPPORTED_TYPE -> RpcException.invalidParams("Invalid transaction type");
            case WRONG_CHAIN_ID -> RpcException.refused("Wrong chainId");
            case INVALID_SIGNATURE -> new RpcException(INVALID_SIGNATURE, "Invalid signature" + detail);
            case INTRINSIC_GAS -> new RpcException(INTRINSIC_GAS, "Intrinsic gas exceeds gas limit");
            case NONCE_TOO_LOW -> new RpcException(NONCE_TOO_LOW, "Nonce too low");
            case NONCE_TOO_HIGH, NONCE_OVERFLOW -> new RpcException(NONCE_TOO_HIGH, "Nonce too high" + detail);
            case INSUFFICIENT_FUNDS -> insufficientFunds("insufficient funds: " + rejection.detail());
            case BLOCK_GAS_LIMIT -> new RpcException(BLOCK_GAS_LIMIT, "Transaction gas limit exceeds block gas limit");
            case FEE_BELOW_BASE_FEE ->
                new RpcException(UNDERPRICED, "Max fee per gas less than block base fee" + detail);
            case TIP_ABOVE_FEE_CAP -> RpcException.refused("Max priority fee per gas higher than max fee per gas");
            default ->
                RpcException.refused("Transaction refused: " + rejection.detail() + Limit.sourceOf(rejection.reason()));
        };
    }

    public static RpcException insufficientFunds(String detail) {
        return new RpcException(INSUFFICIENT_FUNDS, "Upfront cost exceeds account balance (" + detail + ")");
    }

    /**
     * For a call that ran and did not succeed.
     *
     * @param gasSource words to add that name what cut the call's gas short, or none
     */
    public static RpcException of(Executed failed, String gasSource) {
        if (failed.status() != Status.REVERTED) {
            return RpcException.refused("Transaction processing could not be completed due to an exception ("
                    + halt(failed) + ")" + sourceOf(failed.status()) + gasSource);
        }
        String reason =
                revertReason(failed.output()).map(text -> " (" + text + ")").orElse("");
        return new RpcException(
                RpcException.REVERTED, capitalised(failed.cause()) + reason + gasSource, failed.output());
    }

    /** The text of a revert with {@code Error(string)}. */
    public static Optional<String> revertReason(Bytes output) {
        byte[] bytes = output.array();
        if (bytes.length < REASON_START || ByteBuffer.wrap(bytes).getInt() != ERROR_SELECTOR) {
            return Optional.empty();
        }
        BigInteger length = new BigInteger(1, bytes, REASON_START - Word.SIZE, Word.SIZE);
        return length.compareTo(BigInteger.valueOf(bytes.length - REASON_START)) > 0
                ? Optional.empty()
                : Optional.of(new String(bytes, REASON_START, length.intValue(), StandardCharsets.UTF_8));
    }

    private static String sourceOf(Status status) {
        return switch (status) {
            case CODE_TOO_LARGE -> " (contractSizeLimit in the genesis file)";
            case STACK_OVERFLOW -> " (evmStackSize in the genesis file)";
            case FOOTPRINT_EXCEEDED, TOO_DEEP -> " (a fixed limit)";
            default -> "";
        };
    }

    /** The EVM calls the designated invalid opcode by its name, and Besu by its byte. */
    private static String halt(Executed failed) {
        return capitalised(failed.cause().replace(": INVALID", ": 0xfe"));
    }

    private static String capitalised(String words) {
        return Character.toUpperCase(words.charAt(0)) + words.substring(1);
    }
}
