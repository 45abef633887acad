package io.galata.node.init;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.galata.node.devnet.NewGenesis;
import io.galata.node.setup.MistakenFile;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.genesis.GenesisException;
import io.galata.protocol.genesis.GenesisFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The input of Besu's {@code operator generate-blockchain-config}: a genesis that lacks its validators, and who they are. */
public final class OperatorFile {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private final Path file;
    private final JsonNode root;

    public OperatorFile(Path file) {
        this.file = file;
        this.root =
                MistakenFile.explaining(file, () -> read(file), MistakenFile.BESU_OPERATOR_FILE, MistakenFile.GENESIS);
    }

    private static JsonNode read(Path file) {
        try {
            return JSON.readTree(UserFiles.readText(file, "the operator file"));
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            throw new UserError(
                    file + ": " + (at == null ? "" : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": ")
                            + "not valid JSON: " + e.getOriginalMessage().split(" ?[(](start marker|bound as)", -1)[0]);
        }
    }

    public NewNetwork network(List<String> hosts, int rpcPort) {
        if (!(find(root, "genesis") instanceof ObjectNode genesis)) {
            throw error("an operator file has a genesis object and a blockchain object"
                    + (find(root, "config").isObject() ? "; this is a finished genesis file" : ""));
        }
        JsonNode nodes = find(find(root, "blockchain"), "nodes");
        List<Member> members = members(find(nodes, "keys"));
        if (isTrue(nodes, "generate") == !members.isEmpty()) {
            throw error("blockchain.nodes needs either \"generate\": true with a count, or a list of public keys");
        }
        Roster roster = Roster.of(members.isEmpty() ? count(nodes) : members.size(), members, hosts, rpcPort);
        byte[] content = (complete(genesis, roster).toPrettyString() + "\n").getBytes(StandardCharsets.UTF_8);
        try {
            return new NewNetwork(roster, content, GenesisFile.parse(content));
        } catch (GenesisException e) {
            // Those are the lines of a file that is never written.
            throw error("in genesis: " + UserError.describe(e).replaceAll("^line \\d+: | on line \\d+", ""));
        }
    }

    /** As in Besu, the validators replace any extraData that the file has, in the order given, so block 0 is the same. */
    private ObjectNode complete(ObjectNode genesis, Roster roster) {
        genesis.remove(
                spellings(genesis, "extraData").stream().map(Map.Entry::getKey).toList());
        genesis.put("extraData", NewGenesis.extraData(roster.addresses()).toString());
        if (find(find(genesis, "config"), "ibft2") instanceof ObjectNode ibft && isTrue(ibft, "aggregatesignatures")) {
            ArrayNode keys = find(ibft, "blskeys") instanceof ArrayNode given ? given : ibft.putArray("blskeys");
            roster.seats()
                    .forEach(seat ->
                            seat.blsKey().ifPresent(key -> keys.add(key.bytes().toString())));
        }
        if (find(find(genesis, "config"), "ibft2") instanceof ObjectNode ibft
                && find(ibft, "profile").asText().strip().equalsIgnoreCase("compact")
                && spellings(ibft, "compactrevision").isEmpty()) {
            ibft.put("compactrevision", ConsensusSettings.LATEST_REVISION);
        }
        return genesis;
    }

    private List<Member> members(JsonNode keys) {
        if (!keys.isMissingNode() && !keys.isArray()) {
            throw error("blockchain.nodes.keys must be a list");
        }
        List<Member> members = new ArrayList<>();
        for (JsonNode key : keys) {
            try {
                members.add(Member.parse(key.asText()));
            } catch (UserError e) {
                throw error("blockchain.nodes.keys[" + members.size()
                        + "] is no public key of 128 hex digits, nor an address: " + e.getMessage());
            }
        }
        return members;
    }

    private int count(JsonNode nodes) {
        String count = find(nodes, "count").asText().strip();
        if (!count.matches("[1-9][0-9]{0,8}")) {
            throw error("blockchain.nodes.count must be a whole number from 1");
        }
        return Integer.parseInt(count);
    }

    private boolean isTrue(JsonNode section, String key) {
        return find(section, key).asText().strip().equalsIgnoreCase("true");
    }

    /** Keys match in any case and null counts as absent, as in a genesis file. */
    private JsonNode find(JsonNode section, String key) {
        List<JsonNode> values = spellings(section, key).stream()
                .map(Map.Entry::getValue)
                .filter(value -> !value.isNull())
                .distinct()
                .toList();
        if (values.size() > 1) {
            throw error(key + " is given twice, differently; keep one of them");
        }
        return values.isEmpty() ? JSON.missingNode() : values.get(0);
    }

    private static List<Map.Entry<String, JsonNode>> spellings(JsonNode section, String key) {
        return section.propertyStream()
                .filter(entry -> entry.getKey().strip().equalsIgnoreCase(key))
                .toList();
    }

    private UserError error(String problem) {
        return new UserError(file + ": " + problem);
    }
}
