package io.galata.ethereum.bytes;

import java.util.HexFormat;

/** Hexadecimal text as Ethereum writes it. */
public final class Hex {
    private static final HexFormat FORMAT = HexFormat.of();

    private Hex() {}

    /** Lower case, with {@code 0x}. */
    public static String encode(byte[] bytes) {
        return "0x" + FORMAT.formatHex(bytes);
    }

    /** Reads whole bytes, with or without {@code 0x}; anything else is an {@link IllegalArgumentException}. */
    public static byte[] decode(String text) {
        int start = text.startsWith("0x") || text.startsWith("0X") ? 2 : 0;
        if ((text.length() - start) % 2 != 0) {
            throw new IllegalArgumentException("odd number of hex digits");
        }
        return FORMAT.parseHex(text, start, text.length());
    }
}
