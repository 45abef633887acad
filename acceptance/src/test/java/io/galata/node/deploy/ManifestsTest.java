package io.galata.node.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.typesafe.config.Config;
import io.galata.node.cli.Cli;
import io.galata.node.setup.ConfigSources;
import io.galata.node.setup.Settings;
import io.kubernetes.client.openapi.JSON;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rendered manifests against the Kubernetes project's own models, and against each other. */
@Tag("deploy")
class ManifestsTest {
    private static final Path DEPLOY = Path.of("../deploy");
    private static final Map<String, String> API_VERSIONS = Map.of(
            "StatefulSet", "apps/v1", "PodDisruptionBudget", "policy/v1", "NetworkPolicy", "networking.k8s.io/v1");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "base",
                "overlays/4-validators",
                "overlays/7-validators",
                "overlays/rpc",
                "overlays/external-database"
            })
    void theDeployFolderIsValid(String folder) throws ReflectiveOperationException {
        for (JsonNode object : Rendered.of(DEPLOY.resolve(folder)).objects()) {
            validate(object);
        }
    }

    @Test
    void theValidationRefusesAnUnknownFieldAMissingOneAndAWrongType() {
        JsonNode set = Rendered.of(DEPLOY.resolve("base")).get("StatefulSet", "galata");
        List<JsonNode> broken = List.of(set.deepCopy(), set.deepCopy(), set.deepCopy());
        ((ObjectNode) broken.get(0).at("/spec/template/spec/containers/0/volumeMounts/0")).put("readonly", true);
        ((ObjectNode) broken.get(1).at("/spec/template/spec/containers/0/livenessProbe/httpGet")).remove("port");
        ((ObjectNode) broken.get(2).get("spec")).put("replicas", "4");

        broken.forEach(object -> assertThatThrownBy(() -> validate(object)));
    }

    @ParameterizedTest
    @CsvSource({"1, 1-validators, 0", "4, rpc, 1", "7, 7-validators, 2", "6, external-database, 2"})
    void whatInitWritesIsValidAndFitsTogether(int size, String overlay, int spare, @TempDir Path folder)
            throws IOException, ReflectiveOperationException {
        Rendered rendered = init(folder, overlay, "--validators", size);

        for (JsonNode object : rendered.objects()) {
            validate(object);
        }
        assertThat(rendered.get("StatefulSet", "galata").at("/spec/replicas").asInt())
                .isEqualTo(size);
        assertThat(rendered.get("PodDisruptionBudget", "galata")
                        .at("/spec/maxUnavailable")
                        .asInt())
                .isEqualTo(spare);
        assertThat(rendered.data("Secret", "galata-keys")).hasSize(size);
        assertThat(rendered.all("Secret").stream()
                        .flatMap(secret ->
                                rendered
                                        .data(
                                                "Secret",
                                                secret.at("/metadata/name").asText())
                                        .values()
                                        .stream()))
                .doesNotContain(Files.readString(folder.resolve("ca-key.pem")));
        for (JsonNode set : rendered.all("StatefulSet")) {
            assertOwnsItsCompanions(rendered, set);
            JsonNode pod = set.at("/spec/template/spec");
            assertThat(pod.findValues("volumeMounts").stream()
                            .flatMap(mounts -> mounts.findValuesAsText("name").stream())
                            .distinct())
                    .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                    pod.get("volumes")
                                            .valueStream()
                                            .map(volume -> volume.get("name").asText()),
                                    set.at("/spec/volumeClaimTemplates").findValuesAsText("name").stream())
                            .toList());
            Config node = ConfigSources.load(
                    Optional.empty(), rendered.environment(pod.at("/containers/0"), "pod-3"), Map.of());
            assertThat(node.getString("galata.database.url"))
                    .contains(pod.has("initContainers") ? "//127.0.0.1/" : "/pod-3?sslmode=verify-full&sslrootcert=");
            assertThat(node.getBoolean("galata.rpc.trust-loopback")).isFalse();
            String service = set.at("/metadata/name").asText().replace("galata", "galata-api");
            assertThat(node.getStringList("galata.rpc.allowed-hosts"))
                    .contains(service, service + "." + Rendered.NAMESPACE);
            assertThat(new Settings(node).managementHosts())
                    .contains("pod-3.galata", "pod-3.galata." + Rendered.NAMESPACE, "galata." + Rendered.NAMESPACE);
        }
    }

    /** Runs {@code galata init}, and chooses an overlay as an operator would. */
    static Rendered init(Path folder, String overlay, Object... arguments) throws IOException {
        Cli.run(Stream.concat(Stream.of("init", "--out", folder), Stream.of(arguments))
                        .toArray())
                .succeeded();
        Path top = folder.resolve("kustomization.yaml");
        Files.writeString(top, Files.readString(top).replaceFirst("overlays/\\S+", "overlays/" + overlay));
        return Rendered.of(folder);
    }

    private static void assertOwnsItsCompanions(Rendered rendered, JsonNode set) {
        JsonNode headless =
                rendered.get("Service", set.at("/spec/serviceName").asText()).get("spec");
        assertThat(Rendered.selects(headless.get("selector"), set)).isTrue();
        String suffix = set.at("/metadata/name").asText().substring("galata".length());
        for (JsonNode selector : List.of(
                set.at("/spec/selector/matchLabels"),
                rendered.get("Service", "galata-api" + suffix).at("/spec/selector"),
                rendered.get("PodDisruptionBudget", "galata" + suffix).at("/spec/selector/matchLabels"),
                rendered.get("NetworkPolicy", "galata" + suffix).at("/spec/podSelector/matchLabels"))) {
            assertThat(rendered.all("StatefulSet"))
                    .filteredOn(other -> Rendered.selects(selector, other))
                    .containsExactly(set);
        }
        assertThat(rendered.get("NetworkPolicy", "galata" + suffix)
                        .at("/spec/ingress/0/from/0/podSelector")
                        .has("matchLabels"))
                .as("peers are not narrowed to one set")
                .isFalse();
    }

    /** The model refuses unknown and missing fields. A value of the wrong type does not survive the round trip. */
    private static void validate(JsonNode object) throws ReflectiveOperationException {
        String kind = object.get("kind").asText();
        assertThat(object.get("apiVersion").asText()).isEqualTo(API_VERSIONS.getOrDefault(kind, "v1"));
        Class<?> model = Class.forName("io.kubernetes.client.openapi.models.V1" + kind);
        JsonElement json = JsonParser.parseString(object.toString());
        model.getMethod("validateJsonElement", JsonElement.class).invoke(null, json);
        assertContains(JsonParser.parseString(JSON.serialize(JSON.deserialize(object.toString(), model))), json);
    }

    /** The models add empty lists and maps, and join the lines of base64. */
    private static void assertContains(JsonElement read, JsonElement written) {
        if (written.isJsonObject()) {
            written.getAsJsonObject()
                    .asMap()
                    .forEach((key, value) ->
                            assertContains(read.getAsJsonObject().get(key), value));
        } else if (written.isJsonArray()) {
            for (int i = 0; i < written.getAsJsonArray().size(); i++) {
                assertContains(
                        read.getAsJsonArray().get(i), written.getAsJsonArray().get(i));
            }
        } else {
            assertThat(read.toString().replace("\\n", ""))
                    .isEqualTo(written.toString().replace("\\n", ""));
        }
    }
}
