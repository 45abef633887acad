package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.Validators;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConfigEdit;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.VoteTally;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Galata's own genesis keys do to a chain. */
class ConsensusSettingsTest {
    private final Validators validators = new Validators(7);
    private final PrivateKey candidate = Validators.keyOf("candidate");

    @ParameterizedTest
    @ValueSource(strings = {"round-robin", "sticky"})
    void theBuildersOfTheLastFBlocksProposeInNoRound(String policy) {
        ChainTip tip = tip("'ibft2': {'fairproposer': true, 'proposerpolicy': '" + policy + "'}");
        tip = after(after(after(tip, 0, null), 5, null), 2, null);

        assertThat(IntStream.range(0, 6).mapToObj(tip.committee()::proposer))
                .containsExactlyElementsOf(IntStream.of(3, 4, 6, 0, 1, 3)
                        .mapToObj(validators::address)
                        .toList());
        assertThat(HeaderRules.refuseFinalised(
                                tip, validators.seal(Validators.emptyBlock(tip, validators.address(5), 0)))
                        .orElseThrow())
                .contains("built one of the last f blocks");
    }

    @Test
    void theyChangeAtAHeightEvenAfterATimedFork() {
        ChainTip tip = tip(
                "'shanghaiTime': 0, 'ibft2': {}, 'transitions': {'ibft2': [{'block': 2, 'profile': 'compact', 'blockperiodmilliseconds': 0}]}");
        assertThat(tip.committee().profile()).isEqualTo(Profile.CLASSIC);
        assertThat(tip.untilHeartbeat()).isEmpty();

        tip = after(tip, 0, null);

        assertThat(tip.committee().profile()).isEqualTo(Profile.COMPACT);
        assertThat(tip.untilHeartbeat()).contains(Duration.ofMinutes(1));
        assertThat(tip.nextTimestamp(0)).isEqualTo(tip.header().fields().timestamp());
    }

    @Test
    void besusZeroMillisecondsMeansOff() {
        ChainTip tip = tip("'ibft2': {'xblockperiodmilliseconds': 0, 'blockperiodseconds': 5}");

        assertThat(tip.untilHeartbeat()).isEmpty();
        assertThat(tip.nextTimestamp(0)).isEqualTo(5);
    }

    @Test
    void aVoteToAddBringsTheCandidatesOwnKey() {
        ChainTip tip = tip("'ibft2': {" + validators.keysFor(Profile.AGGREGATE) + "}");
        Vote vote = new Vote(candidate.address(), true, BlsKey.of(candidate));
        assertThat(refusal(tip, vote)).isEmpty();
        assertThat(refusal(tip, new Vote(candidate.address(), true))).isPresent();
        assertThat(refusal(tip, new Vote(candidate.address(), true, BlsKey.of(validators.key(0)))))
                .isPresent();
        assertThat(refusal(tip("'ibft2': {}"), vote)).isPresent();

        for (int voter = 0; voter < 4; voter++) {
            tip = after(tip, voter, vote);
        }

        assertThat(tip.committee().profile()).isEqualTo(Profile.AGGREGATE);
        assertThat(tip.committee().keys())
                .hasSize(8)
                .containsEntry(candidate.address(), candidate.bls().publicKey());
        assertThat(RlpReader.decode(tip.tally().encode(), VoteTally::read)).isEqualTo(tip.tally());
    }

    @Test
    void anothersKeyCannotBeClaimedWithItsProof() {
        byte[] stolen = BlsKey.of(validators.key(0)).bytes().array();
        byte[] claim = candidate
                .sign(Keccak.hash(0x20, Arrays.copyOf(stolen, Bls.KEY_SIZE)))
                .toBytes();
        System.arraycopy(claim, 0, stolen, stolen.length - claim.length, claim.length);

        assertThat(new BlsKey(Bytes.of(stolen)).owner()).isEmpty();
    }

