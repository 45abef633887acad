package io.galata.ethereum.conformance;

import io.galata.ethereum.block.Block;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.block.Withdrawal;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.execution.BlockExecution;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.execution.SystemCalls;
import io.galata.ethereum.fork.BaseFee;
import io.galata.ethereum.fork.BlobSchedule;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.NodeKey;
import io.galata.ethereum.trie.Trie;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** One chain under mainnet's header rules and rewards, without proof of work, ommers or reorganisations. */
final class MainnetChain {
    private static final int OSAKA_BLOCK_SIZE_LIMIT = 8 << 20;
    private static final BigInteger BLOB_BASE_COST = BigInteger.valueOf(1 << 13);

    private final Function<BlockHeader, Rules> schedule;
    private final Map<NodeKey, byte[]> store;
    private final List<Hash> hashes = new ArrayList<>();
    private BlockHeader head;

    static final class InvalidBlockException extends Exception {
        private static final long serialVersionUID = 1;

        InvalidBlockException(String message) {
            super(message);
        }
    }

    MainnetChain(BlockHeader genesis, StateChanges state, Function<BlockHeader, Rules> schedule) {
        this.schedule = schedule;
        this.store = new HashMap<>(state.nodes());
        this.head = genesis;
        hashes.add(Keccak.hash(genesis.encode()));
    }

    BlockHeader head() {
        return head;
    }

    Hash headHash() {
        return hashes.get(hashes.size() - 1);
    }

    void append(byte[] encoded) throws InvalidBlockException {
        try {
            Block block = RlpReader.decode(encoded, Block::read);
            Rules rules = schedule.apply(block.header());
            require(!rules.fork().isAtLeast(Fork.OSAKA) || encoded.length <= OSAKA_BLOCK_SIZE_LIMIT, "size");
            checkHeader(block.header(), rules);
            checkBody(block, rules);
            store.putAll(execute(block, rules).nodes());
            head = block.header();
            hashes.add(Keccak.hash(head.encode()));
        } catch (RlpException | SystemCallException e) {
            throw new InvalidBlockException(e.getMessage());
        }
    }

    private void checkHeader(BlockHeader header, Rules rules) throws InvalidBlockException {
        require(header.parentHash().equals(headHash()), "parent hash");
        require(header.number() == head.number() + 1, "number");
        require(Long.compareUnsigned(header.timestamp(), head.timestamp()) > 0, "timestamp");
        require(header.extraData().size() <= 32, "extra data");
        boolean merged = rules.fork().isAtLeast(Fork.PARIS);
        require(merged == (header.difficulty().signum() == 0), "difficulty");
        require(!merged || header.nonce() == 0, "nonce");

        boolean firstLondon = rules.has(Feature.BASE_FEE) && head.baseFee() == null;
        long parentLimit = head.gasLimit() * (firstLondon ? 2 : 1);
        require(header.gasLimit() >= 5000, "gas limit");
        require(Math.abs(header.gasLimit() - parentLimit) < parentLimit / 1024, "gas limit");
        BigInteger baseFee = !rules.has(Feature.BASE_FEE) ? null : firstLondon ? BaseFee.INITIAL : BaseFee.next(head);
        require(Objects.equals(header.baseFee(), baseFee), "base fee");

        require(rules.has(Feature.BLOBS) == (header.blobs() != null), "blob fields");
        require(header.blobs() == null || header.blobs().excessBlobGas() == nextExcess(rules), "excess blob gas");
    }

