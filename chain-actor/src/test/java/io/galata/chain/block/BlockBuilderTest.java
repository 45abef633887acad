package io.galata.chain.block;

import static io.galata.chain.TestChain.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.chain.TestChain;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.BlsKey;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockBuilderTest {
    private static final Validators VALIDATORS = new Validators(1);
    private static final PrivateKey ALICE = Validators.keyOf("alice");
    private static final PrivateKey BOB = Validators.keyOf("bob");
    private static final String ENDLESS_LOOP = "5b600056";
    private static final long WHOLE_BLOCK = 100_000_000;

    private TestChain chain;
    private TestChain checker;

    @BeforeEach
    void start(@TempDir Path folder) {
        Genesis genesis = VALIDATORS.genesis("\"berlinBlock\": 0, \"ibft2\": {}", ALICE.address(), BOB.address());
        chain = new TestChain(folder.resolve("builder"), genesis);
        checker = new TestChain(folder.resolve("checker"), genesis);
    }

    @AfterEach
    void stop() {
        chain.close();
        checker.close();
    }

    /** Time runs out once it has been asked for this often. Another node must reach the same roots. */
    private BlockBuilder.Built build(int ticks, List<Transaction> candidates) {
        AtomicInteger left = new AtomicInteger(ticks);
        BlockBuilder.Built built = chain.build(candidates, () -> left.decrementAndGet() < 0);
        checker.append(VALIDATORS.seal(built.block()));
        return built;
    }

    private static Transaction create(PrivateKey sender, long nonce, long gas, String code) {
        return TestChain.call(sender, nonce, 0, gas, null, code);
    }

    @Test
    void stopsWhenTimeIsUpAndEvictsNothingForIt() {
        BlockBuilder.Built built = build(
                2,
                LongStream.range(0, 10)
                        .mapToObj(nonce -> transfer(ALICE, nonce, 0))
                        .toList());

        assertThat(built.block().transactions()).hasSize(3);
        assertThat(built.unfit()).isEmpty();
    }

    @Test
    void anEndlessLoopIsEvictedAloneAndOthersGetOvertime() {
        Transaction endless = create(ALICE, 0, WHOLE_BLOCK, ENDLESS_LOOP);
        Transaction innocent = create(BOB, 0, 100_000, "600160005500");
        List<Transaction> candidates = new ArrayList<>(List.of(
                endless,
                transfer(ALICE, 1, 0),
                create(Validators.keyOf("carol"), 0, WHOLE_BLOCK, ENDLESS_LOOP),
                innocent));
        LongStream.range(1, 300).forEach(nonce -> candidates.add(transfer(BOB, nonce, 0)));
        BlockBuilder.Built built = build(5, candidates);

        assertThat(built.unfit()).containsOnlyKeys(endless);
        assertThat(built.block().transactions()).startsWith(innocent);
        assertThat(built.block().header().fields().gasUsed())
                .isBetween(BlockBuilder.OVERTIME_GAS - 21_000, BlockBuilder.OVERTIME_GAS);
    }

    /** The builder counts a transaction's own bytes, and a list adds at most one to every twelve of those. */
    @Test
    void theLargestBlockThatItBuildsMayBeProposed() {
        int header = chain.build(List.of(), () -> false).block().encode().length;
        int thousandMoreValidators = 1000 * (1 + Address.SIZE);
        int vote = 2 * Address.SIZE + BlsKey.SIZE;

        assertThat(BlockBuilder.MAX_BYTES + BlockBuilder.MAX_BYTES / 12 + header + thousandMoreValidators + vote)
                .isLessThan(HeaderRules.MAX_FRESH_BYTES);
    }

    @Test
    void oneThatHadOnlyPartOfTheTimeGetsAnotherChance() {
        BlockBuilder.Built built =
                build(5, List.of(transfer(BOB, 0, 0), create(ALICE, 0, WHOLE_BLOCK / 2, ENDLESS_LOOP)));

        assertThat(built.block().transactions()).containsExactly(transfer(BOB, 0, 0));
        assertThat(built.unfit()).isEmpty();
    }

    @Test
    void oneThatLacksOnlyRoomWaitsWithItsSendersLaterOnes() {
        BlockBuilder.Built built = build(
                100,
                List.of(
                        transfer(BOB, 0, 0),
                        create(ALICE, 0, WHOLE_BLOCK, ""),
                        transfer(ALICE, 1, 0),
                        transfer(BOB, 1, 0)));

        assertThat(built.block().transactions()).containsExactly(transfer(BOB, 0, 0), transfer(BOB, 1, 0));
        assertThat(built.unfit()).isEmpty();
    }

    @Test
    void aPrecompileCallAboveTheLimitIsEvictedWithoutATrace() {
        // Writes a slot, then asks BLAKE2f for 2^24 rounds.
        Transaction hog = create(ALICE, 0, WHOLE_BLOCK / 2, "6001600055" + "6001600053" + "60008060d5600060095afa");
        BlockBuilder.Built built = build(100, List.of(transfer(BOB, 0, 0), hog, transfer(BOB, 1, 0)));

        assertThat(built.unfit().get(hog).detail()).contains("precompile call of 16777216 gas");
        assertThat(built.block().transactions()).containsExactly(transfer(BOB, 0, 0), transfer(BOB, 1, 0));
    }
}
