package io.galata.node.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Optional;

/**
 * JSON over HTTP. An answer that is not JSON is a missing node, so that the caller can say what it expected. It blocks
 * on one socket, which costs a benchmark's client a fraction of what the JDK's newer client does.
 */
record JsonHttp(URI url, Duration timeout, Optional<String> token) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int CONNECT_MILLIS = 2_000;

    JsonNode get() throws IOException {
        return answer(connect(open()));
    }

    JsonNode post(Object body) throws IOException {
        HttpURLConnection connection = open();
        connection.setRequestProperty("Content-Type", "application/json");
        connection.setDoOutput(true);
        JSON.writeValue(connect(connection).getOutputStream(), body);
        return answer(connection);
    }

    private HttpURLConnection open() throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout((int) timeout.toMillis());
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty("Accept", "application/json");
        token.ifPresent(bearer -> connection.setRequestProperty("Authorization", "Bearer " + bearer));
        return connection;
    }

    private static JsonNode answer(HttpURLConnection connection) throws IOException {
        try (InputStream in =
                connection.getResponseCode() < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            return in == null ? JSON.missingNode() : JSON.readTree(in.readAllBytes());
        } catch (JsonProcessingException e) {
            return JSON.missingNode();
        } catch (ConnectException | UnknownHostException e) {
            // A kept connection that turns out to be dead is opened again here.
            throw nothingAnswers(e);
        }
    }

    private static HttpURLConnection connect(HttpURLConnection connection) throws IOException {
        try {
            connection.connect();
            return connection;
        } catch (ConnectException | UnknownHostException e) {
            throw nothingAnswers(e);
        }
    }

    private static IOException nothingAnswers(IOException cause) {
        return new IOException("nothing answers there", cause);
    }
}
