package io.galata.node.storage;

import io.galata.gateway.management.watch.Troubles;
import com.typesafe.config.Config;
import io.galata.ethereum.bytes.Address;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.genesis.Genesis;
import io.galata.validator.log.JdbcSigningLog;
import io.galata.validator.log.SigningLog;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's folder and database, locked, migrated, and known to belong to its genesis file. */
public record Storage(
        DataFolder folder,
        Genesis genesis,
        Database database,
        ChainRecord chainRecord,
        SigningLog signingLog,
        Workers workers,
        Troubles troubles) {
    private static final Logger LOG = LoggerFactory.getLogger(Storage.class);

    /** @param signer whose signing log to use; the log's connection also keeps other processes out of the database */
    public static Storage open(Settings settings, Address signer, Resources resources, Runnable onceLocked) {
        DataFolder folder = new DataFolder(settings.data());
        Path genesisFile = settings.genesis()
                .or(() -> Optional.of(folder.lastGenesis()).filter(Files::exists))
                .orElseThrow(() -> new UserError(
                        "no genesis file is named, and " + folder.root() + " has no chain yet: give --genesis FILE"));
        byte[] content = UserFiles.read(genesisFile, "the genesis file");
        Genesis genesis = UserFiles.parseGenesis(genesisFile, content);
        resources.add(FolderLock.acquire(folder.root(), DataFolder.LOCK));
        onceLocked.run();

        Config config = settings.section("database");
        EmbeddedDatabase embedded = config.getString("url").isEmpty()
                ? resources.add(new EmbeddedDatabase(folder, settings.ports().database()))
                : null;
        Workers workers = resources.add(new Workers());
        Troubles troubles = new Troubles();
        workers.everySecond("troubles", troubles::current);
        Database database = new Database(
                embedded != null
                        ? embedded.login()
                        : new Database.Login(
                                config.getString("url"), config.getString("user"), config.getString("password")));
        if (embedded != null) {
            workers.everySecond("postgres", embedded::revive);
        }
        JdbcSigningLog signingLog;
        try {
            signingLog =
                    resources.add(new JdbcSigningLog(database.source(), signer, workers.pool("signing-log", 1, 64)));
        } catch (SQLException e) {
            throw database.unusable(e);
        }
        database.migrate();
        ChainRecord chainRecord = new ChainRecord(database);
        chainRecord.accept(genesis, genesisFile, settings.mayChangeProfile());
        UserFiles.write(folder.lastGenesis(), content);
        genesis.warnings().forEach(warning -> LOG.warn("{}: {}", genesisFile, warning));
        return new Storage(
                folder,
                genesis.allocatedBy(
                        () -> UserFiles.readGenesis(folder.lastGenesis()).state()),
                database,
                chainRecord,
                signingLog,
                workers,
                troubles);
    }

    /** For a command that signs nothing and serves nobody. */
    public static Storage offline(Settings settings, Resources resources) {
        return open(settings, Address.ZERO, resources, () -> {});
    }

    public Config journalConfig() {
        return database.journalConfig();
    }
}
