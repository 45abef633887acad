package io.galata.node.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.node.faults.Shell;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.StreamSupport;
import org.yaml.snakeyaml.Yaml;

/** What {@code kubectl kustomize} makes of a folder, read as Kubernetes would read it. */
record Rendered(List<JsonNode> objects) {
    static final String NAMESPACE = "consortium";

    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    static Rendered of(Path folder) {
        // Kustomize's warnings are YAML comments.
        return parse(Shell.run(System.getProperty("galata.kubectl", "kubectl"), "kustomize", folder.toString()));
    }

    static Rendered parse(String yaml) {
        return new Rendered(StreamSupport.stream(new Yaml().loadAll(yaml).spliterator(), false)
                .<JsonNode>map(new ObjectMapper()::valueToTree)
                .toList());
    }

    List<JsonNode> all(String kind) {
        return objects.stream()
                .filter(object -> object.get("kind").asText().equals(kind))
                .toList();
    }

    JsonNode get(String kind, String name) {
        return all(kind).stream()
                .filter(object -> object.at("/metadata/name").asText().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + kind + " " + name));
    }

    /** A ConfigMap's or a Secret's entries. */
    Map<String, String> data(String kind, String name) {
        Map<String, String> data = new LinkedHashMap<>();
        get(kind, name).get("data").properties().forEach(entry -> {
            String value = entry.getValue().asText();
            data.put(
                    entry.getKey(),
                    kind.equals("Secret")
                            ? new String(Base64.getMimeDecoder().decode(value), StandardCharsets.UTF_8)
                            : value);
        });
        return data;
    }

    Map<String, String> environment(JsonNode container, String pod) {
        Map<String, String> fields = Map.of("metadata.name", pod, "metadata.namespace", NAMESPACE);
        Map<String, String> environment = new LinkedHashMap<>();
        for (JsonNode variable : container.path("env")) {
            JsonNode field = variable.at("/valueFrom/fieldRef/fieldPath");
            JsonNode secret = variable.at("/valueFrom/secretKeyRef");
            String value;
            if (field.isTextual()) {
                value = fields.get(field.asText());
            } else if (secret.isObject()) {
                value = data("Secret", secret.get("name").asText())
                        .get(secret.get("key").asText());
            } else {
                value = expand(variable.get("value").asText(), environment);
            }
            assertThat(value).as("%s", variable).isNotNull();
            environment.put(variable.get("name").asText(), value);
        }
        return environment;
    }

    /** Kubernetes would leave a reference to a later variable as it is, which is never what a manifest means. */
    static String expand(String text, Map<String, String> earlier) {
        return REFERENCE.matcher(text).replaceAll(reference -> {
            assertThat(earlier).as("the variables before %s", text).containsKey(reference.group(1));
            return Matcher.quoteReplacement(earlier.get(reference.group(1)));
        });
    }

    static boolean selects(JsonNode labels, JsonNode statefulSet) {
        JsonNode own = statefulSet.at("/spec/template/metadata/labels");
        return !labels.isEmpty()
                && labels.propertyStream().allMatch(label -> label.getValue().equals(own.get(label.getKey())));
    }

    static List<String> strings(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }
}
