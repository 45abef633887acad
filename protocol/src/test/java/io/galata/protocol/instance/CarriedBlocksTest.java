package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.message.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a validator locks on, it can later send and repeat, and its bytes are the same whoever carried them. */
class CarriedBlocksTest {
    /** The smallest frame limit of any release, less room for the frame's own fields. */
    private static final int EVERY_FRAME_HOLDS = (12 << 20) - 1024;

    @Test
    void theLargestFreshBlockFitsWithTheLargestCertificateOf256Validators() {
        Stage stage = new Stage(256, 0);
        IbftBlock block = Validators.padded(stage.block(0), HeaderRules.MAX_FRESH_BYTES);
        PreparedBlock prepared = stage.prepared(block, IntStream.range(1, 256).toArray());
        RoundChange roundChange = stage.roundChange(2, 1, prepared);
        Proposal proposal = stage.proposal(
                block.inRound(1),
                Collections.nCopies(stage.tip.committee().quorum(), roundChange).toArray(RoundChange[]::new));

        assertThat(roundChange.encode().length).isLessThan(EVERY_FRAME_HOLDS);
        assertThat(proposal.encode().length).isLessThan(EVERY_FRAME_HOLDS);
    }

    @Test
    void onlyABlockThatMustBeRepeatedIsCheckedAsRepeated() {
        Stage stage = new Stage(4, 3);
        IbftBlock first = stage.block(0);
        PreparedBlock prepared = stage.prepared(first, 1, 2);

        List<Effect> effects = stage.receive(
                stage.proposal(first),
                stage.proposal(
                        stage.block(1), stage.roundChange(0, 1), stage.roundChange(1, 1), stage.roundChange(2, 1)),
                stage.proposal(
                        first.inRound(2),
                        stage.roundChange(0, 2),
                        stage.roundChange(1, 2, prepared),
                        stage.roundChange(2, 2)));

        assertThat(only(Effect.Check.class, effects))
                .extracting(Effect.Check::repeated)
                .containsExactly(false, false, true);
    }

    @ParameterizedTest
    @CsvSource({"classic, berlinBlock", "classic, shanghaiTime", "compact, berlinBlock", "compact, shanghaiTime"})
    void aWithdrawalsListThatNoHashCoversIsNotRepeated(String profile, String fork) {
        Stage stage = new Stage(4, 1, "'" + fork + "': 0", "'profile': '" + profile + "'");
        IbftBlock block = stage.block(0);
        PreparedBlock prepared = stage.prepared(block, 2, 3);
        IbftBlock flipped = new IbftBlock(block.header(), List.of(), !block.listsWithdrawals());

        List<Effect> effects = stage.receive(
                new RoundChange(stage.roundChange(0, 1, prepared).signed(), flipped),
                stage.roundChange(2, 1, prepared));

        assertThat(sent(effects))
                .filteredOn(Proposal.class::isInstance)
                .singleElement()
                .extracting(message -> ((Proposal) message).block().encode())
                .isEqualTo(block.inRound(1).encode());
    }

    @Test
    void tinyTransactionsAreCountedBeforeTheyAreHeld() {
        Stage stage = new Stage(4, 1);
        Message most = ofTinyTransactions(stage, 1, IbftBlock.MAX_TRANSACTIONS);
        Message tooMany = ofTinyTransactions(stage, 1, IbftBlock.MAX_TRANSACTIONS + 1);
        assertThatThrownBy(() -> MessageDecoder.decode(tooMany.code(), tooMany.encode(), 5))
                .hasMessageContaining("131072");

        Backlog backlog = new Backlog();
        backlog.hold(most);
        backlog.hold(ofTinyTransactions(stage, 2, IbftBlock.MAX_TRANSACTIONS));

        assertThat(most.encode().length).isLessThan(Backlog.BYTES_PER_SENDER / 10);
        assertThat(backlog.release(1)).extracting(Message::round).containsExactly(1);
    }

    @Test
    void theSigningLogGivesBackWhateverAnEarlierReleaseLockedOn() {
        Stage stage = new Stage(4, 1);
        Message report = ofTinyTransactions(stage, 1, IbftBlock.MAX_TRANSACTIONS + 1);
        LogEntry entry = new LogEntry(report, null, report.block(), null);

        assertThat(LogEntry.decode(entry.encode(null), null).encode(null)).isEqualTo(entry.encode(null));
    }

    @Test
    void aBitmapIsNoLongerThanItsSignersNeed() {
        assertThat(decodeReportWithBitmapOf(2).round()).isOne();
        assertThatThrownBy(() -> decodeReportWithBitmapOf(3)).hasMessageContaining("a bitmap has 3 bytes");
    }

    private static Message decodeReportWithBitmapOf(int bytes) {
        PreparedCertificate certificate =
                new PreparedCertificate.Aggregate(0, Hash.ZERO, Bytes.of(new byte[bytes]), Bytes.of(new byte[96]));
        Wire wire = new Wire(Wire.Format.COMPACT_2, Hash.ZERO);
        Message report = new RoundChange(
                Signed.by(Validators.keyOf("any"), new RoundChangePayload(wire, 1, 1, certificate, null)), null);
        return MessageDecoder.decode(report.code(), report.encode(), 16);
    }

    private static Message ofTinyTransactions(Stage stage, int round, int count) {
        Transaction tiny = RlpReader.decode(Hex.decode("c98080808080801b8080"), Transaction::read);
        List<Transaction> transactions = Collections.nCopies(count, tiny);
        List<byte[]> fields =
                new ArrayList<>(new RlpReader(stage.block(0).header().fields().encode()).list(RlpReader::raw));
        fields.set(4, Rlp.bytes(IbftBlock.transactionsRoot(transactions)));
        IbftHeader header = new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read));
        return new RoundChange(stage.roundChange(0, round).signed(), new IbftBlock(header, transactions, false));
    }

    @Test
    void aWithdrawalsListThatNoHashCoversIsNotFinalised() {
        Stage stage = new Stage(4, 1, "'shanghaiTime': 0", "'profile': 'classic'");
        IbftBlock block = stage.block(0);

        List<Effect> effects = stage.receive(
                stage.proposal(new IbftBlock(block.header(), List.of(), false)),
                stage.prepare(2, block),
                stage.commit(0, block),
                stage.commit(2, block));

        assertThat(only(Effect.Finalise.class, effects).get(0).block().listsWithdrawals())
                .isTrue();
    }
}
