package io.galata.gateway.management;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.jspecify.annotations.Nullable;

/** {@code /search}: a block, a transaction or an address, in an answer of bounded size. */
record Search(Managed node) {
    sealed interface Found {}

    record FoundBlock(
            String kind,
            long number,
            Hash hash,
            Hash parent,
            long timestamp,
            Address proposer,
            int round,
            Bytes vanity,
            Views.@Nullable Vote vote,
            long gasUsed,
            long gasLimit,
            int transactionCount,
            List<Hash> transactions)
            implements Found {}

    /** @param outcome null while it waits in the pool */
    record FoundTransaction(
            String kind,
            Hash hash,
            Address from,
            @Nullable Address to,
            BigInteger value,
            long nonce,
            int inputSize,
            Bytes input,
            @Nullable Outcome outcome)
            implements Found {}

    record Outcome(
            long block,
            boolean succeeded,
            long gasUsed,
            int logs,
            @Nullable Address created) {}

    record FoundAddress(String kind, Address address, BigInteger balance, long nonce, int codeSize, boolean validator)
            implements Found {}

    private static final int MOST_TRANSACTIONS = 50;
    private static final int MOST_BYTES = 1024;

    CompletionStage<HttpResponse> find(String typed) {
        String query = typed.strip().toLowerCase(Locale.ROOT);
        String hex = query.replaceFirst("^0x", "");
        if (query.matches("\\d{1,18}")) {
            return answer(read(() -> block(Long.parseLong(query))), "This node has no block " + query);
        } else if (hex.matches("[0-9a-f]{40}")) {
            return supplyAsync(() -> Answers.json(address(Address.fromHex(hex))), node.reads());
        } else if (hex.matches("[0-9a-f]{64}")) {
            return answer(byHash(Hash.fromHex(hex)), "This node has no block or transaction with that hash");
        }
        return completedFuture(Answers.refusal(
                StatusCodes.BAD_REQUEST, "Search for a block's number or hash, a transaction's hash, or an address"));
    }

    /** The pool is asked first, or a transaction on its way into a block could be missed in both. */
    private CompletionStage<Optional<Found>> byHash(Hash hash) {
        return node.backend()
                .pool()
                .find(hash)
                .thenCompose(pooled -> read(() -> chain().find(hash)
                        .map(Search::included)
                        .or(() -> pooled.map(waiting -> transaction(waiting, null)))
                        .or(() -> block(hash))));
    }

    private Optional<Found> block(Hash hash) {
        OptionalLong number = chain().numberOf(hash);
        return number.isPresent() ? block(number.getAsLong()) : Optional.empty();
    }

    private Optional<Found> block(long number) {
        return chain().block(number).map(StoredBlock::block).map(Search::describe);
    }

    private static Found describe(IbftBlock block) {
        BlockHeader fields = block.header().fields();
        Vote vote = block.header().extra().vote();
        return new FoundBlock(
                "block",
                block.number(),
                block.hash(),
                fields.parentHash(),
                fields.timestamp(),
                fields.coinbase(),
                block.round(),
                cut(block.header().extra().vanity()),
                vote == null ? null : new Views.Vote(vote.subject(), fields.coinbase(), vote.add()),
                fields.gasUsed(),
                fields.gasLimit(),
                block.transactions().size(),
                block.transactions().stream()
                        .limit(MOST_TRANSACTIONS)
                        .map(Transaction::hash)
                        .toList());
    }

    private static Found included(ChainReader.TransactionLocation at) {
        Transaction transaction = at.block().block().transactions().get(at.index());
        Receipt receipt = at.block().receipts().get(at.index());
        Address created = receipt.succeeded() ? ContractAddress.of(transaction) : null;
        return transaction(
                transaction,
                new Outcome(
                        at.block().block().number(),
                        receipt.succeeded(),
                        at.block().gasUsedBy(at.index()),
                        receipt.logs().size(),
                        created));
    }

    private static Found transaction(Transaction transaction, @Nullable Outcome outcome) {
        TransactionBody body = transaction.body();
        return new FoundTransaction(
                "transaction",
                transaction.hash(),
                transaction.sender().orElseThrow(),
                body.to(),
                body.value(),
                body.nonce(),
                body.data().size(),
                cut(body.data()),
                outcome);
    }

    private Found address(Address address) {
        ChainTip tip = chain().tip();
        WorldState state = chain().stateAfter(tip.header());
        return new FoundAddress(
                "address",
                address,
                state.balance(address),
                state.nonce(address),
                state.code(address).size(),
                tip.tally().validators().contains(address));
    }

    private static Bytes cut(Bytes bytes) {
        return Bytes.of(Arrays.copyOf(bytes.array(), Math.min(bytes.size(), MOST_BYTES)));
    }

    private CompletionStage<Optional<Found>> read(Supplier<Optional<Found>> lookUp) {
        return supplyAsync(lookUp, node.reads());
    }

    private static CompletionStage<HttpResponse> answer(CompletionStage<Optional<Found>> search, String otherwise) {
        return search.thenApply(
                found -> found.map(Answers::json).orElseGet(() -> Answers.refusal(StatusCodes.NOT_FOUND, otherwise)));
    }

    private ChainReader chain() {
        return node.backend().chain();
    }
}
