package io.galata.protocol.genesis;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import io.galata.protocol.validators.Profile;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each slip gets one warning, and what operators write on purpose gets none. */
class GenesisWarningsTest {
    private static final Validators VALIDATORS = new Validators(2);
    private static final String ADDRESS = "0x" + "ab".repeat(20);
    private static final String CLEAN = VALIDATORS.genesisJson(
            "\"chainId\": 7, \"londonBlock\": 0, \"ibft2\": {\"blockperiodseconds\": 2, \"requesttimeoutseconds\": 4}",
            List.of());

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            top     | "transitions": {"ibft2": []}      | line 1: transitions is not a key of the top level, and has no effect; it belongs in config
            top     | "zeroBaseFee": true               | it belongs in config
            top     | "blockreward": "5"                | it belongs in config.ibft2
            top     | "validators": []                  | extraData names the first validators
            top     | "allocs": {}                      | did you mean alloc?
            top     | "ADDRESS": {"balance": "1"}       | an account belongs directly in alloc
            top     | "number": "0x5"                   | number has no effect
            top     | "gasTarget": "0x2000000"          | has no effect beside gasLimit
            top     | "excessBlobGas": "0x5"            | lacks Cancun's fields
            top     | "timestamp": 1700000000123        | looks like milliseconds
            top     | "nonce": "42"                     | hex, 66
            top     | "difficulty": "0x1"               | difficulty is given twice
            top     | "coinbase ": "0x0"                | Besu would skip it
            config  | "baseFeePerGas": "0x0"            | it belongs at the top level
            config  | "epochlength": 100                | it belongs in config.ibft2
            config  | "shanghaiBlock": 0                | did you mean shanghaiTime?
            config  | "zeroBasFee": true                | did you mean zeroBaseFee?
            config  | "shanghaiTime": 5000              | is a timestamp, not a block number
            config  | "shanghaiTime": 1800000000123     | looks like milliseconds
            config  | "arrowGlacierBlock": 1800000123   | is read as a block number
            config  | "grayGlacierBlock": 50, "shanghaiTime": 0 | comes too late
            config  | "eip155Block": 50                 | replay protection starts with eip158Block
            config  | "depositContractAddress": "ADDRESS" | no system call runs
            ibft2   | "transitions": {}                 | it belongs in config
            ibft2   | "block_reward": "5"               | did you mean blockreward?
            ibft2   | "epochlength": 2                  | ends all votes
            ibft2   | "compactrevision": 2              | the profile is classic
            ibft2   | "blskeys": []                     | without aggregatesignatures
            ibft2   | "miningbeneficiary": "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAee" | fails the checksum
            account | "balanse": "1"                    | did you mean balance?
            account | "balance": "1", "bytecode": "0x00" | bytecode is not a key of an account
            account | "ether": "1"                      | ether is not a key of an account
            account | "balance": "1", "ADDRESS": {}     | an account belongs directly in alloc
            account | "nonce": 10                       | hex, 16
            account | "storage": {"0x1": "100"}         | hex, 256
            alloc   | "ADDRESS": {}, "ADDRESS": {}      | is allocated twice
            change  | "block": 9                        | changes nothing
            change  | "block": 9, "epochlength": 5      | it is read only in config.ibft2
            change  | "block": 1800000123, "blockreward": "1"    | is a block number for blockreward, which will never apply
            change  | "block": 1800000000123, "blockreward": "1" | milliseconds
            change  | "block": 9, "validators": ["ADDRESS", "ADDRESS"] | twice, and it counts once
            change  | "block": 9, "validators": ["0x0"] | the zero address
            timed   | "block": 900, "blockreward": "1"  | does not delay blockreward, which applies from block 1
            timed   | "block": 1800000123, "blockreward": "1", "validators": ["ADDRESS"] | is a block number for validators, which
            """)
    void aSlipIsNamed(String place, String keys, String warning) {
        assertThat(warnings(with(place, keys))).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            top     | "number": "0x0", "gasUsed": 0, "excessBlobGas": "0x0", "_comment": "ours", "$schema": "x"
            config  | "shanghaiTime": 9999999999999, "arrowGlacierBlock": 2000000000, "eip155Block": 0
            ibft2   | "miningbeneficiary": "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed"
            account | "balance": "100", "comment": "", "privateKey": "", "contractName": "Token", "nonce": "1"
            change  | "block": 900, "blockreward": "1"
            timed   | "block": 1800000123, "blockreward": "1"
            timed   | "block": 900, "validators": ["ADDRESS"]
            """)
    void whatIsMeantGetsNoWarning(String place, String keys) {
        assertThat(warnings(with(place, keys))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "chainId": 7,                | config has no chainId, so the chain takes 1
            "londonBlock": 0,            | config names no fork
            "blockperiodseconds": 2,     | has no blockperiodseconds
            , "requesttimeoutseconds": 4 | has no requesttimeoutseconds
            """)
    void aDefaultThatDecidesTheChainIsNamed(String leftOut, String warning) {
        assertThat(warnings(CLEAN.replace(leftOut, "")))
                .singleElement()
                .asString()
                .contains(warning);
    }

    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void besusOwnChainsGetNoWarning(BesuChain chain) {
        assertThat(chain.genesis().warnings()).isEmpty();
    }

    @Test
    void aPeriodInMillisecondsOutlastsEveryTransitionInSeconds() {
        String file = with("change", "\"block\": 9, \"blockperiodseconds\": 5")
                .replace("\"blockperiodseconds\": 2", "\"xblockperiodmilliseconds\": 500");

        assertThat(warnings(file)).singleElement().asString().contains("xblockperiodmilliseconds overrides it");
    }

    @Test
    void aTransitionToAValidatorWithoutABlsKeyIsNamed() {
        String file = with("change", "\"block\": 9, \"validators\": [\"ADDRESS\"]")
                .replace("\"ibft2\": {", "\"ibft2\": {" + VALIDATORS.keysFor(Profile.AGGREGATE) + ", ");

        assertThat(warnings(file)).singleElement().asString().contains("no BLS key of " + ADDRESS, "plain compact");
    }

    @Test
    void aSlipInEveryAccountIsCutShortAndHidesNoOther() {
        String accounts = IntStream.rangeClosed(1, 1000)
                .mapToObj(i -> "\"%040x\": {\"balanse\": 1}".formatted(i))
                .collect(Collectors.joining(", "));

        List<String> warnings = warnings(with("alloc", accounts).replace("\"chainId\": 7,", ""));

        assertThat(warnings).hasSize(Warnings.MOST + 1);
        assertThat(warnings.get(0)).contains("chainId");
        assertThat(warnings.get(Warnings.MOST)).contains("more warnings");
    }

    private static String with(String place, String text) {
        String keys = text.replace("ADDRESS", ADDRESS);
        String transitions = "\"transitions\": {\"ibft2\": [{" + keys + "}]}";
        return switch (place) {
            case "top" -> "{" + keys + "," + CLEAN.substring(1);
            case "config", "ibft2" -> CLEAN.replace("\"" + place + "\": {", "\"" + place + "\": {" + keys + ", ");
            case "alloc" -> CLEAN.replace("\"alloc\": {", "\"alloc\": {" + keys);
            case "account" -> with("alloc", "\"" + "cd".repeat(20) + "\": {" + keys + "}");
            case "change" -> with("config", transitions);
            case "timed" -> with("config", "\"shanghaiTime\": 0, " + transitions);
            default -> throw new IllegalArgumentException(place);
        };
    }

    private static List<String> warnings(String file) {
        return GenesisFile.parse(file.getBytes(StandardCharsets.UTF_8)).warnings();
    }
}
