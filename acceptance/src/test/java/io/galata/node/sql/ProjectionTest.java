package io.galata.node.sql;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.cli.Cli;
import io.galata.node.client.RpcClient;
import io.galata.node.devnet.NewGenesis;
import io.galata.node.devnet.NodeProcess;
import io.galata.node.runtime.Node;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Settings;
import io.galata.protocol.BesuChain;
import io.galata.protocol.validators.ValidatorSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SQL tables against what JSON-RPC says of the same chain. */
class ProjectionTest {
    private final PortRange ports = PortRange.claim();
    private final RpcClient rpc = Chains.rpc(ports.first());

    @TempDir
    private Path folder;

    @AfterEach
    void release() throws IOException {
        ports.close();
    }

    @Test
    void aBesuChainIsProjectedOnceSwitchedOnAndAgainWhenEmptied() throws Exception {
        BesuChain besu = new BesuChain("london-votes");
        Path genesis = Files.write(folder.resolve("genesis.json"), besu.file("genesis.json"));
        Path blocks = Files.write(folder.resolve("blocks.rlp"), besu.file("blocks.rlp"));
        Cli.run("import", "--genesis", genesis, "--data", folder.resolve("data"), blocks)
                .succeeded();

        try (Node node = start(false);
                Connection database = connect()) {

            eventually()
                    .during(Duration.ofSeconds(2))
                    .until(() -> rows(database, "SELECT * FROM blocks").isEmpty());
        }
        try (Node node = start(true);
                Connection database = connect()) {
            assertTablesMatchRpc(database);
            assertThat(rows(database, "SELECT added FROM validator_changes WHERE block_number > 0"))
                    .contains("t", "f");

            database.createStatement().execute("UPDATE transactions SET value = 7; TRUNCATE blocks");
            assertTablesMatchRpc(database);
            for (String query : documentedQueries()) {
                database.createStatement().execute(query);
            }
            database.createStatement().execute("SET ROLE analyst");
            assertThat(rows(database, "SELECT * FROM transactions")).isNotEmpty();
            assertThatThrownBy(() -> rows(database, "SELECT * FROM signing_log"))
                    .hasMessageContaining("permission denied");
        }
    }

    @Test
    @Tag("slow")
    void aKillInTheMiddleOfABatchLosesAndRepeatsNothingAndAStuckProjectionHoldsUpNoBlock() throws Exception {
        Address validator = KeyFile.create(folder.resolve("key")).address();
        Files.write(
                folder.resolve("genesis.json"),
                NewGenesis.of(
                        NewGenesis.DEFAULT_CHAIN_ID,
                        new ValidatorSet(List.of(validator)),
                        List.of(Chains.ACCOUNTS.get(0).address())));
        Path config = Files.writeString(
                folder.resolve("galata.conf"),
                "galata { genesis = genesis.json, data = data, key = key, rpc.port = " + ports.first() + " }");

        for (String table : List.of("logs", "transactions")) {
            try (NodeProcess node = new NodeProcess(config)) {
                node.awaitServing(new CompletableFuture<>());
                try (Connection database = connect();
                        Connection blocker = connect()) {
                    blocker.setAutoCommit(false);
                    blocker.createStatement().execute("LOCK " + table);
                    String load = "bench erc20 --senders 20 --warm-up 0 --duration 300 --ceiling 7 --rpc " + rpc.url();
                    Cli.run((Object[]) load.split(" ")).succeeded();
                    eventually()
                            .until(() -> !rows(database, "SELECT pid FROM pg_locks WHERE NOT granted")
                                    .isEmpty());
                    node.process().destroyForcibly().waitFor();
                }
            }
        }

        try (NodeProcess node = new NodeProcess(config)) {
            node.awaitServing(new CompletableFuture<>());
            try (Connection database = connect()) {
                assertTablesMatchRpc(database);
                assertThat(rows(database, "SELECT log_index FROM logs")).hasSize(2 * (2100 + 21));
            }
        }
    }

    private void assertTablesMatchRpc(Connection database) throws Exception {
        long head = rpc.head().orElseThrow();
        eventually()
                .until(() -> !rows(database, "SELECT 1 FROM blocks WHERE number = " + head)
                        .isEmpty());

        RpcRows expected = new RpcRows(rpc, head);
        String upToHead = " WHERE block_number <= " + head;
        assertThat(rows(database, "SELECT * FROM blocks WHERE number <= " + head + " ORDER BY 1"))
                .isEqualTo(expected.blocks);
        assertThat(rows(database, "SELECT * FROM transactions" + upToHead + " ORDER BY 1, 2"))
                .isNotEmpty()
                .isEqualTo(expected.transactions);
        assertThat(rows(database, "SELECT * FROM logs" + upToHead + " ORDER BY 1, 2"))
                .isNotEmpty()
                .isEqualTo(expected.logs);
        assertThat(rows(database, "SELECT * FROM validator_changes" + upToHead))
                .containsExactlyInAnyOrderElementsOf(expected.changes);
    }

    private static List<String> documentedQueries() throws IOException {
        List<String> queries = Pattern.compile("```sql\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("../docs/manual/reference/sql.md")))
                .results()
                .map(match -> match.group(1))
                .filter(query -> !query.startsWith("TRUNCATE"))
                .toList();
        assertThat(queries).hasSizeGreaterThan(1);
        return queries;
    }

    private Node start(boolean projecting) {
        Map<String, Object> flags = Map.of(
                "data",
                folder.resolve("data").toString(),
                "rpc.port",
                ports.first(),
                "sql.enabled",
                projecting,
                "peer.pub-sub",
                false);
        return Node.start(Settings.load(Optional.empty(), flags), new CompletableFuture<>());
    }

    private Connection connect() throws IOException, SQLException {
        return DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + Ports.from(ports.first()).database() + "/postgres",
                "postgres",
                Files.readString(folder.resolve("data/postgres.password")));
    }

    private static List<String> rows(Connection database, String query) throws SQLException {
        try (Statement statement = database.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            List<String> rows = new ArrayList<>();
            while (result.next()) {
                StringJoiner row = new StringJoiner(" ");
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(result.getString(column));
                }
                rows.add(row.toString());
            }
            return rows;
        }
    }
}