    /** EIP-4844, and from Osaka EIP-7918's reserve price. */
    private long nextExcess(Rules rules) {
        if (head.blobs() == null) {
            return 0;
        }
        BlobSchedule blobs = rules.blobs();
        long excess = head.blobs().excessBlobGas();
        long used = head.blobs().blobGasUsed();
        long target = blobs.target() * TransactionBody.GAS_PER_BLOB;
        if (Long.compareUnsigned(excess + used, target) < 0) {
            return 0;
        }
        BigInteger blobPrice = rules.blobBaseFee(excess).multiply(BigInteger.valueOf(TransactionBody.GAS_PER_BLOB));
        if (rules.fork().isAtLeast(Fork.OSAKA)
                && BLOB_BASE_COST.multiply(head.baseFee()).compareTo(blobPrice) > 0) {
            return excess + used * (blobs.max() - blobs.target()) / blobs.max();
        }
        return excess + used - target;
    }

    private static void checkBody(Block block, Rules rules) throws InvalidBlockException {
        BlockHeader header = block.header();
        require(block.ommers().isEmpty() && header.ommersHash().equals(BlockHeader.NO_OMMERS), "ommers");
        require(header.transactionsRoot().equals(root(block.transactions(), Transaction::encoded)), "transactions");
        require(rules.fork().isAtLeast(Fork.SHANGHAI) == (block.withdrawals() != null), "withdrawals");
        Hash withdrawals = block.withdrawals() == null ? null : root(block.withdrawals(), Withdrawal::encode);
        require(Objects.equals(header.withdrawalsRoot(), withdrawals), "withdrawals root");
    }

    private StateChanges execute(Block block, Rules rules) throws InvalidBlockException, SystemCallException {
        BlockHeader header = block.header();
        BlockHeader.BlobFields blobs = Objects.requireNonNullElse(header.blobs(), BlockHeader.BlobFields.NONE);
        BlockContext context = new BlockContext(
                header.number(),
                header.timestamp(),
                header.coinbase(),
                header.gasLimit(),
                header.difficulty(),
                header.mixHash(),
                Objects.requireNonNullElse(header.baseFee(), BigInteger.ZERO),
                blobs.excessBlobGas(),
                number -> hashes.get((int) number));
        BlockExecution execution = new BlockExecution(rules, context, new WorldState(store::get, head.stateRoot()));
        SystemCalls.MAINNET.beforeTransactions(execution, header.parentHash(), blobs.parentBeaconBlockRoot());
        for (Transaction transaction : block.transactions()) {
            Optional<Rejection> rejection = execution.apply(transaction);
            if (rejection.isPresent()) {
                throw new InvalidBlockException(rejection.get().detail());
            }
        }
        execution.credit(header.coinbase(), reward(rules.fork()));
        for (Withdrawal withdrawal : Objects.requireNonNullElse(block.withdrawals(), List.<Withdrawal>of())) {
            execution.creditAndTouch(
                    withdrawal.address(), new BigInteger(Long.toUnsignedString(withdrawal.amount()) + "000000000"));
        }
        Hash requests = SystemCalls.MAINNET.afterTransactions(execution).orElse(null);
        ExecutedBody body = execution.finish();

        require(Objects.equals(header.requestsHash(), requests), "requests hash");
        require(blobs.blobGasUsed() == execution.blobGasUsed(), "blob gas used");
        require(header.gasUsed() == body.gasUsed(), "gas used");
        require(header.logsBloom().equals(body.logsBloom()), "bloom");
        require(header.stateRoot().equals(body.state().root()), "state root");
        require(header.receiptsRoot().equals(body.receiptsRoot()), "receipts root");
        return body.state();
    }

    private static BigInteger reward(Fork fork) {
        int ether = fork.isAtLeast(Fork.CONSTANTINOPLE) ? 2 : fork.isAtLeast(Fork.BYZANTIUM) ? 3 : 5;
        return BigInteger.TEN.pow(18).multiply(BigInteger.valueOf(fork.isAtLeast(Fork.PARIS) ? 0 : ether));
    }

    private static <T> Hash root(List<T> items, Function<T, byte[]> encoder) {
        return Trie.rootOfList(items, encoder);
    }

    private static void require(boolean holds, String what) throws InvalidBlockException {
        if (!holds) {
            throw new InvalidBlockException("wrong " + what);
        }
    }
}
