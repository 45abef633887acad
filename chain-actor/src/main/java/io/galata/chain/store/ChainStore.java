package io.galata.chain.store;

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
import io.galata.ethereum.trie.NodeKey;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.GasAnchor;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.VoteTally;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    private static final int FORMAT = 3;

    private static final byte[] HEAD = {'H'};
    private static final char HEADER = 'h';
    private static final char BLOCK = 'b';
    private static final char RECEIPTS = 'r';
    private static final char BLOCK_BY_HASH = 'n';
    private static final char CODE = 'c';
    private static final char ROOT = 's';
    private static final char TRANSACTION_BY_HASH = 't';

    private final Genesis genesis;
    private final KeyValueStore store;
    private final HashCache nodes = new HashCache(32 << 20, 1 << 17);
    private final RecentBlocks blocks = new RecentBlocks();

    /** Null until the store is known to match the journal. */
    private volatile @Nullable ChainTip tip;

    private volatile boolean missesData;

    public ChainStore(Path folder, Genesis genesis) {
        this.genesis = genesis;
        this.store = new KeyValueStore(folder);
    }

    /** Gives the head that is on disk. A store that is empty, damaged or another's starts afresh. */
    public ChainTip load() {
        try {
            byte[] head = isDamaged() ? null : store.get(Space.HASHED, HEAD);
            RlpReader in = head == null ? null : new RlpReader(head).list();
            if (in != null
                    && in.scalar() == FORMAT
                    && in.hash().equals(genesis.block().hash())) {
                long number = in.scalar();
                return number == 0 ? genesis.tip() : readTip(number, in);
            }
        } catch (StoreException e) {
            if (!isDamaged()) {
                throw e;
            }
        }
        return erase();
    }

    private ChainTip readTip(long number, RlpReader in) {
        IbftHeader header = stagedHeader(number);
        VoteTally tally = VoteTally.read(in);
        // The anchor is optional in this format. Without it, the head's gas limit counts as agreed.
        GasAnchor anchor = in.hasNext() ? GasAnchor.read(in) : GasAnchor.at(header);
        return ChainTip.at(genesis.config(), header, tally, buildersBefore(number), anchor);
    }

    public ChainTip erase() {
        tip = null;
        store.erase();
        nodes.clear();
        blocks.clear();
        missesData = false;
        stage(genesis.block(), List.of(), genesis.state());
        saveHead(genesis.tip(), genesis.tip());
        return genesis.tip();
    }

    public boolean isDamaged() {
        return missesData || store.isDamaged();
    }

    /** Gives the block's RLP. */
    public Bytes stage(IbftBlock block, List<Receipt> receipts, StateChanges state) {
        long number = block.number();
        byte[] encoded = block.encode();
        List<Map.Entry<NodeKey, byte[]>> inOrder = new ArrayList<>(state.nodes().entrySet());
        inOrder.sort((one, other) -> one.getKey().compareTo(other.getKey()));
        store.write(batch -> {
            for (Map.Entry<NodeKey, byte[]> node : inOrder) {
                batch.put(space(node.getKey()), key(node.getKey()), node.getValue());
            }
            List<byte[]> outcomes = new ArrayList<>(receipts.size());
            byte[] height = Rlp.scalar(number);
            for (int i = 0; i < receipts.size(); i++) {
                Transaction transaction = block.transactions().get(i);
                outcomes.add(Rlp.list(
                        Rlp.bytes(transaction.sender().orElseThrow()),
                        receipts.get(i).toStored()));
                batch.put(Space.HASHED, key(TRANSACTION_BY_HASH, transaction.hash()), Rlp.list(height, Rlp.scalar(i)));
            }
            batch.put(Space.HASHED, key(BLOCK_BY_HASH, block.hash()), height);
            batch.put(Space.BLOCKS, key(HEADER, number), block.header().fields().encode());
            batch.put(Space.BLOCKS, key(BLOCK, number), encoded);
            batch.put(Space.BLOCKS, key(RECEIPTS, number), Rlp.list(outcomes));
        });
        state.nodes().forEach(this::cache);
        blocks.put(new StoredBlock(block, receipts, encoded.length));
        return Bytes.of(encoded);
    }

    /** Keeps the parent's tally rather than the head's own, which an edit to the genesis file can still override. */
    public void saveHead(ChainTip parent, ChainTip head) {
        byte[] value = Rlp.list(
                Rlp.scalar(FORMAT),
                Rlp.bytes(genesis.block().hash()),
                Rlp.scalar(head.number()),
                parent.tally().encode(),
                head.gasAnchor().encode());
        store.write(batch -> batch.put(Space.HASHED, HEAD, value));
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
        return isPublished(number)
                ? Optional.of(Objects.requireNonNullElseGet(blocks.get(number), () -> blocks.put(readBlock(number))))
                : Optional.empty();
    }

    @Override
    public Optional<byte[]> encodedBlock(long number) {
        return isPublished(number) ? Optional.of(stagedBlock(number)) : Optional.empty();
    }

    /** The RLP of a block up to the head that {@link #load} gave, published or not. */
    public byte[] stagedBlock(long number) {
        return require(Space.BLOCKS, key(BLOCK, number));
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
        return new WorldState(this::node, header.fields().stateRoot());
    }

    @Override
    public Hash ancestorHash(long number) {
        return stagedHeader(number).hash();
    }

    @Override
    public void close() {
        store.close();
    }

    /** Copies of a node differ at most in where they say its children are, and all are right. */
    private byte[] node(NodeKey key) {
        byte[] node = key.kind() == NodeKey.Kind.CODE ? null : nodes.get(key.hash());
        if (node == null) {
            node = require(space(key), key(key));
            cache(key, node);
        }
        return node;
    }

    /** The EVM has its own cache of code. */
    private void cache(NodeKey key, byte[] node) {
        if (key.kind() != NodeKey.Kind.CODE) {
            nodes.put(key.hash(), node);
        }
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
        StoredBlock cached = blocks.get(number);
        return cached != null
                ? cached.block().header()
                : new IbftHeader(RlpReader.decode(require(Space.BLOCKS, key(HEADER, number)), BlockHeader::read));
    }

    private StoredBlock readBlock(long number) {
        byte[] encoded = stagedBlock(number);
        IbftBlock block = IbftBlock.decodeTrusted(encoded);
        RlpReader outcomes = new RlpReader(require(Space.BLOCKS, key(RECEIPTS, number))).list();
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

    private static Space space(NodeKey key) {
        return key.kind() == NodeKey.Kind.INNER ? Space.TRIES : Space.HASHED;
    }

    private static byte[] key(NodeKey key) {
        return switch (key.kind()) {
            case CODE -> key(CODE, key.hash());
            case ROOT -> key(ROOT, key.hash());
            case INNER ->
                ByteBuffer.allocate(Long.BYTES + Hash.SIZE)
                        .putLong(key.birth())
                        .put(key.hash().array())
                        .array();
        };
    }

    private static byte[] key(char kind, long number) {
        return ByteBuffer.allocate(Long.BYTES + 1)
                .putLong(number)
                .put((byte) kind)
                .array();
    }

    private static byte[] key(char kind, Hash hash) {
        return ByteBuffer.allocate(1 + Hash.SIZE)
                .put((byte) kind)
                .put(hash.array())
                .array();
    }
}
