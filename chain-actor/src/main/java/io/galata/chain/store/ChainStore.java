package io.galata.chain.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.chain.store.KeyValueStore.Entry;
import io.galata.chain.store.KeyValueStore.Space;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.VoteTally;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * All that is derived from the journal: world state at every height, blocks, receipts and indexes.
 *
 * <p>A block goes in by two steps. {@link #stage} writes it, unseen, once its proof has been checked, so that the next
 * block of a batch can be executed on it. {@link #publish} moves the head when the journal has it.
 */
public final class ChainStore implements ChainReader, AutoCloseable {
    /** A store of another format is erased and rebuilt. */
    private static final int FORMAT = 2;

    private static final byte[] HEAD = {'H'};
    private static final char HEADER = 'h';
    private static final char BLOCK = 'b';
    private static final char RECEIPTS = 'r';
    private static final char BLOCK_BY_HASH = 'n';
    private static final char TRANSACTION_BY_HASH = 't';

    private final Genesis genesis;
    private final KeyValueStore store;
    private final Cache<Hash, byte[]> nodes = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(32 << 20)
            .<Hash, byte[]>weigher((hash, node) -> node.length + 160)
            .build();
    private final Cache<Long, StoredBlock> blocks = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(32 << 20)
            .<Long, StoredBlock>weigher((number, block) -> 2048 + 8 * block.size())
            .build();

    /** Null until the store is known to match the journal. */
    private volatile @Nullable ChainTip tip;

    private volatile boolean missesData;

    public ChainStore(Path folder, Genesis genesis) {
        this.genesis = genesis;
        this.store = new KeyValueStore(folder);
    }

    /** Hides the chain, and gives the head that is on disk. A store that is empty, damaged or another's starts afresh. */
    public ChainTip load() {
        tip = null;
        try {
            byte[] head = isDamaged() ? null : store.get(Space.ORDERED, HEAD);
            RlpReader in = head == null ? null : new RlpReader(head).list();
            if (in != null
                    && in.scalar() == FORMAT
                    && in.hash().equals(genesis.block().hash())) {
                long number = in.scalar();
                return number == 0
                        ? genesis.tip()
                        : ChainTip.at(
                                genesis.config(), stagedHeader(number), VoteTally.read(in), buildersBefore(number));
            }
        } catch (StoreException e) {
            if (!isDamaged()) {
                throw e;
            }
        }
        return erase();
    }

    public ChainTip erase() {
        tip = null;
        store.erase();
        nodes.invalidateAll();
        blocks.invalidateAll();
        missesData = false;
        stage(genesis.block(), List.of(), genesis.state());
        saveHead(genesis.tip(), genesis.tip());
        return genesis.tip();
    }

    public boolean isDamaged() {
        return missesData || store.isDamaged();
    }

    public void stage(IbftBlock block, List<Receipt> receipts, StateChanges state) {
        long number = block.number();
        byte[] encoded = block.encode();
        List<Entry> entries = new ArrayList<>();
        List<byte[]> outcomes = new ArrayList<>();
        state.nodes().forEach((hash, node) -> entries.add(new Entry(Space.HASHED, hash, Bytes.of(node))));
        for (int i = 0; i < receipts.size(); i++) {
            Transaction transaction = block.transactions().get(i);
            outcomes.add(Rlp.list(
                    Rlp.bytes(transaction.sender().orElseThrow()),
                    receipts.get(i).toStored()));
            entries.add(entry(
                    Space.HASHED,
                    key(TRANSACTION_BY_HASH, transaction.hash()),
                    Rlp.list(Rlp.scalar(number), Rlp.scalar(i))));
        }
        entries.add(entry(Space.HASHED, key(BLOCK_BY_HASH, block.hash()), Rlp.scalar(number)));
        entries.add(entry(
                Space.ORDERED, key(HEADER, number), block.header().fields().encode()));
        entries.add(entry(Space.ORDERED, key(BLOCK, number), encoded));
        entries.add(entry(Space.ORDERED, key(RECEIPTS, number), Rlp.list(outcomes)));
        store.put(entries);
        nodes.putAll(state.nodes());
        blocks.put(number, new StoredBlock(block, receipts, encoded.length));
    }

    /** Keeps the parent's tally rather than the head's own, which an edit to the genesis file can still override. */
    public void saveHead(ChainTip parent, ChainTip head) {
        byte[] value = Rlp.list(
                Rlp.scalar(FORMAT),
                Rlp.bytes(genesis.block().hash()),
                Rlp.scalar(head.number()),
                parent.tally().encode());
        store.put(List.of(entry(Space.ORDERED, HEAD, value)));
    }

    public void publish(ChainTip head) {
        if (tip == null) {
            // A reader that was under way when a rebuild began has missed data that is back now.
            missesData = false;
        }
        tip = head;
    }

    @Override
    public ChainTip tip() {
        ChainTip published = tip;
        if (published == null) {
            throw new StoreException("the chain is being recovered from the journal", null);
        }
        return published;
    }

    @Override
    public Optional<IbftHeader> header(long number) {
        return isPublished(number) ? Optional.of(stagedHeader(number)) : Optional.empty();
    }

    @Override
    public Optional<StoredBlock> block(long number) {
        return isPublished(number) ? Optional.of(blocks.get(number, this::readBlock)) : Optional.empty();
    }

    @Override
    public Optional<byte[]> encodedBlock(long number) {
        return isPublished(number) ? Optional.of(require(Space.ORDERED, key(BLOCK, number))) : Optional.empty();
    }

    // A staged block that never reached the journal can leave index entries behind, so each hit is checked.

    @Override
    public OptionalLong numberOf(Hash blockHash) {
        return Optional.ofNullable(store.get(Space.HASHED, key(BLOCK_BY_HASH, blockHash)))
                .flatMap(value -> header(new RlpReader(value).scalar()))
                .filter(header -> header.hash().equals(blockHash))
                .stream()
                .mapToLong(IbftHeader::number)
                .findFirst();
    }

    @Override
    public Optional<TransactionLocation> find(Hash transactionHash) {
        byte[] value = store.get(Space.HASHED, key(TRANSACTION_BY_HASH, transactionHash));
        if (value == null) {
            return Optional.empty();
        }
        RlpReader in = new RlpReader(value).list();
        Optional<StoredBlock> holder = block(in.scalar());
        int index = in.scalar(Integer.MAX_VALUE);
        return holder.filter(stored -> index < stored.receipts().size()
                        && stored.block().transactions().get(index).hash().equals(transactionHash))
                .map(stored -> new TransactionLocation(stored, index));
    }

    @Override
    public WorldState stateAfter(IbftHeader header) {
        return new WorldState(
                hash -> nodes.get(hash, absent -> require(Space.HASHED, hash.array())),
                header.fields().stateRoot());
    }

    @Override
    public Hash ancestorHash(long number) {
        return stagedHeader(number).hash();
    }

    @Override
    public void close() {
        store.close();
    }

    private List<Address> buildersBefore(long number) {
        return LongStream.iterate(number - 1, earlier -> earlier > 0, earlier -> earlier - 1)
                .limit(ChainTip.BUILDERS_KEPT)
                .mapToObj(earlier -> stagedHeader(earlier).fields().coinbase())
                .toList();
    }

    private boolean isPublished(long number) {
        return number >= 0 && number <= tip().number();
    }

    private IbftHeader stagedHeader(long number) {
        StoredBlock cached = blocks.getIfPresent(number);
        return cached != null
                ? cached.block().header()
                : new IbftHeader(RlpReader.decode(require(Space.ORDERED, key(HEADER, number)), BlockHeader::read));
    }

    private StoredBlock readBlock(long number) {
        byte[] encoded = require(Space.ORDERED, key(BLOCK, number));
        IbftBlock block = IbftBlock.decodeTrusted(encoded);
        RlpReader outcomes = new RlpReader(require(Space.ORDERED, key(RECEIPTS, number))).list();
        List<Receipt> receipts = new ArrayList<>();
        for (Transaction transaction : block.transactions()) {
            RlpReader outcome = outcomes.list();
            transaction.rememberSender(outcome.address());
            receipts.add(Receipt.readStored(outcome));
        }
        return new StoredBlock(block, List.copyOf(receipts), encoded.length);
    }

    private byte[] require(Space space, byte[] key) {
        byte[] value = store.get(space, key);
        if (value == null) {
            missesData = true;
            throw new StoreException("the state store has lost " + Hex.encode(key), null);
        }
        return value;
    }

    private static Entry entry(Space space, byte[] key, byte[] value) {
        return new Entry(space, Bytes.of(key), Bytes.of(value));
    }

    private static byte[] key(char kind, long number) {
        return ByteBuffer.allocate(1 + Long.BYTES)
                .put((byte) kind)
                .putLong(number)
                .array();
    }

    private static byte[] key(char kind, Hash hash) {
        return ByteBuffer.allocate(1 + Hash.SIZE)
                .put((byte) kind)
                .put(hash.array())
                .array();
    }
}
