package io.galata.sync.peer;

import static io.galata.sync.Nodes.url;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Timing;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import org.junit.jupiter.api.Test;

class PassesTest {
    private final String pass = Passes.issue(Nodes.identity(0), url(1));

    @Test
    void aPassIsGoodOnlyAtTheUrlThatItNamesAndForADay() {
        assertThat(at(1, Nodes.NOW.plus(Timing.PASS_LIFE)).holder(pass)).contains(Nodes.KEYS.address(0));
        assertThat(at(1, Nodes.NOW.plus(Timing.PASS_LIFE).plusSeconds(1)).holder(pass))
                .isEmpty();
        assertThat(at(2, Nodes.NOW).holder(pass)).isEmpty();
    }

    @Test
    void nothingElseIsAPass() {
        Frame other = Nodes.identity(0).sign(Frame.Kind.HEAD, url(1).toString().getBytes(StandardCharsets.US_ASCII));

        assertThat(at(1, Nodes.NOW)
                        .holder(Base64.getEncoder()
                                .encodeToString(other.encoded().array())))
                .isEmpty();
        assertThat(at(1, Nodes.NOW).holder("?")).isEmpty();
        assertThat(at(1, Nodes.NOW).holder("")).isEmpty();
    }

    private static Passes at(int node, Instant now) {
        return new Passes(Nodes.identity(node), url(node), InstantSource.fixed(now));
    }
}
