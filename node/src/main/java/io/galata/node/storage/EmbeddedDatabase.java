package io.galata.node.storage;

import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real Postgres in the data folder, on loopback, with fsync on and a password that only the folder's owner can read. */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedDatabase.class);
    private static final String HOST = "127.0.0.1";
    private static final String USER = "postgres";
    private static final long STOP_SECONDS = 30;

    /** The library's defaults turn the first two off. */
    private static final Map<String, String> SERVER = Map.of(
            "fsync", "on",
            "synchronous_commit", "on",
            "listen_addresses", HOST,
            "unix_socket_directories", "''",
            "dynamic_shared_memory_type", "mmap",
            "max_connections", "30",
            "shared_buffers", "32MB",
            "max_wal_size", "256MB",
            "log_checkpoints", "off");

    private final Path directory;
    private final int port;
    private final String password;
    private boolean wouldNotStart;
    private @Nullable EmbeddedPostgres server;

    /** The caller holds the folder's lock. */
    EmbeddedDatabase(DataFolder folder, int port) {
        this.directory = folder.postgres().toAbsolutePath();
        this.port = port;
        stopOrphan(folder);
        Ports.requireFree(HOST, port, "the embedded Postgres");
        // Until the marker is gone the database has held nothing, and a start that was cut short begins again.
        Path creating = directory.resolveSibling("postgres.creating");
        Path passwordFile = directory.resolveSibling("postgres.password");
        boolean isNew = Files.exists(creating) || !Files.exists(directory);
        if (isNew) {
            UserFiles.write(creating, new byte[0]);
            UserFiles.deleteTree(directory);
        }
        boolean needsPassword = isNew || !Files.exists(passwordFile);
        this.password = needsPassword
                ? UUID.randomUUID().toString()
                : UserFiles.readText(passwordFile, "the database password").strip();
        try {
            if (needsPassword && !isNew) {
                authenticateBy("trust");
            }
            server = start();
            if (needsPassword) {
                setPassword(server, passwordFile);
            }
            Files.deleteIfExists(creating);
        } catch (IOException | SQLException | IllegalStateException e) {
            stopOrphan(folder);
            throw new UserError("cannot start the embedded Postgres in " + directory + hintForRoot(), e);
        }
    }

    Database.Login login() {
        return new Database.Login("jdbc:postgresql://" + HOST + ":" + port + "/postgres", USER, password);
    }

    /** Starts the server again if something has killed it. */
    synchronized void revive() {
        if (server != null && postmaster(directory).isEmpty()) {
            if (!wouldNotStart) {
                LOG.warn("The embedded Postgres has stopped; starting it again");
            }
            try {
                server.close();
                server = start();
                wouldNotStart = false;
            } catch (IOException | IllegalStateException e) {
                if (!wouldNotStart) {
                    LOG.warn(
                            "The embedded Postgres did not start, and is tried again and again: {}",
                            UserError.describe(e));
                }
                wouldNotStart = true;
            }
        }
    }

    @Override
    public synchronized void close() throws IOException {
        if (server != null) {
            stop(directory);
            server.close();
            server = null;
        }
    }

    /** Postgres outlives a node that was killed. The caller holds the folder's lock, so any server there is an orphan. */
    public static void stopOrphan(DataFolder folder) {
        stop(folder.postgres());
    }

    private static void stop(Path directory) {
        try {
            Optional<ProcessHandle> running = postmaster(directory);
            if (running.isPresent()) {
                // SIGINT is its fast shutdown. Java can send only SIGTERM, which waits for every client.
                new ProcessBuilder("sh", "-c", "kill -INT " + running.get().pid())
                        .start()
                        .waitFor();
                for (int i = 0; i < 50 * STOP_SECONDS && postmaster(directory).isPresent(); i++) {
                    Thread.sleep(20);
                }
            }
        } catch (IOException e) {
            throw new UserError("cannot stop the Postgres in " + directory, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** The pid file may be stale and its number reused, or copied with the folder, so the process must name this folder. */
    private static Optional<ProcessHandle> postmaster(Path directory) {
        try {
            String pid = Files.readString(directory.resolve("postmaster.pid"))
                    .lines()
                    .findFirst()
                    .orElse("");
            String real = directory.toRealPath().toString();
            return ProcessHandle.of(Long.parseLong(pid.strip()))
                    .filter(process -> process.info()
                            .commandLine()
                            .filter(line -> line.contains("postgres -D " + real))
                            .isPresent());
        } catch (IOException | NumberFormatException noServer) {
            return Optional.empty();
        }
    }

    private EmbeddedPostgres start() throws IOException {
        // No server of this folder runs, but Postgres would take whichever process now has the old number for one.
        Files.deleteIfExists(directory.resolve("postmaster.pid"));
        EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder()
                .setDataDirectory(Files.createDirectories(directory).toRealPath())
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPort(port)
                .setPGStartupWait(Duration.ofSeconds(60))
                .setLocaleConfig("locale", "C")
                .setConnectConfig("password", password)
                .setOverrideWorkingDirectory(binaries().toFile())
                .setOutputRedirector(ProcessBuilder.Redirect.appendTo(
                        directory.resolveSibling("postgres.log").toFile()));
        SERVER.forEach(builder::setServerConfig);
        return builder.start();
    }

    /** The library's own choice is a folder in /tmp that all users share. */
    private Path binaries() {
        try {
            Path cache = Path.of(System.getProperty("user.home"), ".cache", "galata");
            if (cache.isAbsolute() && Files.isWritable(Files.createDirectories(cache))) {
                return cache;
            }
        } catch (IOException noHome) {
            LOG.debug("No cache folder: {}", noHome.toString());
        }
        return directory.resolveSibling("postgres-binaries");
    }

    private void setPassword(EmbeddedPostgres running, Path passwordFile) throws SQLException {
        try (Connection connection = running.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("ALTER USER " + USER + " PASSWORD '" + password + "'");
            authenticateBy("scram-sha-256");
            statement.execute("SELECT pg_reload_conf()");
        }
        UserFiles.writeSecret(passwordFile, password.getBytes(StandardCharsets.US_ASCII));
    }

    private void authenticateBy(String method) {
        UserFiles.write(
                directory.resolve("pg_hba.conf"),
                ("host all all " + HOST + "/32 " + method + "\n").getBytes(StandardCharsets.US_ASCII));
    }

    private static String hintForRoot() {
        return "root".equals(System.getProperty("user.name"))
                ? " (see postgres.log beside it; as root it needs user namespaces, so try another user or database.url)"
                : " (see postgres.log beside it)";
    }
}
