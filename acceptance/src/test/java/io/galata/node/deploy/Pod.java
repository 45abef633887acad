package io.galata.node.deploy;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.RpcClient;
import io.galata.node.deploy.Engine.Container;
import io.galata.node.deploy.Engine.Mount;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One replica of a rendered StatefulSet, run as the kubelet would: its commands, variables, volumes, users and probes. */
final class Pod {
    private final Engine engine;
    private final Rendered manifests;
    private final JsonNode set;
    private final JsonNode spec;
    private final JsonNode node;
    private final String name;
    private volatile Engine.Host host;
    private Process database;
    private Process process;

    Pod(Engine engine, Rendered manifests, String setName, int ordinal) {
        this.engine = engine;
        this.manifests = manifests;
        this.set = manifests.get("StatefulSet", setName);
        this.spec = set.at("/spec/template/spec");
        this.node = spec.at("/containers/0");
        this.name = setName + "-" + ordinal;
    }

    void start() throws IOException {
        JsonNode service = manifests.get("Service", set.at("/spec/serviceName").asText());
        assertThat(service.at("/spec/publishNotReadyAddresses").asBoolean()).isTrue();
        host = engine.createHost(dnsName());
        JsonNode sidecar = spec.at("/initContainers/0");
        database = run(sidecar, sidecar.get("command"), name + "-postgres");
        eventually().until(() -> {
            assertRuns(database, name + "-postgres");
            return run(sidecar, sidecar.at("/startupProbe/exec/command"), name + "-probe")
                            .waitFor()
                    == 0;
        });
        process = run(node, node.get("command"), name);
    }

    void awaitReady() {
        for (String probe : List.of("startupProbe", "livenessProbe", "readinessProbe")) {
            eventually().until(() -> {
                assertRuns(process, name);
                return passes(node.get(probe).get("httpGet"));
            });
        }
    }

    /** The node first, then its sidecar. Only the claimed volumes remain. */
    void delete() throws IOException, InterruptedException {
        long grace = spec.get("terminationGracePeriodSeconds").asLong();
        assertThat(Engine.terminate(process, grace))
                .as("a JVM's code for SIGTERM")
                .isEqualTo(143);
        assertThat(Engine.terminate(database, grace))
                .as("Postgres waits for no client that was left behind")
                .isZero();
        engine.removeHost(dnsName());
    }

    /** As {@code kubectl exec}. */
    String exec(String... command) throws IOException, InterruptedException {
        Files.deleteIfExists(engine.log("exec"));
        int exitCode =
                engine.run(host, container(node, List.of(command)), "exec").waitFor();
        String output = Files.readString(engine.log("exec")).replaceFirst("Picked up JAVA_TOOL_OPTIONS.*\n", "");
        assertThat(exitCode).as(output).isZero();
        return output;
    }

    RpcClient rpc() {
        return new RpcClient(url("rpc", ""), Duration.ofSeconds(60));
    }

    List<String> log() throws IOException {
        return Files.readAllLines(engine.log(name));
    }

    Path volume(String volume) throws IOException {
        boolean isClaim =
                set.at("/spec/volumeClaimTemplates").findValuesAsText("name").contains(volume);
        Path folder = engine.volume(name + "/" + (isClaim ? "" : host.address() + "/") + volume, group());
        for (JsonNode source : spec.get("volumes")) {
            if (source.get("name").asText().equals(volume) && source.has("secret")) {
                fill(
                        folder,
                        manifests.data("Secret", source.at("/secret/secretName").asText()),
                        source.at("/secret/defaultMode").asInt(0644));
            } else if (source.get("name").asText().equals(volume) && source.has("configMap")) {
                fill(
                        folder,
                        manifests.data("ConfigMap", source.at("/configMap/name").asText()),
                        0644);
            }
        }
        return folder;
    }

    private String dnsName() {
        return name + "." + set.at("/spec/serviceName").asText();
    }

    private int group() {
        return spec.at("/securityContext/fsGroup").asInt();
    }

    private Process run(JsonNode container, JsonNode command, String log) throws IOException {
        return engine.run(host, container(container, Rendered.strings(command)), log);
    }

    private Container container(JsonNode container, List<String> command) throws IOException {
        Map<String, String> environment = manifests.environment(container, name);
        List<Mount> mounts = new ArrayList<>();
        for (JsonNode mount : container.get("volumeMounts")) {
            Path source = volume(mount.get("name").asText())
                    .resolve(Rendered.expand(mount.path("subPathExpr").asText(), environment));
            // The kubelet makes a folder of a sub-path that the volume lacks.
            mounts.add(new Mount(
                    Files.exists(source) ? source : Files.createDirectory(source),
                    mount.get("mountPath").asText(),
                    mount.path("readOnly").asBoolean()));
        }
        int user = container
                .at("/securityContext/runAsUser")
                .asInt(spec.at("/securityContext/runAsUser").asInt());
        assertThat(user).isPositive();
        assertThat(container.at("/securityContext/readOnlyRootFilesystem").asBoolean())
                .isTrue();
        return new Container(
                user,
                group(),
                environment,
                mounts,
                command.stream().map(word -> Rendered.expand(word, environment)).toList());
    }

    private static void fill(Path folder, Map<String, String> files, int mode) throws IOException {
        for (Map.Entry<String, String> entry : files.entrySet()) {
            Path file = folder.resolve(entry.getKey());
            if (!Files.exists(file)) {
                Files.setAttribute(Files.writeString(file, entry.getValue()), "unix:mode", mode);
            }
        }
    }

    private boolean passes(JsonNode probe) throws IOException {
        HttpURLConnection connection = (HttpURLConnection)
                url(probe.get("port").asText(), probe.get("path").asText())
                        .toURL()
                        .openConnection();
        connection.setReadTimeout(30_000);
        return connection.getResponseCode() == 200;
    }

    private URI url(String portName, String path) {
        JsonNode port = node.get("ports")
                .valueStream()
                .filter(named -> named.get("name").asText().equals(portName))
                .findFirst()
                .orElseThrow();
        return URI.create("http://" + host.address() + ":" + port.get("containerPort") + path);
    }

    private void assertRuns(Process container, String log) throws IOException {
        assertThat(container.isAlive())
                .as("%s runs: %s", log, Files.readString(engine.log(log)))
                .isTrue();
    }
}