    @Test
    void aMissingKeyIsRefusedInTheGenesisAndCostsOnlyTheAggregationLater() {
        String keys = new Validators(6).keysFor(Profile.AGGREGATE);

        assertThatThrownBy(() -> tip("'ibft2': {" + keys + "}"))
                .hasMessageContaining("blskeys has no key of validator");
        assertThat(tip("'ibft2': {}, 'transitions': {'ibft2': [{'block': 1, " + keys + "}]}")
                        .committee()
                        .profile())
                .isEqualTo(Profile.COMPACT);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "2 | 'profile': 'compact' | profile was not in force",
                "2 | 'fairproposer': true | the transition at 2",
                "2 | 'blockperiodmilliseconds': 0 | the transition at 2",
                "3 | 'proposerpolicy': 'sticky' | name a later block",
                "3 | 'profile': 'compact' | the profile or revision of block 3",
                "3 | 'profile': 'compact', 'validators': ['0x1111111111111111111111111111111111111111'] |",
                "4 | 'profile': 'compact', 'compactrevision': 2 |",
                "3 | 'fairproposer': true, 'validators': ['0x1111111111111111111111111111111111111111'] |",
                "4 | 'proposerpolicy': 'sticky' |"
            })
    void anEditMayChangeThemForLaterBlocksOnly(int block, String keys, String complaint) {
        ChainTip head = after(after(tip("'ibft2': {}"), 0, null), 1, null);
        ChainTip edited = tip("'ibft2': {}, 'transitions': {'ibft2': [{'block': " + block + ", " + keys + "}]}");

        Optional<String> refusal =
                ConfigEdit.refuse(head.config(), edited.config(), head.header().fields());

        assertThat(refusal.isPresent()).isEqualTo(complaint != null);
        refusal.ifPresent(reason -> assertThat(reason).contains(complaint));
    }

    @ParameterizedTest
    @ValueSource(strings = {"'profile': 'compact'", "'proposerpolicy': 'sticky'"})
    void listingTheSameValidatorsExcusesNoOtherChangeToTheNextBlock(String keys) {
        ChainTip head = after(after(tip("'ibft2': {}"), 0, null), 1, null);
        String same = head.tally().validators().members().stream()
                .map(member -> "'" + member + "'")
                .toList()
                .toString();
        ChainTip edited = tip(
                "'ibft2': {}, 'transitions': {'ibft2': [{'block': 3, %s, 'validators': %s}]}".formatted(keys, same));

        assertThat(ConfigEdit.refuse(
                                head.config(), edited.config(), head.header().fields())
                        .orElseThrow())
                .contains("while it is being decided");
    }

    @Test
    void aRevisionForTheNextBlockIsTakenOnlyIfMeant() {
        String compact = "'ibft2': {'profile': 'compact'}";
        ChainTip head = after(after(tip(compact), 0, null), 1, null);
        BlockHeader fields = head.header().fields();
        ChainConfig next = tip(compact + ", 'transitions': {'ibft2': [{'block': 3, 'compactrevision': 2}]}")
                .config();
        ChainConfig past =
                tip("'ibft2': {'profile': 'compact', 'compactrevision': 2}").config();

        assertThat(ConfigEdit.refuse(head.config(), next, fields)).isPresent();
        assertThat(ConfigEdit.refuseEvenIfMeant(head.config(), next, fields)).isEmpty();
        assertThat(ConfigEdit.refuseEvenIfMeant(head.config(), past, fields).orElseThrow())
                .contains("compactrevision was 1 and is now 2");
    }

    @Test
    void aRevisionMustBeKnownAndLeavesClassicAsItIs() {
        assertThat(tip("'ibft2': {'compactrevision': 2}").committee())
                .isEqualTo(tip("'ibft2': {}").committee());
        assertThatThrownBy(() -> tip("'ibft2': {'profile': 'compact', 'compactrevision': 3}"))
                .hasMessageContaining("compactrevision");
    }

    private ChainTip tip(String config) {
        return validators.genesis(config.replace('\'', '"')).tip();
    }

    private ChainTip after(ChainTip tip, int builder, Vote vote) {
        return tip.after(Validators.emptyBlock(tip, validators.address(builder), 0, tip.nextTimestamp(1000), vote)
                .header());
    }

    private Optional<String> refusal(ChainTip tip, Vote vote) {
        return HeaderRules.refuseProposed(
                tip, Validators.emptyBlock(tip, validators.address(0), 0, 1, vote), Instant.MAX);
    }
}
