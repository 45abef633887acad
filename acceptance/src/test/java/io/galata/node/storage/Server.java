package io.galata.node.storage;

import io.galata.node.faults.Shell;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;

/** A real Postgres that a test can stop, copy and put back. */
final class Server implements AutoCloseable {
    final int port = Ports.anyFree();
    final Database database;

    private final DataFolder folder;
    private EmbeddedDatabase running;

    Server(Path root) {
        this.folder = new DataFolder(root);
        start();
        this.database = new Database(login());
    }

    Database.Login login() {
        return running.login();
    }

    void restart() throws IOException {
        close();
        start();
    }

    void copyToStandby() throws IOException {
        close();
        Shell.run("cp", "-a", folder.postgres().toString(), standby().toString());
        start();
    }

    void failOver() throws IOException {
        close();
        UserFiles.deleteTree(folder.postgres());
        Files.move(standby(), folder.postgres());
        start();
    }

    void execute(String sql) {
        database.run(connection -> connection.createStatement().execute(sql));
    }

    /** As a replication tool would, or the last release. */
    void executeWithoutTriggers(String sql) {
        execute("SET session_replication_role = replica; " + sql);
    }

    String query(String sql) {
        return database.run(connection -> {
            ResultSet row = connection.createStatement().executeQuery(sql);
            row.next();
            return row.getString(1);
        });
    }

    /** The numbers of its blocks. */
    String journal() {
        return query(
                "SELECT coalesce(string_agg(sequence_number::text, ' ' ORDER BY sequence_number), '') FROM event_journal");
    }

    void empty() {
        execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    }

    @Override
    public void close() throws IOException {
        running.close();
    }

    private void start() {
        running = new EmbeddedDatabase(folder, port);
    }

    private Path standby() {
        return folder.root().resolve("standby");
    }
}
