package io.galata.gateway.management;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.RemoteAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostCheckTest {
    @ParameterizedTest
    @CsvSource({"127.0.0.1, , true", "10.0.0.7, , false", "10.0.0.7, other.example, true", "127.0.0.1, *, false"})
    void anotherMachineMayUseAnyNameUntilSomeAreListed(String caller, String listed, boolean refused)
            throws UnknownHostException {
        HttpRequest request = HttpRequest.GET("http://val1.corp.example:8645/metrics")
                .addAttribute(AttributeKeys.remoteAddress, RemoteAddress.create(InetAddress.getByName(caller)));

        HostCheck check = new HostCheck(listed == null ? List.of() : List.of(listed), List.of());

        assertThat(check.refuse(request).isPresent()).isEqualTo(refused);
    }
}
