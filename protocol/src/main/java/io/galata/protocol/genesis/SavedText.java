package io.galata.protocol.genesis;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Decodes a text file however an editor or a Windows shell saved it. */
public final class SavedText {
    private SavedText() {}

    /** The text, without a byte-order mark and with LF line ends. */
    public static String decode(byte[] bytes) {
        String text;
        try {
            text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException legacyCodePage) {
            // All that carries meaning in these files is ASCII, so the choice can change only their comments.
            text = new String(bytes, StandardCharsets.ISO_8859_1);
        }
        return text.replaceFirst("^\uFEFF+", "")
                .replace("\r\n", "\n")
                .replace('\r', '\n')
                .replaceFirst("\u001a\\s*\\z", "");
    }

    /** These files start with a byte-order mark or an ASCII character, so zero bytes there show a wide encoding. */
    private static Charset charsetOf(byte[] bytes) {
        int start = ByteBuffer.wrap(Arrays.copyOf(bytes, 4)).getInt();
        if (bytes.length < 4) {
            return StandardCharsets.UTF_8;
        }
        if ((start & 0xffff0000) == 0) {
            return Charset.forName("UTF-32BE");
        }
        if ((start & 0x0000ffff) == 0) {
            return Charset.forName("UTF-32LE");
        }
        if (start >>> 16 == 0xfeff || bytes[0] == 0) {
            return StandardCharsets.UTF_16BE;
        }
        return start >>> 16 == 0xfffe || bytes[1] == 0 ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8;
    }
}
