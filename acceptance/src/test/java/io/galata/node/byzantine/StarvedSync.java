package io.galata.node.byzantine;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Prepare;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The mock claims a long chain and gives none of it. It also finalises a block with two nodes behind the third's back,
 * and then stops voting: there is no quorum until the third has that block from an honest peer.
 */
enum StarvedSync implements Behaviour {
    /** It never answers, and after each request stays away just long enough to be forgotten. */
    SILENT,
    /** Its answer comes a byte at a time. */
    TRICKLE,
    /** It answers with noise, with nothing, or with a rival block that it alone has sealed. */
    RUBBISH;

    private static final Duration AWAY = Duration.ofSeconds(4);

    @Override
    public boolean attempt(Stage stage) throws IOException {
        long height = stage.height();
        Stage.Split split = stage.split();
        IbftBlock block = stage.chain.build();
        Liar liar = new Liar(height + 1000, answers(stage, block), this == SILENT ? AWAY : Duration.ZERO);
        long drops = stage.peer.tap().drops();
        stage.peer.tap().drip(this == TRICKLE);
        stage.peer.serveBy(liar);
        stage.nodes.await(
                "the node asks the mock for blocks",
                () -> liar.lastAsked.containsKey(Terms.VALIDATORS.address(split.one()))
                        && (this != TRICKLE || stage.peer.tap().drops() > drops));

        stage.peer.send(stage.proposalOf(block), split.two());
        stage.peer.send(stage.dialect().commit(Terms.MOCK_KEY, block), split.two());
        IbftBlock finalised = stage.awaitBlock(height);
        stage.finaliseTransfer();

        stage.peer.serveTruthfully();
        stage.peer.tap().drip(false);
        return finalised.hash().equals(block.hash())
                && finalised.round() == 0
                && !stage.peer.hasHeard(split.one(), Prepare.class, height, 0);
    }

    private List<byte[]> answers(Stage stage, IbftBlock block) {
        byte[] noise = new byte[1 << 16];
        stage.random.nextBytes(noise);
        IbftBlock rival = Forgery.withVanity(block, new byte[] {1});
        IbftBlock sealed = stage.dialect()
                .sealed(rival, Collections.nCopies(3, stage.dialect().commit(Terms.MOCK_KEY, rival)));
        return switch (this) {
            case SILENT -> List.of();
            case TRICKLE -> List.of(noise);
            case RUBBISH -> List.of(Rlp.list(List.of(sealed.encode())), noise, Rlp.list());
        };
    }

    /** Gives its answers in rotation, or none. */
    private static final class Liar implements MockPeer.Source {
        final Map<Address, Long> lastAsked = new ConcurrentHashMap<>();

        private final AtomicInteger requests = new AtomicInteger();
        private final long head;
        private final List<byte[]> answers;
        private final Duration away;

        Liar(long head, List<byte[]> answers, Duration away) {
            this.head = head;
            this.answers = answers;
            this.away = away;
        }

        @Override
        public long claimedHead() {
            return head;
        }

        @Override
        public CompletionStage<byte[]> blocks(Address asker, long first) {
            lastAsked.put(asker, System.nanoTime());
            return answers.isEmpty()
                    ? new CompletableFuture<>()
                    : CompletableFuture.completedFuture(answers.get(requests.getAndIncrement() % answers.size()));
        }

        @Override
        public boolean answersStatusOf(Address caller) {
            Long asked = lastAsked.get(caller);
            return asked == null || System.nanoTime() - asked >= away.toNanos();
        }
    }
}
