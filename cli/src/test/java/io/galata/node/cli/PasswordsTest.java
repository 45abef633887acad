package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.PortRange;
import io.galata.protocol.BesuChain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wherever a password is put by mistake, the refusal names the setting and shows no part of it. */
class PasswordsTest {
    private final PortRange ports = PortRange.claim();
    private final String closed = "127.0.0.1:" + (ports.first() + 450);
    private final List<String> driverLog = new CopyOnWriteArrayList<>();
    private final Handler listener = new StreamHandler() {
        @Override
        public void publish(LogRecord line) {
            if (line.getLoggerName().startsWith("org.postgresql")) {
                driverLog.add(line.getMessage());
            }
        }
    };

    @TempDir
    private Path folder;

    @BeforeEach
    void listen() {
        Logger.getLogger("").addHandler(listener);
    }

    @AfterEach
    void release() throws IOException {
        Logger.getLogger("").removeHandler(listener);
        ports.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jdbc:postgresql://me:hun/ter2@HOST/galata",
                "jdbc:postgresql://me:hun@ter2@HOST/galata",
                "jdbc:postgresql://me:hunter2@HOST/galata",
                "postgres://me:hun?ter2@HOST/galata",
                "postgres://me:hun ter2@HOST/galata",
                "jdbc:postgresql://HOST?password=hun/ter2",
                "jdbc:postgresql://HOST/galata;password=hunter2",
                "jdbc:postgresql://HOST/galata?password=hun%ter2",
                "jdbc:postgresql://HOST/galata?user=me;password=hunter2",
                "host=HOST password=hunter2"
            })
    void inADatabaseUrl(String url) throws IOException {
        assertRefused(node("database.url = \"" + url.replace("HOST", closed) + "\""), "database.url must look like");
        assertThat(driverLog).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "database.password hunter2",
                "database.password = hun,ter2 }",
                "database.password = hunter2[1]",
                "database { password = \"hun\"ter2\" }",
                "rpc.token: hun:ter2",
                "database.url = postgres://me:hunter2@db/galata"
            })
    void inAFileThatDoesNotParse(String line) throws IOException {
        assertRefused(node(line), "galata.conf: ");
    }

    @Test
    void inAnIncludedFile(@TempDir Path other) throws IOException {
        Path included = Files.writeString(other.resolve("db.conf"), "database.password hunter2");

        assertRefused(node("include file(\"" + included + "\")"), "db.conf: ");
    }

    @Test
    void inAPeersUrl() throws IOException {
        assertRefused(node("peer.urls = [\"http://me:hun/ter2@" + closed + "\"]"), "peer.urls");
        assertRefused(node("peer.urls = [\"me:hunter2@" + closed + "\"]"), closed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://me:hunter2@HOST",
                "me:hun ter2@HOST",
                "ftp://me:hunter2@HOST",
                "http://HOST/?auth=hunter2",
                "http://HOST/v3/hunter2hunter2hunter2"
            })
    void inACommandsUrl(String form) {
        String url = form.replace("HOST", closed);
        assertRefused(Cli.run("status", url), closed);
        assertRefused(Cli.run("vote", "list", "--url", url), closed);
        assertRefused(Cli.run("bench", "--url", url), closed);
    }

    @Test
    void inAnArgumentThatIsNoOption() {
        assertRefused(Cli.run("vote", "list", "--token", "hunter2"), "--token");
        assertRefused(Cli.run("node", "--database-password=hunter2"), "--database-password");
        assertRefused(Cli.run("node", "postgres://me:hunter2@" + closed), closed);
    }

    private Cli node(String setting) throws IOException {
        Files.write(folder.resolve("genesis.json"), new BesuChain("prague").file("genesis.json"));
        Path config = Files.writeString(
                folder.resolve("galata.conf"), "galata {\ngenesis = genesis.json\ndata = data\n" + setting + "\n}\n");
        return Cli.run("node", "--config", config, "--rpc-port", ports.first());
    }

    private static void assertRefused(Cli run, String naming) {
        run.refused(naming);
        assertThat(run.err() + run.out()).doesNotContain("hun", "ter2");
    }
}
