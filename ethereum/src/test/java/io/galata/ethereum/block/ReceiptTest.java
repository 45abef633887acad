package io.galata.ethereum.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.TransactionType;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReceiptTest {
    private static final List<Log> LOGS = List.of(new Log(Address.ZERO, List.of(Keccak.EMPTY), Bytes.fromHex("01")));

    @ParameterizedTest
    @EnumSource
    void theStoredFormKeepsEveryFieldInLessThanABloom(TransactionType type) {
        for (Receipt receipt : List.of(
                new Receipt(type, true, null, 21_000, LOGS),
                new Receipt(type, true, Keccak.EMPTY, 21_000, LOGS),
                new Receipt(type, false, Keccak.EMPTY, Long.MAX_VALUE, List.of()))) {
            assertThat(RlpReader.decode(receipt.toStored(), Receipt::readStored))
                    .isEqualTo(receipt);
            assertThat(receipt.toStored()).hasSizeLessThan(BlockHeader.BLOOM_SIZE);
        }
    }

    @Test
    void aBloomCoversItsAddressesAndTopics() {
        Bytes bloom = Bloom.of(LOGS);
        assertThat(Bloom.covers(bloom, Bloom.ofItem(Address.ZERO))).isTrue();
        assertThat(Bloom.covers(bloom, Bloom.ofItem(Keccak.EMPTY))).isTrue();
        assertThat(Bloom.covers(bloom, Bloom.ofItem(Hash.ZERO))).isFalse();
    }
}
