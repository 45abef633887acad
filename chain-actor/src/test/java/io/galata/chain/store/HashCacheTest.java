package io.galata.chain.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HashCacheTest {
    private final HashCache cache = new HashCache(1 << 20, 1 << 13);

    private static Hash key(int i) {
        return Keccak.hash(Rlp.scalar(i));
    }

    private static byte[] value(int i) {
        byte[] value = new byte[i % 600];
        new Random(i).nextBytes(value);
        return value;
    }

    @Test
    void roundAfterRoundItHasTheNewestAndNeverAWrongValue() {
        int count = 20_000;
        for (int i = 0; i < count; i++) {
            cache.put(key(i), value(i));
            assertThat(cache.get(key(i))).isEqualTo(value(i));
        }

        List<Integer> kept = IntStream.range(0, 2 * count)
                .filter(i -> cache.get(key(i)) != null)
                .boxed()
                .toList();
        assertThat(kept).hasSizeBetween(2000, 3500).allMatch(i -> i > count - 3500 && i < count);
        assertThat(kept).allMatch(i -> Arrays.equals(cache.get(key(i)), value(i)));
    }

    @Test
    void keysThatShareABucketAndATagAreToldApart() {
        Hash twin = Hash.fromHex("00".repeat(31) + "01");
        assertThat(cache.get(Hash.ZERO)).isNull();
        cache.put(twin, value(1));

        assertThat(cache.get(Hash.ZERO)).isNull();
        assertThat(cache.get(twin)).isEqualTo(value(1));
    }

    @Test
    void itKeepsNothingTooLargeOrFromBeforeItWasCleared() {
        cache.put(key(1), new byte[1 << 19]);
        cache.put(key(2), value(2));
        assertThat(cache.get(key(1))).isNull();

        cache.clear();
        assertThat(cache.get(key(2))).isNull();
    }
}
