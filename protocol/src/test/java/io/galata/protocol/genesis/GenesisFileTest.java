package io.galata.protocol.genesis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.BlockTemplate;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GenesisFileTest {
    private static final BesuChain CHAIN = new BesuChain("shanghai-cancun");
    private static final String CLEAN = new String(CHAIN.file("genesis.json"), StandardCharsets.UTF_8);
    private static final String TIMES = "\"blockperiodseconds\": 2, \"requesttimeoutseconds\": 4";

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void anyEncodingWithOrWithoutAMarkGivesTheSameChain(String encoding) {
        assertSameChain(CLEAN.getBytes(Charset.forName(encoding)));
        assertSameChain(("\uFEFF" + CLEAN.replace("\n", "\r\n")).getBytes(Charset.forName(encoding)));
    }

    @Test
    void commentsKeyCaseAndMissingPrefixesGiveTheSameChain() {
        assertSameChain(("// Genève\n/* two\nlines */ # three\n" + CLEAN).getBytes(StandardCharsets.ISO_8859_1));
        assertSameChain(CLEAN.toUpperCase(Locale.ROOT).replace("TRUE", "true").getBytes(StandardCharsets.UTF_8));
        assertSameChain(CLEAN.replaceAll("\"0x([0-9a-f]{40})\"", "\"$1\"").getBytes(StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "ibft2": {"blockperiodseconds": 0}             | line 2: config.ibft2.blockperiodseconds must be at least 1, not "0"
            "ibft2": {"blockperiodseconds": 0.99}          | config.ibft2.blockperiodseconds must be a whole number
            "ibft2": {"epochlength": -1}                   | config.ibft2.epochlength must be a whole number
            "ibft2": {"miningbeneficiary": "0x1234"}       | config.ibft2.miningbeneficiary has 4 hex digits, and needs 40
            "ibft2": {"proposerpolicy": "random"}          | must be round-robin or sticky
            "ibft2": {"profile": "tiny"}                   | config.ibft2.profile must be classic or compact
            "ibft2": {"blockperiodmilliseconds": 0.99}     | config.ibft2.blockperiodmilliseconds must be a whole number
            "ibft2": {"aggregatesignatures": true}         | aggregatesignatures needs the compact profile
            "ibft2": {"profile": "compact", "aggregatesignatures": true} | without blskeys
            "ibft2": {"blskeys": ["0x00"]}                 | blskeys[0] has no valid proof of possession
            "ibft2": []                                    | config.ibft2 must be an object
            "ibft2": {}, "chainId": 1, "CHAINID": 2        | config.CHAINID contradicts chainId on line 2
            "ibft2": {}, "berlinBlock": 9, "londonBlock": 3 | config.londonBlock is before berlinBlock
            "ibft2": {}, "petersburgBlock": 0, "constantinopleFixBlock": 0 | the same fork
            "ibft2": {}, "amsterdamTime": 0                | names a fork that Galata does not run
            "ibft2": {}, "ecCurve": "secp256r1"            | must be secp256k1
            "ibft2": {}, "transitions": {"ibft2": [{"block": 0}]} | config.transitions.ibft2[0].block must be at least 1
            "ibft2": {}, "transitions": {"ibft2": [{"block": 5}, {"block": 5}]} | ibft2[1].block is that of an earlier transition
            "ibft2": {}, "transitions": {"ibft2": [{"block": 5, "validators": []}]} | validators is empty
            "qbft": {}                                     | a genesis file for QBFT
            "clique": {}                                   | a genesis file for Clique
            "ibft": {}                                     | a genesis file for IBFT 1.0
            "chainId": 1                                   | config has no ibft2 section
            "chainId": <id>                                | line 2, column 25: not valid JSON
            """)
    void whatIsWrongIsRefusedWithItsKeyAndLine(String config, String message) {
        assertThatThrownBy(() -> new Validators(1).genesis(config))
                .isInstanceOf(GenesisException.class)
                .hasMessageContaining(message);
    }

    @Test
    void unknownKeysAreWarningsAndBesusQueueSizesAreNot() {
        assertThat(new Validators(1)
                        .genesis(
                                "\"chainId\": 7, \"berlinBlock\": 0, \"ibft2\": {\"blockperiod\": 5, \"messagequeuelimit\": 9, "
                                        + TIMES + "}")
                        .warnings())
                .containsExactly("line 2: config.ibft2.blockperiod is not a key of ibft2, and has no effect");
    }

    @Test
    void aNullIsAbsentAndSaysSo() {
        Genesis genesis =
                new Validators(1).genesis("\"chainId\": 7, \"londonBlock\": null, \"ibft2\": {" + TIMES + "}");

        assertThat(genesis.config().forks().starts()).isEmpty();
        assertThat(genesis.warnings())
                .hasSize(2)
                .contains("line 2: config.londonBlock is null, and is read as absent")
                .anyMatch(warning -> warning.contains("names no fork"));
    }

    @Test
    void aLeadingZeroIsOctalAsInBesuAndSaysSo() {
        Genesis genesis = parse(CLEAN.replaceFirst("\"timestamp\": \"\\w+\"", "\"timestamp\": \"010\""));

        assertThat(genesis.block().header().fields().timestamp()).isEqualTo(8);
        assertThat(genesis.warnings()).singleElement().asString().contains("octal");
    }

    @Test
    void withoutLondonOrABaseFeeBlockZeroHasNoLaterFields() {
        Genesis genesis = new Validators(1).genesis("\"cancunTime\": 0, \"ibft2\": {}");

        assertThat(new RlpReader(genesis.block().header().fields().encode()).list(RlpReader::raw))
                .hasSize(15);
        assertThat(new BlockTemplate(genesis.tip(), 1).baseFee()).isZero();
    }

    @Test
    void anAccountAllocatedTwiceIsAmbiguous() {
        String twice = CLEAN.replace(
                "\"alloc\": {",
                "\"alloc\": {\"0x" + "ab".repeat(20) + "\": {\"balance\": 1}, \"" + "AB".repeat(20)
                        + "\": {\"balance\": 2},");

        assertThatThrownBy(() -> parse(twice)).hasMessageContaining("is allocated twice");
    }

    private static Genesis parse(String text) {
        return GenesisFile.parse(text.getBytes(StandardCharsets.UTF_8));
    }

    private static void assertSameChain(byte[] file) {
        Genesis genesis = GenesisFile.parse(file);

        assertThat(genesis.block().hash())
                .hasToString(CHAIN.expected().get("genesisHash").asText());
        assertThat(genesis.config())
                .isEqualTo(CHAIN.genesis().config())
                .isEqualTo(GenesisFile.parseConfig(genesis.configJson()));
    }
}
