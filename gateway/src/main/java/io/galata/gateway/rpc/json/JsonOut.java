package io.galata.gateway.rpc.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Jackson's generator, with Ethereum's two kinds of hex written straight to bytes. */
public final class JsonOut {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamWriteConstraints(
                    // A call trace nests two levels for each of the EVM's 1,025.
                    StreamWriteConstraints.builder().maxNestingDepth(2100).build())
            .build();
    private static final byte[] DIGITS = "0123456789abcdef".getBytes(StandardCharsets.US_ASCII);

    private interface Write {
        void run() throws IOException;
    }

    private final JsonGenerator generator;
    private byte[] scratch = new byte[2 + 2 * Hash.SIZE];

    private JsonOut(JsonGenerator generator) {
        this.generator = generator;
    }

    static void write(Json value, OutputStream target) {
        try {
            JsonGenerator generator = FACTORY.createGenerator(target);
            value.writeTo(new JsonOut(generator));
            generator.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public JsonOut name(String name) {
        write(() -> generator.writeFieldName(name));
        return this;
    }

    public void value(Json value) {
        value.writeTo(this);
    }

    public void object(Json members) {
        write(generator::writeStartObject);
        members.writeTo(this);
        write(generator::writeEndObject);
    }

    public <T> void array(Iterable<T> items, Function<T, Json> view) {
        elements(out -> items.forEach(item -> view.apply(item).writeTo(out)));
    }

    /** An array of as many values as {@code elements} writes. */
    public void elements(Json elements) {
        write(generator::writeStartArray);
        elements.writeTo(this);
        write(generator::writeEndArray);
    }

    public void text(@Nullable String value) {
        write(() -> generator.writeString(value));
    }

    public void bool(boolean value) {
        write(() -> generator.writeBoolean(value));
    }

    public void number(long value) {
        write(() -> generator.writeNumber(value));
    }

    public void number(double value) {
        write(() -> generator.writeNumber(
                BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()));
    }

    /** Text that is JSON already. */
    public void raw(String json) {
        write(() -> generator.writeRawValue(json));
    }

    public void quantity(long unsigned) {
        int digits = Math.max(1, (Long.SIZE + 3 - Long.numberOfLeadingZeros(unsigned)) / 4);
        for (int i = 0; i < digits; i++) {
            scratch[1 + digits - i] = DIGITS[(int) (unsigned >>> (4 * i)) & 15];
        }
        hex(digits);
    }

    public void quantity(BigInteger value) {
        if (value.bitLength() <= Long.SIZE) {
            quantity(value.longValue());
        } else {
            String digits = HexFormat.of().formatHex(value.toByteArray());
            text("0x" + digits.substring(digits.length() - (value.bitLength() + 3) / 4));
        }
    }

    public void data(@Nullable Bytes value) {
        if (value == null) {
            text(null);
            return;
        }
        byte[] bytes = value.array();
        if (scratch.length < 2 + 2 * bytes.length) {
            scratch = new byte[2 + 2 * bytes.length];
        }
        for (int i = 0; i < bytes.length; i++) {
            scratch[2 + 2 * i] = DIGITS[(bytes[i] >> 4) & 15];
            scratch[3 + 2 * i] = DIGITS[bytes[i] & 15];
        }
        hex(2 * bytes.length);
    }

    private void hex(int digits) {
        scratch[0] = '0';
        scratch[1] = 'x';
        write(() -> generator.writeRawUTF8String(scratch, 0, 2 + digits));
    }

    private static void write(Write write) {
        try {
            write.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
