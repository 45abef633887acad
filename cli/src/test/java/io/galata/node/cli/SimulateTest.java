package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateTest {
    @Test
    void seedsThatPassAreCounted() {
        assertThat(Cli.run("simulate", "--seeds", "1..13", "--profile", "classic")
                        .succeeded()
                        .out()
                        .lines())
                .singleElement()
                .asString()
                .startsWith("13 seeds passed");
    }

    @Test
    void oneSeedCanBeTraced() {
        assertThat(Cli.run("simulate", "--seeds", 5, "--validators", 4, "--trace")
                        .succeeded()
                        .out())
                .contains("4 validators", "GST", "signs COMMIT", "finalises block");
    }

    @Test
    void aPlanGivesTheCostOfABlock() {
        assertThat(Cli.run("simulate", "--plan", "--validators", 7, "--latency", 20)
                        .succeeded()
                        .out())
                .contains("blocks    20,", "rounds    1.00 a block", "messages  84 a block");
    }

    @ParameterizedTest
    @CsvSource({
        "--seeds 1..2 --profile qbft, no profile 'qbft'",
        "--seeds 2..1, ends before it starts",
        "--seeds many, takes A..B",
        "--seeds 1..2 --validators 0, must be 1 to 200",
        "--seeds 1..2 --plan, mutually exclusive",
        "--validators 4, --seeds",
        "--plan --down 2, 0 to 1 may be down",
        "--plan --latency -1, latency"
    })
    void mistakesAreNamed(String arguments, String cause) {
        Cli.run((Object[]) ("simulate " + arguments).split(" ")).refused(cause);
    }
}
