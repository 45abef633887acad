package io.galata.node.bench;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** The ERC-20 contract in Token.sol. */
public final class Token {
    static final long DEPLOY_GAS = 1_000_000;
    static final long TRANSFER_GAS = 70_000;

    private static final byte[] TRANSFER = Hex.decode("a9059cbb");

    private Token() {}

    public static Bytes code() throws IOException {
        try (InputStream in = requireNonNull(Token.class.getResourceAsStream("Token.bin"))) {
            return Bytes.fromHex(new String(in.readAllBytes(), StandardCharsets.US_ASCII).strip());
        }
    }

    public static Bytes transfer(Address to, long amount) {
        return Bytes.of(ByteBuffer.allocate(68)
                .put(TRANSFER)
                .put(16, to.array())
                .putLong(60, amount)
                .array());
    }
}
