package io.galata.sync.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import io.galata.sync.peer.Unreached;
import java.io.IOException;
import java.net.ConnectException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.Test;

class SilencesTest {
    @Test
    void aRefusalIsToldFromAnAbsence() {
        assertThat(of(new ConnectException()).refused()).isFalse();
        assertThat(of(new TimeoutException()).refused()).isFalse();
        assertThat(of(new IllegalArgumentException("it answered 503: busy")).refused())
                .isFalse();
        assertThat(of(new IllegalArgumentException("the peer has\nanother genesis")))
                .isEqualTo(new Unreached(Nodes.url(1), true, "the peer has?another genesis"));
        assertThat(of(new IOException(new SSLHandshakeException("no trusted path")))
                        .cause())
                .contains("no trusted path", "peer.tls");
    }

    @Test
    void aPeerRefusesOnlyIfItKeepsHangingUp() {
        Silences silences = new Silences();
        Unreached hangUp = of(new IOException("EOF"));
        silences.failed(hangUp, 0);
        silences.failed(hangUp, 0);
        assertThat(silences.current()).extracting(Unreached::refused).containsExactly(false);

        silences.failed(hangUp, 0);
        assertThat(silences.current()).containsExactly(hangUp);

        silences.answered(hangUp.url());
        assertThat(silences.current()).isEmpty();
    }

    private static Unreached of(Throwable cause) {
        return Unreached.of(Nodes.url(1), new CompletionException(cause));
    }
}
