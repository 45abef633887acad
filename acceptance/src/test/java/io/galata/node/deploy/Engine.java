package io.galata.node.deploy;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.faults.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Stands in for a container engine. A host is a network namespace on a bridge, with a name. A container is process 1 of
 * a read-only root that has this machine's programs and the release archive where the Dockerfile puts it.
 */
final class Engine implements AutoCloseable {
    record Host(String address, Process namespace) {}

    record Mount(Path source, String target, boolean readOnly) {}

    record Container(int user, int group, Map<String, String> environment, List<Mount> mounts, List<String> command) {}

    /** The Dockerfile's user. */
    static final int USER = 10_001;

    private static final String NETWORK = "10.77.0.";

    private final Path folder;
    private final Path release;
    private final Map<String, Host> hosts = new ConcurrentHashMap<>();
    private final List<Process> started = new ArrayList<>();
    private int lastAddress = 1;

    Engine(Path folder) throws IOException {
        this.folder = folder;
        this.release = ReleaseTest.unpack(folder.resolve("image"));
        Files.writeString(
                folder.resolve("passwd"),
                "galata:x:10001:10001::/var/lib/galata:/bin/sh\npostgres:x:999:999::/var/lib/postgresql:/bin/sh\n");
        Shell.run(
                "sh",
                "-ec",
                "ip link add pods type bridge; ip addr add " + NETWORK + "1/24 dev pods; ip link set pods up");
    }

    /** At a new address each time. The name resolves from now on. */
    Host createHost(String name) throws IOException {
        Process holder = keep(new ProcessBuilder("unshare", "--net", "sleep", "infinity"));
        eventually().until(() -> holder.info().command().orElse("").endsWith("sleep"));
        Host host = new Host(NETWORK + ++lastAddress, holder);
        Shell.run("sh", "-ec", """
                ip link add veth%1$s type veth peer name eth0 netns %1$s
                ip link set veth%1$s master pods up
                nsenter -n -t %1$s sh -ec 'ip link set lo up; ip addr add %2$s/24 dev eth0; ip link set eth0 up'
                """.formatted(holder.pid(), host.address()));
        hosts.put(name, host);
        publishNames();
        return host;
    }

    void removeHost(String name) throws IOException {
        hosts.remove(name).namespace().destroy();
        publishNames();
    }

    /** A folder as a volume is handed to a container: root's, and open to the group. */
    Path volume(String name, int group) throws IOException {
        Path volume = Files.createDirectories(folder.resolve("volumes").resolve(name));
        Files.setAttribute(volume, "unix:gid", group);
        Files.setAttribute(volume, "unix:mode", 02775);
        return volume;
    }

    Process run(Host host, Container container, String logName) throws IOException {
        List<String> command = new ArrayList<>(
                List.of("nsenter", "-n", "-t", "" + host.namespace().pid()));
        Collections.addAll(
                command,
                "bwrap --unshare-pid --as-pid-1 --proc /proc --dev /dev --perms 1777 --tmpfs /dev/shm".split(" "));
        String java = System.getProperty("java.home");
        List<Mount> mounts = new ArrayList<>();
        Stream.of(
                        "/usr",
                        "/bin",
                        "/sbin",
                        "/lib",
                        "/lib64",
                        "/etc/alternatives",
                        "/etc/ssl",
                        "/etc/java-17-openjdk",
                        java)
                .filter(path -> Files.exists(Path.of(path)))
                .forEach(path -> mounts.add(new Mount(Path.of(path), path, true)));
        mounts.add(new Mount(release, "/opt/galata", true));
        mounts.add(new Mount(folder.resolve("passwd"), "/etc/passwd", true));
        mounts.add(new Mount(folder.resolve("hosts"), "/etc/hosts", true));
        mounts.addAll(container.mounts());
        for (Mount mount : mounts) {
            // Left to itself, bwrap makes parent folders that only root can enter.
            Collections.addAll(
                    command, "--dir", Path.of(mount.target()).getParent().toString());
            Collections.addAll(
                    command,
                    mount.readOnly() ? "--ro-bind" : "--bind",
                    mount.source().toString(),
                    mount.target());
        }
        Collections.addAll(command, "--dir", "/var/lib/galata", "--chdir", "/var/lib/galata", "--remount-ro", "/");
        Collections.addAll(
                command, "setpriv", "--no-new-privs", "--clear-groups", "--inh-caps=-all", "--bounding-set=-all");
        Collections.addAll(command, "--reuid=" + container.user(), "--regid=" + container.group());
        command.addAll(container.command());
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log(logName).toFile()));
        builder.environment().clear();
        builder.environment().put("PATH", "/opt/galata:" + postgresPrograms() + ":" + java + "/bin:/usr/bin:/bin");
        // Many JVMs share this machine's cores.
        builder.environment().put("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:MaxRAM=2g");
        builder.environment().putAll(container.environment());
        return keep(builder);
    }

    /** Sends process 1 SIGTERM, and returns its exit code. */
    static int terminate(Process container, long graceSeconds) throws InterruptedException {
        assertThat(container.isAlive()).as("it runs until it is told to stop").isTrue();
        container.children().forEach(ProcessHandle::destroy);
        assertThat(container.waitFor(graceSeconds, TimeUnit.SECONDS))
                .as("it stops within its grace period")
                .isTrue();
        return container.exitValue();
    }

    Path log(String name) {
        return folder.resolve(name + ".log");
    }

    @Override
    public void close() {
        for (Process process : started) {
            // The id of one that has ended may be another's by now.
            if (process.isAlive()) {
                process.children().forEach(ProcessHandle::destroyForcibly);
                eventually().until(() -> !process.destroyForcibly().isAlive());
            }
        }
        Shell.run("ip", "link", "delete", "pods");
    }

    private Process keep(ProcessBuilder builder) throws IOException {
        started.add(builder.start());
        return started.get(started.size() - 1);
    }

    /** In place, as every container has the file mounted. */
    private void publishNames() throws IOException {
        Files.writeString(
                folder.resolve("hosts"),
                hosts.entrySet().stream()
                        .map(host -> host.getValue().address() + " " + host.getKey() + "\n")
                        .collect(Collectors.joining("", "127.0.0.1 localhost\n", "")));
    }

    private static Path postgresPrograms() throws IOException {
        try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
            return versions.max(Path::compareTo).orElseThrow().resolve("bin");
        }
    }
}
