package io.galata.node.storage;

import com.typesafe.config.Config;
import io.galata.chain.journal.JournalRepair;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Troubles;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.genesis.Genesis;
import io.galata.validator.log.JdbcSigningLog;
import io.galata.validator.log.SigningLog;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's folder and database, locked, migrated, and known to belong to its genesis file. */
public record Storage(
        DataFolder folder,
        Genesis genesis,
        Database database,
        DatabaseKeeper keeper,
        ChainRecord chainRecord,
        SigningLog signingLog,
        HighWaterMark mark,
        Workers workers,
        Troubles troubles) {
    private static final Logger LOG = LoggerFactory.getLogger(Storage.class);

    /** @param signer whose signing log to use */
    public static Storage open(Settings settings, Address signer, Resources resources, Runnable onceLocked) {
        DataFolder folder = new DataFolder(settings.data());
        BesuFolder.check(folder);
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
        ChainRecord chainRecord = new ChainRecord(database);
        Genesis lean = genesis.allocatedBy(
                () -> UserFiles.readGenesis(folder.lastGenesis()).state());
        Executor logThread = workers.pool("signing-log", 1, 64);
        DatabaseKeeper keeper = resources.add(new DatabaseKeeper(database, troubles, logThread, () -> {
            database.migrate();
            // The file was accepted at start-up. A standby may only not have heard of it yet.
            chainRecord.accept(lean, genesisFile, true);
            chainRecord.acceptKeyAgain();
        }));
        database.migrate();
        database.warnIfUnsafe();
        chainRecord.accept(genesis, genesisFile, settings.mayChangeProfile());
        UserFiles.write(folder.lastGenesis(), content);
        genesis.warnings().forEach(warning -> LOG.warn("{}: {}", genesisFile, warning));
        JdbcSigningLog signingLog = new JdbcSigningLog(keeper, signer, logThread);
        workers.everySecond("database", () -> keeper.watch(signingLog::mend));
        HighWaterMark mark = resources.add(
                new HighWaterMark(folder.highWaterMark(), genesis.block().hash()));
        workers.everySecond("height", mark::save);
        return new Storage(folder, lean, database, keeper, chainRecord, signingLog, mark, workers, troubles);
    }

    /** For a command that signs nothing and serves nobody. */
    public static Storage offline(Settings settings, Resources resources) {
        return open(settings, Address.ZERO, resources, () -> {});
    }

    /** For a command that reads the journal: refills it from the state store if need be, and gives its height. */
    public long mendedJournalHeight() {
        JournalTable journal = journal();
        if (Files.isDirectory(folder.state())) {
            try (ChainStore store = new ChainStore(folder.state(), genesis)) {
                new JournalRepair(store, journal, height -> {}).refill();
            }
        }
        long height = journal.height();
        if (height < mark.block()) {
            LOG.warn(
                    "The journal ends at block {}, but the chain had reached {}: run the node beside a peer to get the rest",
                    height,
                    mark.block());
        }
        return height;
    }

    public JournalTable journal() {
        return new JournalTable(database, genesis.block().hash(), keeper::holdsLock);
    }

    public Config journalConfig() {
        return database.journalConfig();
    }
}
