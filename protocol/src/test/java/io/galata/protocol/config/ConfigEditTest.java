package io.galata.protocol.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The head is block 100, at timestamp 400. */
class ConfigEditTest {
    private static final String BEFORE = "'berlinBlock': 0, 'londonBlock': 200, 'ibft2': {'blockperiodseconds': 4}";

    private final Validators validators = new Validators(1);

    @ParameterizedTest
    @ValueSource(
            strings = {
                BEFORE + ", 'transitions': {'ibft2': [{'block': 101, 'blockperiodseconds': 3}]}",
                BEFORE
                        + ", 'transitions': {'ibft2': [{'block': 101, 'validators': ['0x1111111111111111111111111111111111111111']}]}",
                BEFORE + ", 'shanghaiTime': 401, 'zeroBaseFee': true",
                "'istanbulBlock': 0, 'berlinBlock': 0, 'londonBlock': 101, 'ibft2': {'blockperiodseconds': 4, 'requesttimeoutseconds': 9}"
            })
    void anEditToFutureBlocksIsAccepted(String after) {
        assertThat(refusal(after)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "'berlinBlock': 0, 'londonBlock': 200, 'ibft2': {'blockperiodseconds': 3} | blockperiodseconds was 4 and is now 3",
                "'berlinBlock': 0, 'londonBlock': 100, 'ibft2': {'blockperiodseconds': 4} | the start of LONDON was not in force and is now block 100",
                BEFORE + ", 'chainId': 5 | chainId was 1 and is now 5",
                BEFORE + ", 'contractSizeLimit': 5 | contractSizeLimit",
                BEFORE + ", 'transitions': {'ibft2': [{'block': 100, 'blockreward': '1'}]} | the transition at 100",
                BEFORE
                        + ", 'transitions': {'ibft2': [{'block': 100, 'validators': ['0x1111111111111111111111111111111111111111']}]} | validators"
            })
    void anEditToPastBlocksIsRefusedWithTheReason(String after, String reason) {
        assertThat(refusal(after).orElseThrow()).contains(reason).endsWith("(the head is block 100)");
    }

    private Optional<String> refusal(String after) {
        ChainTip tip = validators.genesis(BEFORE.replace('\'', '"')).tip();
        while (tip.number() < 100) {
            tip = tip.after(Validators.emptyBlock(tip, validators.address(0), 0).header());
        }
        return ConfigEdit.refuse(
                tip.config(),
                validators.genesis(after.replace('\'', '"')).config(),
                tip.header().fields());
    }
}
