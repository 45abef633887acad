package io.galata.gateway.management;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.galata.ethereum.bytes.Bytes;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Map;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.StatusCode;

/** Records as JSON. Bytes are hex, and amounts are decimal strings, which JavaScript does not round. */
final class Answers {
    private static final ObjectMapper JSON = new ObjectMapper()
            .registerModule(new SimpleModule()
                    .addSerializer(Bytes.class, ToStringSerializer.instance)
                    .addSerializer(BigInteger.class, ToStringSerializer.instance));

    private Answers() {}

    static HttpResponse json(Object body) {
        try {
            return HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, JSON.writeValueAsBytes(body));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** In the form of Pekko Management's own. */
    static HttpResponse refusal(StatusCode status, String message) {
        return json(Map.of("message", message)).withStatus(status);
    }
}
