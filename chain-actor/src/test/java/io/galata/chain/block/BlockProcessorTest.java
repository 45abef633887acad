package io.galata.chain.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.chain.TestChain;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.Validators;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockProcessorTest {
    private static final PrivateKey SENDER = Validators.keyOf("sender");
    private static final Address CONTRACT = Address.fromHex("c0".repeat(20));

    /** Stores COINBASE, TIMESTAMP, NUMBER, PREVRANDAO, GASLIMIT, CHAINID, BASEFEE, BLOBBASEFEE and the parent's BLOCKHASH. */
    private static final String CONTEXT_CODE =
            "41600055 42600155 43600255 44600355 45600455 46600555 48600655 4a600755 6001430340600855".replace(" ", "");

    private final Validators validators = new Validators(4);
    private final List<TestChain> chains = new ArrayList<>();

    @TempDir
    private Path folder;

    @AfterEach
    void close() {
        chains.forEach(TestChain::close);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "0x0000000000000000000000000000000000000000", "0xbebebebebebebebebebebebebebebebebebebebe"})
    void builderValidatorAndSyncingNodeSeeTheSameBlockContext(String beneficiary) {
        TestChain builder = chain(beneficiary);
        TestChain validator = chain(beneficiary);
        TestChain syncing = chain(beneficiary);
        IbftBlock block = builder.mine(validators, TestChain.call(SENDER, 0, 2_000_000_000, 500_000, CONTRACT, ""));

        assertThat(validator.processor.check(
                        validator.tip(), IbftBlock.decode(block.inRound(0).encode()), false, Instant.MAX, () -> false))
                .isEmpty();
        validator.append(IbftBlock.decode(block.encode()));
        syncing.append(IbftBlock.decode(block.encode()));

        Address paid = beneficiary.isEmpty() ? validators.address(0) : Address.fromHex(beneficiary);
        List<BigInteger> expected = Stream.concat(
                        Stream.of(paid).map(BlockProcessorTest::number),
                        Stream.of(
                                BigInteger.ONE,
                                BigInteger.ONE,
                                number(IbftHeader.MIX_HASH),
                                BigInteger.valueOf(100_000_000),
                                BigInteger.valueOf(7),
                                BigInteger.valueOf(875_000_000),
                                BigInteger.ONE,
                                number(builder.genesis.block().hash())))
                .toList();
        for (TestChain node : chains) {
            assertThat(IntStream.range(0, 9)
                            .mapToObj(slot -> number(node.state()
                                    .storage(CONTRACT, Hash.of(Bytes.padded(BigInteger.valueOf(slot), 32))))))
                    .containsExactlyElementsOf(expected);
            assertThat(node.state().balance(paid))
                    .isEqualTo(1_125_000_000L * block.header().fields().gasUsed() + 5);
        }
    }

    @Test
    void aProposalThatIsNotFinalisedLeavesNoState() {
        IbftBlock proposed = chain("")
                .build(List.of(TestChain.transfer(SENDER, 0, 2_000_000_000)), () -> false)
                .block();
        TestChain validator = chain("");
        assertThat(validator.processor.check(validator.tip(), proposed, false, Instant.MAX, () -> false))
                .isEmpty();

        validator.mine(validators);

        assertThat(validator.state().nonce(SENDER.address())).isZero();
        assertThatThrownBy(() -> validator.store.stateAfter(proposed.header()).account(SENDER.address()))
                .isInstanceOf(StoreException.class);
    }

    @Test
    void aWellSealedBlockIsStillExecuted() {
        TestChain chain = chain("");
        IbftBlock withoutItsReward = validators.seal(Validators.emptyBlock(chain.tip(), validators.address(0), 0));

        assertThatThrownBy(() -> chain.append(withoutItsReward))
                .hasMessageStartingWith("block 1 is invalid: its stateRoot is");
    }

    @Test
    void aBlockWithARejectedTransactionIsInvalid() {
        TestChain chain = chain("");
        IbftBlock empty = Validators.emptyBlock(chain.tip(), validators.address(0), 0);
        IbftBlock gapped = new IbftBlock(empty.header(), List.of(TestChain.transfer(SENDER, 1, 2_000_000_000)), true);

        assertThat(chain.processor
                        .check(chain.tip(), gapped, false, Instant.MAX, () -> false)
                        .orElseThrow())
                .contains("is rejected", "nonce");
    }

    @Test
    void aCancelledCheckIsNoVerdict() {
        IbftBlock proposed = chain("")
                .build(List.of(TestChain.transfer(SENDER, 0, 2_000_000_000)), () -> false)
                .block();
        TestChain validator = chain("");

        assertThatThrownBy(() -> validator.processor.check(validator.tip(), proposed, false, Instant.MAX, () -> true))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aBlockThatWasCheckedIsNotExecutedAgainInAnyRound() {
        IbftBlock proposed = chain("")
                .build(List.of(TestChain.transfer(SENDER, 0, 2_000_000_000)), () -> false)
                .block();
        TestChain validator = chain("");
        validator.processor.check(validator.tip(), proposed, false, Instant.MAX, () -> false);

        // Executing would ask whether it has been cancelled.
        assertThat(validator.processor.check(validator.tip(), proposed.inRound(3), false, Instant.MAX, () -> true))
                .isEmpty();
    }

    private TestChain chain(String beneficiary) {
        String config =
                "\"chainId\": 7, \"londonBlock\": 0, \"cancunTime\": 0, \"ibft2\": {\"blockreward\": \"5\", \"miningbeneficiary\": \"%s\"}"
                        .formatted(beneficiary);
        String json = validators
                .genesisJson(config, List.of(SENDER.address()))
                .replace("\"alloc\": {", "\"alloc\": {\"%s\": {\"code\": \"%s\"},".formatted(CONTRACT, CONTEXT_CODE));
        chains.add(new TestChain(
                folder.resolve("node-" + chains.size()), GenesisFile.parse(json.getBytes(StandardCharsets.UTF_8))));
        return chains.get(chains.size() - 1);
    }

    private static BigInteger number(Bytes bytes) {
        return new BigInteger(1, bytes.array());
    }
}
