package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.Validators;
import io.galata.protocol.header.FixedWidth;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.message.Wire;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageDecoderTest {
    private final Stage stage = new Stage(4, 3);
    private final IbftBlock block = stage.block(0);
    private final PrivateKey sender = stage.validators.key(1);

    @Test
    void aWellSignedCommitWithAForeignOrEmptySealIsNoMessage() {
        assertRefused(commitWith(stage.validators.key(2).sign(block.digest())), "seal is not its sender's");
        assertRefused(commitWith(Signature.fromBytes(new byte[65])), "recovers to nobody");

        byte[] payload = Rlp.list(FixedWidth.height(1), FixedWidth.round(0), Rlp.bytes(block.digest()), Rlp.empty());
        byte[] noSeal =
                Rlp.list(payload, Rlp.bytes(sender.sign(Keccak.hash(2, payload)).toBytes()));
        assertThatThrownBy(() -> MessageDecoder.decode(MessageType.COMMIT.code(), noSeal, 4))
                .hasMessage("expected 65 bytes, found 0");
    }

    @Test
    void aMalleatedCopyIsRefusedAloneAndInBothCertificates() {
        Signed<PreparePayload> prepare = stage.prepare(1, block).signed();
        PreparedCertificate padded =
                new PreparedCertificate.Classic(stage.proposal(block).signed(), List.of(prepare, malleated(prepare)));
        Signed<RoundChangePayload> roundChange = stage.roundChange(0, 1).signed();

        assertRefused(new Prepare(malleated(prepare)), "high s");
        assertRefused(stage.roundChange(0, 1, new PreparedBlock(padded, block)), "high s");
        assertRefused(
                stage.proposal(
                        stage.block(1),
                        stage.roundChange(0, 1),
                        stage.roundChange(1, 1),
                        new RoundChange(malleated(roundChange), null)),
                "high s");
    }

    @Test
    void aProposalsSignatureIsNoPrepare() {
        Message message = MessageDecoder.decode(
                MessageType.PREPARE.code(), stage.proposal(block).signed().encode(), 4);

        assertThat(message.sender()).isNotIn(stage.validators.set().members());
    }

    @Test
    void aBodyThatItsHeaderDoesNotNameIsRefused() {
        Transaction extra = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 21_000, Address.ZERO, BigInteger.ZERO, Bytes.EMPTY)
                .sign(sender);
        IbftBlock stuffed = new IbftBlock(block.header(), List.of(extra), false);

        assertRefused(new Proposal(stage.proposal(block).signed(), stuffed, null), "transactionsRoot");
        assertRefused(stage.roundChange(0, 1, stage.prepared(stuffed, 1, 2)), "transactionsRoot");
    }

    @Test
    void roundsAndCertificatesAreBounded() {
        assertRefused(stage.roundChange(0, Integer.MAX_VALUE), "is above 1000");
        assertRefused(stage.roundChange(0, 1, stage.prepared(block, 1, 2, 1, 2, 1)), "more than 4 items");
    }

    private Commit commitWith(Signature seal) {
        return new Commit(Signed.by(sender, new CommitPayload(Wire.CLASSIC, 1, 0, block.digest(), seal)));
    }

    private static <P extends Payload> Signed<P> malleated(Signed<P> signed) {
        return new Signed<>(signed.payload(), Validators.malleate(signed.signature()), signed.signer());
    }

    private static void assertRefused(Message message, String reason) {
        assertThatThrownBy(() -> MessageDecoder.decode(message.code(), message.encode(), 4))
                .isInstanceOf(RlpException.class)
                .hasMessageContaining(reason);
    }
}
