package io.galata.node.devnet;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.node.setup.ConfigSources;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.BesuFolder;
import io.galata.node.storage.DataFolder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A local network's files: {@code genesis.json}, {@code keys/node-i.key}, and {@code node-i/} with that node's
 * {@code galata.conf} and data. Keys lie outside the nodes' folders, so that wiping a node keeps its key.
 */
public record DevnetFolder(Path root) {
    private static final int DEFAULT_VALIDATORS = 4;
    private static final Pattern NODE = Pattern.compile("node-(\\d{1,2})(\\.key)?");

    public Path genesis() {
        return root.resolve("genesis.json");
    }

    public Path node(int index) {
        return root.resolve("node-" + index);
    }

    public Path config(int index) {
        return node(index).resolve("galata.conf");
    }

    public Path key(int index) {
        return root.resolve("keys").resolve("node-" + index + ".key");
    }

    /** A chain that was imported into the folder itself is node 0's. */
    public DataFolder data(int index) {
        DataFolder imported = new DataFolder(root);
        return index == 0 && imported.hasChain() ? imported : new DataFolder(node(index));
    }

    /** How many nodes to run: as many as are asked for, or have keys, or ran last time. */
    int size(OptionalInt validators, List<Path> keys) {
        if (validators.isPresent() && !keys.isEmpty() && validators.getAsInt() != keys.size()) {
            throw new UserError(
                    "--validators " + validators.getAsInt() + " does not match the " + keys.size() + " --key files");
        }
        int existing = Math.max(countIn(root), countIn(root.resolve("keys")));
        int size = validators.orElse(!keys.isEmpty() ? keys.size() : existing > 0 ? existing : DEFAULT_VALIDATORS);
        if (size < 1 || size > Ports.STRIDE) {
            throw new UserError("a devnet has 1 to " + Ports.STRIDE + " nodes, not " + size);
        }
        return size;
    }

    /** Before anything is written. A folder in which Galata has a chain already is not refused. */
    void refuseBesus(int size) {
        if (IntStream.range(0, size).noneMatch(i -> data(i).hasChain())) {
            BesuFolder.refuse(root);
        } else if (!new DataFolder(root).hasChain()) {
            BesuFolder.warn(root);
        }
        IntStream.range(0, size)
                .mapToObj(this::data)
                .filter(data -> !data.hasChain())
                .forEach(BesuFolder::check);
    }

    /** The genesis file to run with, if one is given or stored. It must be the stored chain's. */
    Optional<byte[]> chooseGenesis(Optional<Path> given) {
        Optional<Path> stored = Stream.of(genesis(), data(0).lastGenesis())
                .filter(Files::exists)
                .findFirst();
        if (given.isPresent() && stored.isPresent()) {
            Hash wanted = UserFiles.readGenesis(given.get()).block().hash();
            Hash found = UserFiles.readGenesis(stored.get()).block().hash();
            if (!wanted.equals(found)) {
                throw new UserError("%s is not the stored chain's genesis: its hash is %s, and the one in %s is %s"
                        .formatted(given.get(), wanted, root, found));
            }
        }
        return given.or(() -> stored).map(file -> {
            byte[] content = UserFiles.read(file, "the genesis file");
            UserFiles.parseGenesis(file, content);
            return content;
        });
    }

    /** Copies in the given keys, and makes those of new nodes. A key is never replaced, nor made anew for an old node. */
    List<Address> provideKeys(int size, List<Path> given, boolean hasGenesis, Optional<Path> passwordFile) {
        if (hasGenesis && given.isEmpty() && !Files.exists(key(0)) && !Files.exists(node(0))) {
            throw new UserError(
                    "a network on an existing genesis needs its validators' keys: give --key FILE for each");
        }
        List<Address> offered = given.stream()
                .map(file -> KeyFile.read(file, passwordFile).address())
                .toList();
        if (Set.copyOf(offered).size() < offered.size()) {
            throw new UserError("two --key files hold the same key");
        }
        List<Address> addresses = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            if (!Files.exists(key(i)) && !given.isEmpty()) {
                UserFiles.writeSecret(key(i), UserFiles.read(given.get(i), "the key file"));
            } else if (!Files.exists(key(i)) && !Files.exists(node(i))) {
                KeyFile.create(key(i));
            }
            addresses.add(KeyFile.read(key(i), passwordFile).address());
            if (!given.isEmpty() && !offered.get(i).equals(addresses.get(i))) {
                throw new UserError("%s is the key of %s, but node %d in %s is %s"
                        .formatted(given.get(i), offered.get(i), i, root, addresses.get(i)));
            }
        }
        return addresses;
    }

    /** Sets the paths, the port and the peers, and keeps whatever else the operator has put in the file. */
    void writeConfig(int index, int size, int firstPort) {
        Path file = config(index);
        Config managed = ConfigFactory.parseMap(Map.of(
                        "genesis",
                        "../genesis.json",
                        "data",
                        data(index).root().equals(root) ? ".." : ".",
                        "key",
                        "../keys/" + key(index).getFileName(),
                        "pid-file",
                        "pid",
                        "rpc.port",
                        firstPort + index,
                        "peer.urls",
                        IntStream.range(0, size)
                                .filter(i -> i != index)
                                .mapToObj(i ->
                                        "127.0.0.1:" + Ports.from(firstPort + i).peer())
                                .toList()))
                .atKey("galata");
        Config existing = Files.exists(file) ? ConfigSources.parse(file) : ConfigFactory.empty();
        Config merged = managed.withFallback(existing);
        if (!merged.equals(existing)) {
            String text = merged.root()
                    .render(ConfigRenderOptions.defaults().setJson(false).setOriginComments(false));
            UserFiles.writeSecret(file, text.getBytes(StandardCharsets.UTF_8));
        }
    }

    private static int countIn(Path folder) {
        return Stream.of(Objects.requireNonNullElse(folder.toFile().list(), new String[0]))
                .map(NODE::matcher)
                .filter(Matcher::matches)
                .mapToInt(name -> Integer.parseInt(name.group(1)) + 1)
                .max()
                .orElse(0);
    }
}
