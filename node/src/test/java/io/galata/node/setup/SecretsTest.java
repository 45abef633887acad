package io.galata.node.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "jdbc:postgresql://db:5432/galata | jdbc:postgresql://db:5432/galata",
                "jdbc:postgresql://[::1]:5432,db:5433/galata | jdbc:postgresql://[::1]:5432,db:5433/galata",
                "jdbc:postgresql:galata | jdbc:postgresql:galata",
                "jdbc:postgresql://db/galata?user=me@server&password=a@b | jdbc:postgresql://db/galata",
                "jdbc:postgresql://db/galata;Password=a b/c | jdbc:postgresql://db/galata;Password=***",
                "postgres://me:a/b@db/galata | postgres://***@db/galata",
                "postgres://me:a?b=c@d#e f@db:1/galata?x=y | postgres://***@db:1/galata",
                "postgres://me:token=x@db/galata | postgres://me:***",
                "host=db password=sesame user=me | host=db password=***",
                "host=db password = sesame | host=db password =***",
                "me:sesame@node:8745 | ***@node:8745",
                "https://me:ses | https://me:***",
                "https://rpc.example/v3/0123456789abcdef0123456789abcdef | https://rpc.example/v3/***"
            })
    void aUrlKeepsItsPlaceAndLosesItsLogin(String typed, String shown) {
        assertThat(Secrets.url(typed)).isEqualTo(shown);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Driver claims to not accept jdbcUrl, jdbc:postgresql://me:a/b@hunter2@db/galata",
                "Unable to obtain connection from database (jdbc:postgresql://db/galata?sslpassword=a&hunter2) for me",
                "FATAL: database \"galata;PWD=hunter2\" does not exist"
            })
    void aLibrarysMessageLosesItsPassword(String message) {
        assertThat(new UserError("cannot", new SQLException(message)))
                .hasMessageContaining(message.substring(0, 20))
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void otherTextIsLeftAlone() {
        String text = "A member is pekko://gossip@HOST:PORT, n=4; set database.password, or see http://127.0.0.1:8645/";
        assertThat(Secrets.mask(text)).isEqualTo(text);
    }
}
