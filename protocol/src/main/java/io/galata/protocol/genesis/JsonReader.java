package io.galata.protocol.genesis;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads JSON as people write it into values that know their key and line. */
final class JsonReader {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(32).build())
            .build();

    private JsonReader() {}

    static JsonValue read(String text) {
        try (JsonParser parser = JSON.createParser(text)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new GenesisException("line 1: a genesis file is one JSON object");
            }
            JsonValue root = value(parser, "", "", text);
            if (parser.nextToken() != null) {
                throw new GenesisException("line " + line(parser) + ": more follows the closing brace");
            }
            return root;
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String where = at == null ? "" : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": ";
            throw new GenesisException(where + "not valid JSON: "
                    + e.getOriginalMessage().split(" ?[(]start marker|: expected a valid", -1)[0]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonValue value(JsonParser parser, String key, String path, String text) throws IOException {
        int line = line(parser);
        int start = (int) parser.currentTokenLocation().getCharOffset();
        JsonToken token = parser.currentToken();
        List<JsonValue> children = new ArrayList<>();
        if (token == JsonToken.START_OBJECT) {
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                children.add(value(parser, name, path.isEmpty() ? name : path + "." + name, text));
            }
        } else if (token == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                children.add(value(parser, "", path + "[" + children.size() + "]", text));
            }
        }
        CharSequence source = token.isStructStart()
                ? CharBuffer.wrap(
                        text, start, (int) parser.currentTokenLocation().getCharOffset() + 1)
                : parser.getText();
        return new JsonValue(key, path, line, token, source, children);
    }

    private static int line(JsonParser parser) {
        return parser.currentTokenLocation().getLineNr();
    }
}
