package io.galata.sync;

import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The rest of a node at the genesis, which keeps what it is given. Its pool answers when told to, and its chain never. */
public final class StalledHost implements PeerNetwork.Host {
    private static final ChainTip TIP = Nodes.KEYS.tip();

    public final List<Message> messages = new ArrayList<>();
    public final List<Transaction> pooled = new ArrayList<>();

    private final List<CompletableFuture<Boolean>> unanswered = new ArrayList<>();

    @Override
    public ChainTip tip() {
        return TIP;
    }

    @Override
    public Optional<byte[]> encodedBlock(long number) {
        return Optional.empty();
    }

    @Override
    public CompletionStage<?> receive(Message message) {
        return CompletableFuture.completedFuture(messages.add(message));
    }

    @Override
    public CompletionStage<?> receive(List<Transaction> transactions) {
        pooled.addAll(transactions);
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        unanswered.add(answer);
        return answer;
    }

    public void answerAll() {
        while (!unanswered.isEmpty()) {
            unanswered.remove(0).complete(true);
        }
    }

    @Override
    public CompletionStage<Optional<String>> append(List<IbftBlock> blocks) {
        return new CompletableFuture<>();
    }

    @Override
    public void caughtUp() {}

    @Override
    public void pubSubRestarted() {}

    @Override
    public void twin(Optional<URI> url) {}
}
