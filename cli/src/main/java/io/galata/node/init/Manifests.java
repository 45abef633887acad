package io.galata.node.init;

import io.galata.node.init.Roster.Seat;
import io.galata.node.setup.Ports;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.PeerSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network's Kubernetes manifests: the project's deploy/ folder, sized, under a kustomization with the keys. */
final class Manifests {
    private static final String FOLDER = "kubernetes/";
    private static final String MODEL = "4-validators";
    private static final List<String> FILES = List.of(
            "base/kustomization.yaml",
            "base/headless-service.yaml",
            "base/nodes/kustomization.yaml",
            "base/nodes/statefulset.yaml",
            "base/nodes/api-service.yaml",
            "base/nodes/disruption-budget.yaml",
            "base/nodes/network-policy.yaml",
            "overlays/external-database/kustomization.yaml",
            "overlays/external-database/database.yaml",
            "overlays/rpc/kustomization.yaml",
            "overlays/rpc/nodes/kustomization.yaml",
            "overlays/rpc/nodes/keyless.yaml",
            "overlays/" + MODEL + "/kustomization.yaml",
            "overlays/" + MODEL + "/size.yaml");

    private static final String KUSTOMIZATION = """
            # kubectl apply -k THIS_FOLDER
            apiVersion: kustomize.config.k8s.io/v1beta1
            kind: Kustomization
            bases:
              - kubernetes/overlays/%s # or, in the same folder, rpc or external-database
            images:
              - name: galata
                newName: galata # Where you pushed the image.
            generatorOptions:
              # So that an edit restarts no pod until you ask for it.
              disableNameSuffixHash: true
            configMapGenerator:
              - name: galata-network
                files: [genesis.json, ca.pem]
            secretGenerator:
              - name: galata-database
                files: [password=kubernetes/database-password]
              - name: galata-tls
                type: kubernetes.io/tls
                files: [tls.crt=kubernetes/tls.pem, tls.key=kubernetes/tls-key.pem]
              - name: galata-keys
                files:
            """;

    private Manifests() {}

    static void addTo(NewFiles files, Roster roster, Authority authority) {
        List<Seat> pods =
                roster.seats().stream().filter(seat -> seat.key().isPresent()).toList();
        String overlay = pods.size() + "-validators";
        for (String file : FILES) {
            String text = resource(file).replace(MODEL, overlay);
            files.text(
                    FOLDER + file.replace(MODEL, overlay),
                    file.endsWith("/size.yaml") ? resize(text, pods.size(), roster) : text);
        }
        String keys = IntStream.range(0, pods.size())
                .mapToObj(i -> "      - galata-" + i + ".key=" + pods.get(i).name() + "/node.key\n")
                .collect(Collectors.joining());
        files.text("kustomization.yaml", KUSTOMIZATION.formatted(overlay) + keys)
                .secret(FOLDER + "database-password", UUID.randomUUID().toString());
        // One certificate for all pods, so that a new replica needs nothing from the authority.
        authority.issue(files, "kubernetes", List.of("*.galata"));
    }

    private static String resize(String patch, int replicas, Roster roster) {
        int port = Ports.from(Ports.DEFAULT_RPC).peer();
        String peers = Stream.concat(
                        IntStream.range(0, replicas).mapToObj(i -> "galata-" + i + ".galata:" + port),
                        roster.seats().stream()
                                .filter(seat -> seat.key().isEmpty() && !PeerSettings.isLoopback(seat.host()))
                                .map(Seat::peer))
                .collect(Collectors.joining(","));
        ValidatorSet validators = roster.validators();
        return patch.replaceFirst("replicas: .*", "replicas: " + replicas)
                .replaceFirst("value: .*", "value: " + peers)
                .replaceFirst("maxUnavailable: .*", "maxUnavailable: " + (validators.size() - validators.quorum()));
    }

    private static String resource(String file) {
        try (InputStream in = Objects.requireNonNull(Manifests.class.getResourceAsStream("deploy/" + file), file)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
