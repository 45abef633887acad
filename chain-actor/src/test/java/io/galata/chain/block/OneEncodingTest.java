package io.galata.chain.block;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.protocol.Validators;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A block's hash covers each transaction's own bytes, so its item in the block must follow from those alone. */
class OneEncodingTest {
    private static final PrivateKey KEY = Validators.keyOf("sender");

    @ParameterizedTest
    @EnumSource
    void noOtherFramingOfTheSameBytesIsRead(TransactionType type) {
        byte[] own = transaction(type).encoded();
        List<byte[]> framings = new ArrayList<>(List.of(
                own,
                Rlp.bytes(own),
                Rlp.bytes(Rlp.bytes(own)),
                Rlp.list(own),
                Rlp.bytes(Arrays.copyOf(own, own.length + 1)),
                Rlp.bytes(ByteBuffer.allocate(own.length + 1).put(1, own).array()),
                ByteBuffer.allocate(own.length + 5)
                        .put((byte) 0xbb)
                        .putInt(own.length)
                        .put(own)
                        .array()));
        byte[] item = transaction(type).toListItem();
        assertThat(RlpReader.decode(item, Transaction::read).encoded()).isEqualTo(own);
        framings.removeIf(framing -> Arrays.equals(framing, item));

        for (byte[] framing : framings) {
            assertThatThrownBy(() -> RlpReader.decode(framing, Transaction::read))
                    .isInstanceOf(RlpException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyBitOfAnItemIsUnderTheHash(TransactionType type) {
        Transaction original = transaction(type);
        byte[] item = original.toListItem();
        for (int bit = 0; bit < Byte.SIZE * item.length; bit++) {
            byte[] changed = item.clone();
            changed[bit / Byte.SIZE] ^= (byte) (1 << (bit % Byte.SIZE));
            Transaction read;
            try {
                read = RlpReader.decode(changed, Transaction::read);
            } catch (RlpException refused) {
                continue;
            }
            assertThat(read.hash()).isNotEqualTo(original.hash());
            assertThat(read.toListItem()).isEqualTo(changed);
        }
    }

    private static Transaction transaction(TransactionType type) {
        return new TransactionBody(
                        type,
                        ONE,
                        1,
                        ONE,
                        ONE,
                        100_000,
                        Address.ZERO,
                        ONE,
                        Bytes.fromHex("01"),
                        List.of(new AccessListEntry(Address.ZERO, List.of(Keccak.EMPTY))),
                        ONE,
                        List.of(Keccak.EMPTY),
                        List.of(new Authorization(ONE, Address.ZERO, 1, KEY.sign(Keccak.EMPTY))))
                .sign(KEY);
    }
}
