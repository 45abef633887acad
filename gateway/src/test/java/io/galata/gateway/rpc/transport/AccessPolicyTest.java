package io.galata.gateway.rpc.transport;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import io.galata.gateway.rpc.RpcSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Map;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.RemoteAddress;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessPolicyTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, '', '', true",
        "::1, '', '', true",
        "192.0.2.1, '', '', false",
        "192.0.2.1, '', 'Bearer ', false",
        "192.0.2.1, sesame, '', false",
        "192.0.2.1, sesame, Bearer other, false",
        "192.0.2.1, sesame, Bearer sesame, true"
    })
    void trustsLoopbackAndTheToken(String caller, String token, String authorization, boolean trusted)
            throws IOException {
        RpcSettings settings = RpcSettings.from(ConfigFactory.parseMap(Map.of("token", token)));
        HttpRequest request = HttpRequest.POST("/")
                .addHeader(RawHeader.create("Authorization", authorization))
                .addAttribute(AttributeKeys.remoteAddress, RemoteAddress.create(InetAddress.getByName(caller)));

        assertThat(new AccessPolicy(settings).trusts(request)).isEqualTo(trusted);
    }
}
