package io.galata.node.storage;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.node.setup.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A validator behind a real PgBouncer. */
@Tag("faults")
class PoolerTest {
    @ParameterizedTest
    @CsvSource({"session, 0", "transaction, 0", "transaction, 1", "statement, 0"})
    void onlySessionModeIsAccepted(String mode, int roundRobin, @TempDir Path folder) throws IOException {
        try (Server server = new Server(folder.resolve("server"))) {
            int port = Ports.anyFree();
            Process pooler = startPooler(folder, server, port, mode, roundRobin);
            Database.Login login =
                    new Database.Login("jdbc:postgresql://127.0.0.1:" + port + "/postgres", "postgres", "");
            try (SoleValidator validator = new SoleValidator(folder, login)) {
                eventually().ignoreExceptions().until(() -> new Database(login).run(Connection::getAutoCommit));
                if (mode.equals("session")) {
                    validator.start();
                    validator.growTo(3);
                    assertThat(server.journal()).isEqualTo("1 2 3");
                } else {
                    assertThatThrownBy(validator::start).hasMessageMatching(".*" + mode + " (pooling )?mode.*");
                    assertThat(server.query("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'"))
                            .isEqualTo("0");
                }
            } finally {
                pooler.destroyForcibly().onExit().join();
            }
        }
    }

    private static Process startPooler(Path folder, Server server, int port, String mode, int roundRobin)
            throws IOException {
        Path settings = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                postgres = host=127.0.0.1 port=%d user=postgres password=%s
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                ignore_startup_parameters = extra_float_digits
                pool_mode = %s
                server_round_robin = %d
                min_pool_size = 3
                """.formatted(
                        server.port, server.login().password(), port, mode, roundRobin));
        return new ProcessBuilder("/usr/sbin/pgbouncer", "--user=nobody", settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("pgbouncer.log").toFile())
                .start();
    }
}
