package io.galata.chain.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.Senders;
import io.galata.chain.store.ChainStore;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.pattern.StatusReply;
import org.apache.pekko.persistence.query.PersistenceQuery;
import org.apache.pekko.persistence.testkit.PersistenceTestKitPlugin;
import org.apache.pekko.persistence.testkit.javadsl.PersistenceTestKit;
import org.apache.pekko.persistence.testkit.query.javadsl.PersistenceTestKitReadJournal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The chain actor on a real state store and Pekko's test journal, fed with one of Besu's chains. */
class ChainTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final BesuChain BESU = new BesuChain("london-votes");
    private static final List<IbftBlock> BLOCKS = BESU.blocks();

    private final ActorTestKit kit =
            ActorTestKit.create(PersistenceTestKitPlugin.getInstance().config().withFallback(ConfigFactory.load()));
    private final PersistenceTestKit journal = PersistenceTestKit.create(kit.system());
    private final TestProbe<ChainTip> tips = kit.createTestProbe();
    private final ExecutorService executor = Executors.newSingleThreadExecutor();

    private final List<Long> refusedThoughFinal = new CopyOnWriteArrayList<>();

    @TempDir
    private Path folder;

    private ChainStore store;
    private ActorRef<Chain.Command> chain;

    @BeforeEach
    void startEmpty() {
        assertThat(start().number()).isZero();
    }

    @AfterEach
    void stopAll() {
        kit.shutdownTestKit();
        executor.shutdownNow();
        store.close();
    }

    @Test
    void eachBlockIsOneEventAndBlocksAlreadyHeldAreSkipped() {
        assertThat(append(BLOCKS.subList(0, 6)).getValue()).isEqualTo(new Chain.Appended(5, Optional.empty()));
        assertThat(append(BLOCKS.subList(3, 9)).getValue()).isEqualTo(new Chain.Appended(8, Optional.empty()));

        assertThat(journal.persistedInStorage("chain"))
                .containsExactlyElementsOf(BLOCKS.subList(1, 9).stream()
                        .map(block -> new BlockFinalised(Bytes.of(block.encode())))
                        .toList());
    }

    @Test
    void anInvalidBlockIsNamedAndThoseBeforeItAreKept() {
        List<IbftBlock> blocks = new ArrayList<>(BLOCKS.subList(1, 9));
        blocks.set(
                5, blocks.get(5).sealedBy(blocks.get(5).header().extra().seals().subList(0, 2)));

        assertThat(append(blocks).getValue())
                .isEqualTo(new Chain.Appended(5, Optional.of("block 6 is invalid: 2 commit seals where 3 are needed")));
        assertThat(store.block(6)).isEmpty();
        assertThat(refusedThoughFinal).isEmpty();
    }

    @Test
    void aSealedBlockThatDoesNotExecuteIsKnownToBeFinal() {
        IbftBlock emptied = new IbftBlock(BLOCKS.get(4).header(), List.of(), false);
        append(BLOCKS.subList(1, 4));

        assertThat(append(List.of(emptied)).getValue().refusal()).isPresent();
        assertThat(refusedThoughFinal).containsExactly(4L);
    }

    @Test
    void noSenderIsRecoveredForABlockWithoutAProof() {
        IbftBlock unsealed = IbftBlock.decode(BLOCKS.get(4).sealedBy(List.of()).encode());
        List<IbftBlock> blocks = new ArrayList<>(BLOCKS.subList(1, 4));
        blocks.add(unsealed);

        assertThat(append(blocks).getValue().head()).isEqualTo(3);
        assertThat(unsealed.transactions()).isNotEmpty().noneMatch(Transaction::knowsSender);
    }

    @Test
    void anotherChainsBlockAtAHeightThatIsTakenIsRefused() {
        append(BLOCKS.subList(1, 3));

        assertThat(append(new BesuChain("prague").blocks().subList(2, 3))
                        .getValue()
                        .refusal())
                .contains("block 2 is not the one that this chain has");
    }

    @Test
    void noClientSeesABlockThatTheJournalDidNotTake() {
        journal.failNextPersisted();
        assertThat(append(BLOCKS.subList(1, 6)).isError()).isTrue();
        assertThat(tips.receiveMessage(PATIENCE).number()).isZero();

        assertThat(store.block(1)).isEmpty();
        assertThat(store.numberOf(BLOCKS.get(1).hash())).isEmpty();
        assertThat(store.find(BLOCKS.get(4).transactions().get(0).hash())).isEmpty();
        assertThat(append(BLOCKS.subList(1, 6)).getValue().head()).isEqualTo(5);
    }

    @Test
    void aRestartKeepsOpenVotesAndGoesOnFromTheHead() {
        append(BLOCKS.subList(1, 13));
        ChainTip before = store.tip();
        stop();

        assertThat(start())
                .isEqualTo(before)
                .satisfies(tip -> assertThat(tip.tally().open()).isNotEmpty());
        assertThat(append(BLOCKS).getValue()).isEqualTo(new Chain.Appended(91, Optional.empty()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost", "CURRENT", "MANIFEST", ".log", ".sst"})
    void aLostOrCorruptStoreIsRebuiltFromTheJournal(String victim) throws IOException {
        append(BLOCKS.subList(1, 30));
        // Reopening moves the write-ahead log into a table file.
        stop();
        start();
        append(BLOCKS.subList(30, 50));
        ChainTip before = store.tip();
        stop();
        List<File> files = Stream.of(folder.toFile().listFiles())
                .filter(file -> victim.equals("lost") || file.getName().contains(victim))
                .toList();
        assertThat(files).isNotEmpty();
        for (File file : files) {
            if (victim.equals("lost")) {
                Files.delete(file.toPath());
            } else {
                byte[] noise = new byte[(int) file.length()];
                new Random(1).nextBytes(noise);
                Files.write(file.toPath(), noise);
            }
        }

        assertThat(start()).isEqualTo(before);
        assertThat(store.find(BLOCKS.get(4).transactions().get(0).hash())).isPresent();
    }

    @Test
    void aStoreThatIsFoundToLackDataWhileRunningIsRebuilt() {
        append(BLOCKS.subList(1, 6));
        tips.receiveMessage(PATIENCE);

        assertThatThrownBy(() -> store.stateAfter(BLOCKS.get(50).header()).account(Address.ZERO))
                .isInstanceOf(StoreException.class);

        assertThat(tips.receiveMessage(PATIENCE).number()).isEqualTo(5);
        assertThat(store.isDamaged()).isFalse();
    }

    @Test
    void aJournalThatWentBackIsRefilledFromTheStoreAndGoesOnFromThere() {
        append(BLOCKS.subList(1, 6));
        stop();
        journal.clearAll();

        assertThat(start().number()).isEqualTo(5);
        append(BLOCKS.subList(6, 8));
        assertThat(journal.persistedInStorage("chain")).isEqualTo(events(BLOCKS.subList(1, 8)));
    }

    @Test
    void theJournalPrevailsOverAStoreThatContradictsIt() {
        stop();
        try (ChainStore other = new ChainStore(folder, BESU.genesis())) {
            ChainTip genesis = other.load();
            IbftBlock rival = Validators.emptyBlock(genesis, Address.ZERO, 0);
            other.stage(rival, List.of(), BESU.genesis().state());
            other.saveHead(genesis, genesis.after(rival.header()));
        }
        journal.persistForRecovery("chain", events(BLOCKS.subList(1, 3)));

        assertThat(start().number()).isEqualTo(2);
        assertThat(store.ancestorHash(1)).isEqualTo(BLOCKS.get(1).hash());
    }

    private static List<Object> events(List<IbftBlock> blocks) {
        return blocks.stream()
                .<Object>map(block -> new BlockFinalised(Bytes.of(block.encode())))
                .toList();
    }

    private ChainTip start() {
        store = new ChainStore(folder, BESU.genesis());
        JournalReader reader = new JournalReader(
                kit.system(),
                PersistenceQuery.get(kit.system())
                        .getReadJournalFor(
                                PersistenceTestKitReadJournal.class, PersistenceTestKitReadJournal.Identifier()));
        CompletableFuture<ChainTip> recovered = new CompletableFuture<>();
        chain = kit.spawn(Chain.create(
                new ChainWriter(
                        store,
                        new BlockProcessor(store, new Senders()),
                        reader,
                        new JournalRepair(store, new Rows(), height -> {})),
                executor,
                new Chain.Listener() {
                    @Override
                    public void advanced(ChainTip tip, List<IbftBlock> blocks) {
                        if (!recovered.complete(tip)) {
                            tips.ref().tell(tip);
                        }
                    }

                    @Override
                    public void failed(Throwable cause) {
                        recovered.completeExceptionally(cause);
                    }

                    @Override
                    public void refusedFinal(long number) {
                        refusedThoughFinal.add(number);
                    }
                }));
        return recovered.join();
    }

    private void stop() {
        kit.stop(chain, PATIENCE);
        store.close();
    }

    private StatusReply<Chain.Appended> append(List<IbftBlock> blocks) {
        TestProbe<StatusReply<Chain.Appended>> answer = kit.createTestProbe();
        chain.tell(new Chain.Append(blocks, answer.ref()));
        return answer.receiveMessage(PATIENCE);
    }

    /** The test journal can have no gaps. */
    private final class Rows implements JournalRows {
        @Override
        public long height() {
            return journal.persistedInStorage("chain").size();
        }

        @Override
        public Optional<IbftHeader> latestUpTo(long number) {
            return journal.persistedInStorage("chain").stream()
                    .limit(number)
                    .reduce((earlier, later) -> later)
                    .map(event -> IbftBlock.decode(
                                    ((BlockFinalised) event).block().array())
                            .header());
        }

        @Override
        public Optional<Gap> firstGap(boolean everywhere) {
            return Optional.empty();
        }

        @Override
        public void put(long first, List<byte[]> blocks) {
            assertThat(first).isEqualTo(height() + 1);
            journal.persistForRecovery(
                    "chain", events(blocks.stream().map(IbftBlock::decode).toList()));
        }

        @Override
        public void strand(long first) {
            throw new AssertionError("there is no gap");
        }
    }
}
