package io.galata.node;

import static io.galata.node.Chains.ACCOUNTS;
import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.node.cli.Cli;
import io.galata.node.client.RpcClient;
import io.galata.node.runtime.Node;
import io.galata.node.setup.KeyFile;
import io.galata.protocol.Validators;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.validators.Profile;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Running networks whose rules change at a block. */
@Tag("slow")
class TransitionsTest {
    private final Validators validators = new Validators(3);

    @TempDir
    private Path folder;

    /** One chain on demand that starts classic, turns compact at block 3 and aggregates signatures from block 5. */
    @Test
    void itRunsIsSyncedTakesInAValidatorRestartsAndVerifies() throws IOException {
        Path genesis = Files.writeString(
                folder.resolve("genesis.json"),
                validators.genesisJson(
                        """
                "chainId": 1337, "londonBlock": 0, "shanghaiTime": 0, "zeroBaseFee": true,
                "ibft2": {"blockperiodmilliseconds": 0, "emptyblockperiodseconds": 1800, "requesttimeoutseconds": 8},
                "transitions": {"ibft2": [{"block": 3, "profile": "compact"}, {"block": 5, "fairproposer": true, %s}]}
                """.formatted(validators.keysFor(Profile.AGGREGATE)),
                        List.of(ACCOUNTS.get(0).address())));
        try (TestDevnet network =
                new TestDevnet(folder.resolve("devnet"), OptionalInt.empty(), Optional.of(genesis), keyFiles())) {
            transactionsThatCannotRunMakeNoBlock(network);
            Chains.growTo(network.rpc(0), 6);
            assertThat(kindOf(network.rpc(0).block(2))).isEqualTo(ProofKind.SEALS);
            assertThat(kindOf(network.rpc(0).block(3))).isNotEqualTo(ProofKind.SEALS);

            aCandidateIsVotedInWithItsKey(network);

            network.restart();
            Chains.growTo(network.rpc(1), Chains.awaitHead(network.rpc(1), 0) + 5);
            Chains.assertSameChain(network.all());
        }
        Cli.run("verify", "--genesis", genesis, "--data", folder.resolve("devnet/node-0"))
                .succeeded();
    }

    /** A standard node misses the edit, stops before the transition, and has to say that its late edit is meant. */
    @ParameterizedTest
    @EnumSource(names = {"COMPACT", "AGGREGATE"})
    void aRunningNetworkTakesTheSecondRevision(Profile profile) throws IOException {
        String config = """
                "chainId": 1337, "londonBlock": 0, "zeroBaseFee": true,
                "ibft2": {"blockperiodmilliseconds": 0, "emptyblockperiodseconds": 1800, "requesttimeoutseconds": 8, %s}
                """.formatted(validators.keysFor(profile));
        Path before = Files.writeString(folder.resolve("before.json"), validators.genesisJson(config, List.of()));
        try (TestDevnet network =
                new TestDevnet(folder.resolve("devnet"), OptionalInt.empty(), Optional.of(before), keyFiles())) {
            long start = Chains.growTo(network.rpc(0), 2) + 5;
            String transition = ", \"transitions\": {\"ibft2\": [{\"block\": %d, \"compactrevision\": 2}]}";
            Path after = Files.writeString(
                    network.devnet().folder().genesis(),
                    validators.genesisJson(config + transition.formatted(start), List.of()));
            network.restart();
            Chains.growTo(network.rpc(0), start + 3);
            Chains.assertSameChain(network.all());

            Path late = folder.resolve("late");
            try (Node node = network.join(3, late, Map.of("genesis", before.toString()))) {
                eventually().until(() -> node.backend().chain().tip().number() == start - 1);
            }
            Cli.run(
                            "node",
                            "--genesis",
                            after,
                            "--data",
                            late,
                            "--rpc-port",
                            network.devnet().ports(3).rpc())
                    .refused("revision of block " + start, "--change-profile");
            try (Node node = network.join(3, late, Map.of("change-profile", true))) {
                Chains.awaitHead(network.rpc(3), start + 3);
                Chains.assertSameChain(List.of(network.rpc(0), network.rpc(3)));
                assertThat(node.backend().chain().tip().committee().chain()).isNotNull();
                assertThat(node.backend().chain().tip().committee().profile()).isEqualTo(profile);
            }
            Cli.run(
                            "node",
                            "--genesis",
                            before,
                            "--data",
                            late,
                            "--rpc-port",
                            network.devnet().ports(3).rpc(),
                            "--change-profile")
                    .refused("changes the rules for blocks that exist");
        }
    }

    private List<Path> keyFiles() throws IOException {
        List<Path> keys = new ArrayList<>();
        for (PrivateKey key : validators.keys()) {
            keys.add(Files.writeString(folder.resolve(key.address() + ".key"), Hex.encode(key.secret())));
        }
        return keys;
    }

    private static void transactionsThatCannotRunMakeNoBlock(TestDevnet network) throws IOException {
        Chains.awaitHead(network.rpc(0), 1);
        BigInteger most = BigInteger.TEN.pow(24).subtract(BigInteger.ONE);
        List<Transaction> spendings = LongStream.of(0, 1, 5)
                .mapToObj(nonce -> TransactionBody.legacy(
                                null, nonce, BigInteger.ZERO, 21_000, Address.ZERO, most, Bytes.EMPTY)
                        .sign(ACCOUNTS.get(0)))
                .toList();

        Chains.send(network.rpc(0), spendings);

        for (RpcClient node : network.all()) {
            Chains.awaitReceipt(node, spendings.get(0));
            eventually()
                    .until(() -> node.call(
                                    "eth_getTransactionByHash",
                                    spendings.get(1).hash().toString())
                            .isNull());
        }
        assertThat(network.all()).allSatisfy(node -> assertThat(node.head()).hasValue(2));
    }

    private void aCandidateIsVotedInWithItsKey(TestDevnet network) throws IOException {
        Path file = folder.resolve("candidate.key");
        PrivateKey candidate = KeyFile.create(file);
        String address = candidate.address().toString();
        try (Node node = network.join(3, folder.resolve("candidate"), Map.of("key", file.toString()))) {
            Chains.assertSameChain(List.of(network.rpc(0), network.rpc(3)));
            assertThatThrownBy(() -> network.rpc(0).call("ibft_proposeValidatorVote", address, true))
                    .hasMessageContaining("BLS key");

            for (int voter = 0; voter < 2; voter++) {
                network.rpc(voter)
                        .call(
                                "ibft_proposeValidatorVote",
                                address,
                                true,
                                true,
                                BlsKey.of(candidate).bytes().toString());
            }

            eventually()
                    .until(() ->
                            node.backend().chain().tip().tally().validators().contains(candidate.address()));
            assertThat(node.backend().chain().tip().committee().profile()).isEqualTo(Profile.AGGREGATE);
            Chains.growToProposalBy(network.rpc(0), candidate.address());
        }
    }

    private static ProofKind kindOf(JsonNode block) {
        return ExtraData.decode(Bytes.fromHex(block.get("extraData").asText())).kind();
    }
}
