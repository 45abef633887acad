package io.galata.sync.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.message.Wire;
import io.galata.sync.Nodes;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTest {
    private final Identity sender = Nodes.identity(0);
    private final Identity receiver = Nodes.identity(1);
    private final Frame frame = sender.sign(Frame.Kind.HEAD, Payloads.ofHeight(7));

    @Test
    void versionOneIsTheseBytes() {
        assertThat(Hex.encode(new RlpReader(frame.encoded().array()).list().raw()))
                .isEqualTo("0xe90101a0" + Nodes.NETWORK.toString().substring(2) + "843b9aca0007");
        assertThat(receiver.verify(frame.encoded().array())).isEqualTo(frame);
    }

    @Test
    void aResendIsANewFrame() {
        assertThat(sender.sign(Frame.Kind.HEAD, Payloads.ofHeight(7)).sequence())
                .isGreaterThan(frame.sequence());
    }

    @Test
    void noChangedByteKeepsTheOrigin() {
        Identity strict = new Identity(Nodes.KEYS.key(1), Nodes.NETWORK, sender.self()::equals, Clock.systemUTC());
        for (int i = 0; i < frame.size(); i++) {
            byte[] changed = frame.encoded().array().clone();
            changed[i] ^= 1;
            assertThatThrownBy(() -> strict.verify(changed)).isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void anotherGenesisOrVersionIsNamed() {
        byte[] later = frame.encoded().array().clone();
        later[3] = 2;

        assertThatThrownBy(() -> new Identity(Nodes.KEYS.key(1), Hash.ZERO, node -> true, Clock.systemUTC())
                        .verify(frame.encoded().array()))
                .hasMessage("the peer has another genesis");
        assertThatThrownBy(() -> receiver.verify(later)).hasMessageContaining("version 2");
    }

    @Test
    void aMessageCountsOnlyInItsSignersFrame() {
        Message message = Message.RoundChange.by(Nodes.KEYS.key(0), 1, 1, null);

        assertThat(Payloads.message(sender.sign(Frame.Kind.CONSENSUS, Payloads.ofMessage(message)), 4))
                .isEqualTo(message);
        assertThatThrownBy(() -> Payloads.message(receiver.sign(Frame.Kind.CONSENSUS, Payloads.ofMessage(message)), 4))
                .hasMessageContaining("another node's frame");
    }

    /** A classic Proposal is the largest message: each of its Round-Changes holds every validator's Prepare. */
    @Test
    void aBlockOfTwelveMebibytesFitsWithTheLargestCertificateOf256Validators() {
        PrivateKey key = Nodes.KEYS.key(0);
        long height = (1L << 40) - 1;
        int round = 1000;
        PreparedCertificate prepared = new PreparedCertificate.Classic(
                Signed.by(key, new ProposalPayload(height, round - 1, Hash.ZERO)),
                Collections.nCopies(
                        256, Signed.by(key, new PreparePayload(Wire.CLASSIC, height, round - 1, Hash.ZERO))));
        RoundChangeCertificate certificate = new RoundChangeCertificate(Collections.nCopies(
                256, Signed.by(key, new RoundChangePayload(Wire.CLASSIC, height, round, prepared, null))));
        Message proposal =
                Message.Proposal.by(key, Validators.emptyBlock(Nodes.KEYS.tip(), key.address(), round), certificate);

        assertThat(frame.size() + Payloads.ofMessage(proposal).length + (12 << 20))
                .isBetween(18 << 20, Frame.MAX_BYTES);
    }

    @Test
    void aStatusComesBackAsItWasSent() {
        Status status = new Status(
                9,
                Instant.ofEpochMilli(5),
                Nodes.url(0),
                "pekko://gossip@127.0.0.1:1",
                List.of(Nodes.link(1, true), new Status.Link(Address.ZERO, null, true)));

        assertThat(Status.decode(Bytes.of(status.encode()))).isEqualTo(status);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://a",
                "ftp://a:1",
                "http://a:1/path",
                "http://user@a:1",
                "http://a:1?q",
                "http://a:99999",
                "a:1",
                ""
            })
    void aPeersUrlIsSchemeHostAndPortAlone(String url) {
        assertThatThrownBy(() -> Status.peerUrl(url)).isInstanceOf(IllegalArgumentException.class);
    }
}
