package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class KeyNoticesTest {
    private static final Validators VALIDATORS = new Validators(1);
    private static final PrivateKey NEWCOMER = Validators.keyOf("newcomer");
    private static final ChainTip GENESIS = VALIDATORS
            .genesis("\"ibft2\": {" + VALIDATORS.keysFor(Profile.AGGREGATE) + "}")
            .tip();
    private static final ValidatorSet BOTH = new ValidatorSet(List.of(VALIDATORS.address(0), NEWCOMER.address()));

    private final List<String> lines = new ArrayList<>();

    private void follow(PrivateKey self, ChainTip... tips) {
        KeyNotices notices = new KeyNotices(Optional.of(self), (level, line) -> lines.add(line));
        List.of(tips).forEach(notices::advanced);
    }

    private static ChainTip withNewcomer(Optional<PrivateKey> blsKeyOf) {
        Address address = NEWCOMER.address();
        VoteTally tally = new VoteTally(
                BOTH,
                Map.of(),
                blsKeyOf.map(key -> Map.of(address, key.bls().publicKey())).orElse(Map.of()));
        return new ChainTip(GENESIS.config(), GENESIS.header(), tally, List.of(), GENESIS.gasAnchor());
    }

    @Test
    void aMissingBlsKeyIsLoggedOnceAndSoIsItsEnd() {
        ChainTip keyless = withNewcomer(Optional.empty());
        assertThat(keyless.committee().profile()).isEqualTo(Profile.COMPACT);

        follow(VALIDATORS.keys().get(0), GENESIS, keyless, keyless, withNewcomer(Optional.of(NEWCOMER)));

        assertThat(lines).hasSize(2);
        assertThat(lines.get(0)).contains("plain compact", NEWCOMER.address().toString(), "blskeys");
        assertThat(lines.get(1)).startsWith("Every validator has a BLS key");
    }

    @Test
    void aBlsKeyThatIsNotThisNodesIsLoggedOnce() {
        ChainTip foreign = withNewcomer(Optional.of(Validators.keyOf("other")));

        follow(NEWCOMER, foreign, foreign);

        assertThat(lines).singleElement().asString().contains("not the one that its node key gives");
    }

    @Test
    void aKeyThatIsNoValidatorsIsLoggedAtTheStart() {
        follow(NEWCOMER, GENESIS, GENESIS);

        assertThat(lines).singleElement().asString().contains("is not a validator's");
    }
}
