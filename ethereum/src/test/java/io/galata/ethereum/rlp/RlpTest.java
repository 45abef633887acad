package io.galata.ethereum.rlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** An item is a {@link Bytes} or a list of items. */
class RlpTest {
    static byte[] encode(Object item) {
        return item instanceof Bytes bytes ? Rlp.bytes(bytes) : Rlp.list((List<?>) item, RlpTest::encode);
    }

    static Object decode(byte[] encoded) {
        return RlpReader.decode(encoded, RlpTest::read);
    }

    private static Object read(RlpReader in) {
        return in.nextIsList() ? in.list(RlpTest::read) : Bytes.of(in.bytes());
    }

    @Provide
    Arbitrary<Object> items() {
        // The sizes at which the form of the prefix changes.
        Arbitrary<Object> strings = Arbitraries.of(0, 1, 1, 2, 54, 55, 56, 255, 256)
                .flatMap(size -> Arbitraries.bytes().array(byte[].class).ofSize(size))
                .map(Bytes::of);
        return Arbitraries.recursive(
                () -> strings,
                inner -> Arbitraries.oneOf(strings, inner).list().ofMaxSize(4).map(list -> list),
                0,
                3);
    }

    @Property(seed = "1", tries = 300)
    void decodingUndoesEncoding(@ForAll("items") Object item) {
        assertThat(decode(encode(item))).isEqualTo(item);
    }

    @Property(seed = "2", tries = 300)
    void anItemCutShortOrWithMoreBehindItIsRefused(@ForAll("items") Object item) {
        byte[] encoded = encode(item);
        for (int length : new int[] {encoded.length / 2, encoded.length - 1, encoded.length + 1}) {
            assertThatThrownBy(() -> decode(Arrays.copyOf(encoded, length))).isInstanceOf(RlpException.class);
        }
    }

    @Property(seed = "3", tries = 2000)
    void whateverDecodesIsTheOnlyEncodingOfItsValue(
            @ForAll("items") Object item, @ForAll @IntRange(max = 5) int position, @ForAll byte replacement) {
        byte[] altered = encode(item);
        altered[position % altered.length] = replacement;
        Object decoded;
        try {
            decoded = decode(altered);
        } catch (RlpException refused) {
            return;
        }
        assertThat(encode(decoded)).isEqualTo(altered);
    }

    @Property(seed = "4")
    void numbersComeBack(@ForAll long small, @ForAll @Size(max = 32) byte[] digits) {
        BigInteger big = new BigInteger(1, digits);
        assertThat(RlpReader.decode(Rlp.scalar(small), RlpReader::unsignedScalar))
                .isEqualTo(small);
        assertThat(RlpReader.decode(Rlp.scalar(big), RlpReader::bigScalar)).isEqualTo(big);
        assertThat(Rlp.scalar(small)).isEqualTo(Rlp.scalar(new BigInteger(Long.toUnsignedString(small))));
    }

    @Property(seed = "7")
    void aListOfStringsIsTheListOfTheirItems(@ForAll List<byte[]> values) {
        assertThat(Rlp.strings(values.toArray(byte[][]::new))).isEqualTo(Rlp.list(values, Rlp::bytes));
    }

    @Example
    void numbersThatShareASlotAreNeverMistakenForEachOther() {
        for (long i = 0; i < 10_000; i++) {
            BigInteger number = BigInteger.valueOf(i).shiftLeft((int) (i % 60));
            assertThat(RlpReader.decode(Rlp.scalar(number), RlpReader::bigScalar))
                    .isEqualTo(number);
        }
    }
}
