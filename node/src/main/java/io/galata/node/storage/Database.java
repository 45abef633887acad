package io.galata.node.storage;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.node.setup.Secrets;
import io.galata.node.setup.UserError;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node's Postgres database, embedded or not. */
public final class Database {
    /** Prints as the URL without its parameters, which may hold a password. */
    public record Login(String url, String user, String password) {
        @Override
        public String toString() {
            return Secrets.url(url);
        }
    }

    public interface Work<T> {
        T on(Connection connection) throws SQLException;
    }

    private static final Logger LOG = LoggerFactory.getLogger(Database.class);

    /** A server that accepts connections and then says nothing must not hang a thread for good. */
    private static final int SOCKET_TIMEOUT_SECONDS = 30;

    private final Login login;
    private final PGSimpleDataSource source = new PGSimpleDataSource();

    Database(Login login) {
        this.login = login;
        DatabaseUrl.set(source, login.url());
        if (!login.user().isEmpty()) {
            source.setUser(login.user());
        }
        if (!login.password().isEmpty()) {
            source.setPassword(login.password());
        }
        source.setApplicationName("galata");
        source.setConnectTimeout(5);
        source.setLoginTimeout(15);
        source.setSocketTimeout(SOCKET_TIMEOUT_SECONDS);
    }

    public DataSource source() {
        return source;
    }

    /** On a connection of its own: this is for rare work. */
    public <T> T run(Work<T> work) {
        try (Connection connection = source.getConnection()) {
            return work.on(connection);
        } catch (SQLException e) {
            throw unusable(e);
        }
    }

    UserError unusable(Exception cause) {
        return new UserError("cannot use the database " + login, cause);
    }

    void migrate() {
        try {
            Flyway.configure()
                    .dataSource(source)
                    .locations("classpath:io/galata/node/schema")
                    .baselineOnMigrate(true)
                    .baselineVersion("0")
                    // By default a schema from a newer version would be let through.
                    .ignoreMigrationPatterns(new String[0])
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw unusable(e);
        }
    }

    /** A transaction can make up for synchronous_commit, and does. These two belong to the server. */
    void warnIfUnsafe() {
        run(connection -> Sql.all(
                        connection,
                        "SELECT name FROM pg_settings WHERE name IN ('fsync', 'full_page_writes') AND setting = 'off'",
                        row -> row.getString(1)))
                .forEach(setting -> LOG.warn(
                        "{} has {} off: a power cut can damage it, and this validator could then sign twice",
                        login,
                        setting));
    }

    @Override
    public String toString() {
        return login.toString();
    }

    /** Points Pekko Persistence JDBC at this database. */
    Config journalConfig() {
        Map<String, Object> db = new HashMap<>(
                Map.of("url", login.url(), "properties.socketTimeout", Integer.toString(SOCKET_TIMEOUT_SECONDS)));
        db.put("connectionTestQuery", "SELECT galata_require_lock(" + AdvisoryLock.KEY + ")");
        Optional.ofNullable(source.getUser()).ifPresent(user -> db.put("user", user));
        Optional.ofNullable(source.getPassword()).ifPresent(password -> db.put("password", password));
        return ConfigFactory.parseMap(db).atPath("pekko-persistence-jdbc.shared-databases.slick.db");
    }
}
