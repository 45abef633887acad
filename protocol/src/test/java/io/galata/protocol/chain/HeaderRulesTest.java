package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HeaderRulesTest {
    private final Validators validators = new Validators(4);
    private final ChainTip tip = validators.tip();
    private final IbftBlock block = Validators.emptyBlock(tip, validators.address(0), 0);

    static IntStream oneToForty() {
        return IntStream.rangeClosed(1, 40);
    }

    @ParameterizedTest
    @MethodSource("oneToForty")
    void aProofNeedsTwoThirdsRoundedUp(int n) {
        Validators many = new Validators(n);
        ChainTip parent = many.tip();
        IbftBlock proposed = Validators.emptyBlock(parent, many.address(0), 0);
        int quorum = (int) Math.ceil(2.0 * n / 3);

        assertThat(HeaderRules.refuseFinalised(parent, many.seal(proposed, quorum)))
                .isEmpty();
        assertThat(HeaderRules.refuseFinalised(parent, many.seal(proposed, quorum - 1)))
                .contains((quorum - 1) + " commit seals where " + quorum + " are needed");
    }

    @Test
    void oneSignerCountsOnceHoweverItSigns() {
        Signature seal = seal(0);
        String twice = validators.address(0) + " is among the commit seals twice";

        assertThat(refusalOf(seal, seal(1), seal)).isEqualTo(twice);
        assertThat(refusalOf(seal, seal(1), Validators.malleate(seal))).isEqualTo(twice);
    }

    @Test
    void aForeignOrEmptySealSpoilsEvenAFullProof() {
        Signature foreign = Validators.keyOf("outsider").sign(block.digest());

        assertThat(refusalOf(seal(0), seal(1), seal(2), foreign)).contains("is not a validator");
        assertThat(refusalOf(seal(0), seal(1), seal(2), Signature.fromBytes(new byte[65])))
                .contains("nobody");
    }

    @Test
    void sealsCoverTheRound() {
        IbftBlock moved = block.inRound(1).sealedBy(List.of(seal(0), seal(1), seal(2)));

        assertThat(moved.hash()).isEqualTo(block.hash());
        assertThat(HeaderRules.refuseFinalised(tip, moved)).isPresent();
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0x1111111111111111111111111111111111111111111111111111111111111111, not a child",
        "1, 0x1111111111111111111111111111111111111111111111111111111111111111, ommersHash",
        "2, 0x1111111111111111111111111111111111111111, is not a validator",
        "7, 0x02, difficulty",
        "8, 0x02, not a child",
        "9, 0x05f75e78, gas limit",
        "10, 0x05f5e101, more gas than its limit",
        "11, 0x, timestamp",
        "11, 0xffffffffffffffff, timestamp",
        "12, 0xc980c0808400000000c0, validator list",
        "13, 0x1111111111111111111111111111111111111111111111111111111111111111, mixHash",
        "14, 0x0000000000000001, nonce",
        "15, 0x07, fields of a BERLIN block"
    })
    void aWellSealedBlockWithOneWrongFieldIsRefused(int field, String value, String reason) {
        assertThat(HeaderRules.refuseFinalised(tip, validators.seal(withField(block, field, value)))
                        .orElseThrow())
                .contains(reason);
    }

    @Test
    void theClockJudgesProposalsButNotFinalisedBlocks() {
        IbftBlock early = Validators.emptyBlock(tip, validators.address(0), 0, 100, null);

        assertThat(HeaderRules.refuseProposed(tip, early, Instant.ofEpochSecond(99)))
                .isEmpty();
        assertThat(HeaderRules.refuseProposed(tip, early, Instant.ofEpochSecond(70)))
                .contains("its timestamp is 30 s ahead of this node's clock");
        assertThat(HeaderRules.refuseFinalised(tip, validators.seal(early))).isEmpty();
    }

    @Test
    void aProposerCannotChooseTheBaseFee() {
        ChainTip london =
                validators.genesis("\"londonBlock\": 0, \"ibft2\": {}").tip();
        IbftBlock cheap = withField(Validators.emptyBlock(london, validators.address(0), 0), 15, "0x07");

        assertThat(HeaderRules.refuseProposed(london, cheap, Instant.MAX)).contains("its base fee is 7, not 875000000");
    }

    @Test
    void londonAboveZeroDoublesTheGasLimitAndStartsAtOneGwei() {
        ChainTip berlin = validators
                .genesis("\"berlinBlock\": 0, \"londonBlock\": 1, \"ibft2\": {}")
                .tip();
        IbftBlock first = Validators.emptyBlock(berlin, validators.address(0), 0);

        assertThat(first.header().fields().gasLimit()).isEqualTo(200_000_000);
        assertThat(first.header().fields().baseFee()).isEqualTo(1_000_000_000);
        assertThat(HeaderRules.refuseFinalised(berlin, validators.seal(first))).isEmpty();
    }

    @Test
    void shanghaiBlocksComeWithAndWithoutWithdrawals() {
        ChainTip shanghai = validators
                .genesis("\"londonBlock\": 0, \"shanghaiTime\": 0, \"ibft2\": {}")
                .tip();
        IbftBlock listed = Validators.emptyBlock(shanghai, validators.address(0), 0);
        IbftBlock unlisted = new IbftBlock(listed.header(), List.of(), false);
        IbftBlock rootless =
                new IbftBlock(withFields(listed, fields -> fields.remove(16)).header(), List.of(), false);

        for (IbftBlock shape : List.of(listed, unlisted, rootless)) {
            byte[] stored = validators.seal(shape).encode();
            assertThat(HeaderRules.refuseFinalised(shanghai, IbftBlock.decode(stored)))
                    .isEmpty();
            assertThat(IbftBlock.decode(stored).encode()).isEqualTo(stored);
        }
    }

    private Signature seal(int validator) {
        return validators.key(validator).sign(block.digest());
    }

    private String refusalOf(Signature... seals) {
        return HeaderRules.refuseFinalised(tip, block.sealedBy(List.of(seals))).orElseThrow();
    }

    private static IbftBlock withField(IbftBlock block, int index, String hex) {
        return withFields(block, fields -> {
            fields.add(index, Rlp.bytes(Hex.decode(hex)));
            if (index + 1 < fields.size()) {
                fields.remove(index + 1);
            }
        });
    }

    private static IbftBlock withFields(IbftBlock block, Consumer<List<byte[]>> edit) {
        List<byte[]> fields =
                new ArrayList<>(new RlpReader(block.header().fields().encode()).list(RlpReader::raw));
        edit.accept(fields);
        return new IbftBlock(
                new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read)),
                List.of(),
                block.listsWithdrawals());
    }
}
