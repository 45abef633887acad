package io.galata.chain.store;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksObject;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * RocksDB, safe to close or erase while others read. Writes are atomic and ordered but not synced: the journal is what
 * survives a power cut, and whatever is missing here is made again from it.
 */
final class KeyValueStore implements AutoCloseable {
    /** Keys that begin with a block number arrive in order and are never compacted. The few others are kept apart. */
    enum Space {
        HASHED,
        BLOCKS,
        TRIES
    }

    /** Writes that take effect together. */
    interface Batch {
        void put(Space space, byte[] key, byte[] value) throws RocksDBException;
    }

    interface Filler {
        void fill(Batch batch) throws RocksDBException;
    }

    private record Open(RocksDB db, Map<Space, ColumnFamilyHandle> spaces) {
        ColumnFamilyHandle handle(Space space) {
            return requireNonNull(spaces.get(space));
        }
    }

    private interface Operation<T extends @Nullable Object> {
        T on(Open open) throws RocksDBException;
    }

    private static final Logger LOG = LoggerFactory.getLogger(KeyValueStore.class);
    private static final long BLOCK_CACHE_BYTES = 32 << 20;
    private static final long WRITE_BUFFER_BYTES = 16 << 20;

    private final Path folder;
    private final ReadWriteLock lock = new ReentrantReadWriteLock();
    private final Deque<RocksObject> natives = new ArrayDeque<>();
    private @Nullable Open open;
    private volatile boolean damaged;

    KeyValueStore(Path folder) {
        this.folder = folder;
        loadLibrary(folder.toAbsolutePath().getParent());
        try {
            open = open();
        } catch (RocksDBException e) {
            if (!isDamage(e)) {
                throw new StoreException("cannot open " + folder + ": " + e.getMessage(), e);
            }
            LOG.warn(
                    "The state store in {} is damaged, and will be rebuilt from the journal: {}",
                    folder,
                    e.getMessage());
            erase();
        }
    }

    byte @Nullable [] get(Space space, byte[] key) {
        return this.<byte @Nullable []>with(store -> store.db().get(store.handle(space), key));
    }

    void write(Filler filler) {
        with(store -> {
            try (WriteBatch batch = new WriteBatch();
                    WriteOptions options = new WriteOptions()) {
                filler.fill((space, key, value) -> batch.put(store.handle(space), key, value));
                store.db().write(options.setMemtableInsertHintPerBatch(true), batch);
            }
            return filler;
        });
    }

    /** Whether a read or write has met a bad checksum or a missing file since the last {@link #erase}. */
    boolean isDamaged() {
        return damaged;
    }

    void erase() {
        lock.writeLock().lock();
        try (Stream<Path> files = closeAndList()) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
            open = open();
            damaged = false;
        } catch (IOException | RocksDBException e) {
            throw new StoreException("cannot start afresh in " + folder + ": " + e.getMessage(), e);
        } finally {
            lock.writeLock().unlock();
        }
    }

    @Override
    public void close() {
        lock.writeLock().lock();
        try {
            open = null;
            while (!natives.isEmpty()) {
                natives.pop().close();
            }
        } finally {
            lock.writeLock().unlock();
        }
    }

    @SuppressWarnings("StreamResourceLeak") // The one caller closes it.
    private Stream<Path> closeAndList() throws IOException {
        close();
        return Files.list(Files.createDirectories(folder));
    }

    private Open open() throws RocksDBException {
        LRUCache cache = own(new LRUCache(BLOCK_CACHE_BYTES, 1));
        DBOptions options = own(new DBOptions())
                .setCreateIfMissing(true)
                .setCreateMissingColumnFamilies(true)
                .setMaxOpenFiles(512)
                .setMaxTotalWalSize(4 * WRITE_BUFFER_BYTES)
                .setAllowFAllocate(false)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setKeepLogFileNum(2);
        List<ColumnFamilyHandle> handles = new ArrayList<>();
        List<ColumnFamilyDescriptor> descriptors =
                Stream.of(Space.values()).map(space -> describe(space, cache)).toList();
        RocksDB db = own(RocksDB.open(options, folder.toString(), descriptors, handles));
        Map<Space, ColumnFamilyHandle> spaces = new EnumMap<>(Space.class);
        for (Space space : Space.values()) {
            spaces.put(space, own(handles.remove(0)));
        }
        return new Open(db, spaces);
    }

    /** Indexes and filters are read in parts, through the one cache, so that memory does not grow with the chain. */
    private ColumnFamilyDescriptor describe(Space space, LRUCache cache) {
        BlockBasedTableConfig tables = new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setCacheIndexAndFilterBlocks(true)
                .setIndexType(IndexType.kTwoLevelIndexSearch);
        ColumnFamilyOptions family = own(new ColumnFamilyOptions())
                .setWriteBufferSize(WRITE_BUFFER_BYTES)
                .setCompressionType(
                        space == Space.BLOCKS ? CompressionType.LZ4_COMPRESSION : CompressionType.NO_COMPRESSION);
        if (space == Space.HASHED) {
            tables.setFilterPolicy(own(new BloomFilter(10))).setPartitionFilters(true);
        }
        return new ColumnFamilyDescriptor(
                space == Space.HASHED
                        ? RocksDB.DEFAULT_COLUMN_FAMILY
                        : space.name().getBytes(StandardCharsets.US_ASCII),
                family.setTableFormatConfig(tables));
    }

    private <T extends RocksObject> T own(T object) {
        natives.push(object);
        return object;
    }

    private <T extends @Nullable Object> T with(Operation<T> operation) {
        lock.readLock().lock();
        try {
            if (open == null) {
                throw new StoreException("the state store is closed", null);
            }
            return operation.on(open);
        } catch (RocksDBException e) {
            if (isDamage(e)) {
                damaged = true;
            }
            throw new StoreException("the state store in " + folder + " failed: " + e.getMessage(), e);
        } finally {
            lock.readLock().unlock();
        }
    }

    /** Left to itself RocksDB unpacks to a new name in /tmp each time, and every killed process leaves its copy there. */
    private static void loadLibrary(@Nullable Path beside) {
        try {
            NativeLibraryLoader.getInstance().loadLibrary(String.valueOf(beside));
        } catch (IOException | UnsatisfiedLinkError | RuntimeException cannotRunFromThere) {
            LOG.debug("RocksDB will load from the temporary folder: {}", cannotRunFromThere.toString());
        }
        RocksDB.loadLibrary();
    }

    /** A full disk or a permission is no damage, and erasing would not cure it. */
    private static boolean isDamage(RocksDBException e) {
        Status status = e.getStatus();
        return (status != null
                        && (status.getCode() == Status.Code.Corruption
                                || status.getCode() == Status.Code.InvalidArgument))
                || String.valueOf(e.getMessage()).contains("No such file");
    }
}
