package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Random;

/** A small Proposal with one transaction that would run for minutes or years. */
enum CostlyProposal implements Behaviour {
    /** Three operands of 48 KiB, which only Osaka forbids. */
    MODEXP {
        @Override
        Transaction transaction(Random random) {
            int size = 48 << 10;
            byte[] input = new byte[3 * 32 + 3 * size];
            random.nextBytes(input);
            for (int word = 0; word < 3; word++) {
                System.arraycopy(Bytes.padded(BigInteger.valueOf(size), 32), 0, input, 32 * word, 32);
            }
            return Forgery.transaction(random, precompile(5), GAS, input);
        }
    },

    /** The most rounds that the input can name. */
    BLAKE2F {
        @Override
        Transaction transaction(Random random) {
            return Forgery.transaction(
                    random,
                    precompile(9),
                    GAS,
                    ByteBuffer.allocate(213).putInt(-1).array());
        }
    },

    /** JUMPDEST, PUSH1 0, JUMP. */
    LOOP {
        @Override
        Transaction transaction(Random random) {
            return Forgery.transaction(
                    random, null, GAS, Bytes.fromHex("5b600056").array());
        }
    };

    private static final long GAS = Terms.GAS_LIMIT / 2;

    abstract Transaction transaction(Random random);

    /** It took place if every node says that it refused the call for its price, or was still at it when the round ended. */
    @Override
    public boolean attempt(Stage stage) {
        Transaction costly = transaction(stage.random);
        IbftBlock block = Forgery.withUnexecuted(stage.chain.build(), costly);
        stage.peer.send(stage.proposalOf(block), Terms.REAL);
        assertThat(stage.awaitBlock(block.number()).hash()).isNotEqualTo(block.hash());
        return Terms.REAL.stream()
                .allMatch(node -> stage.nodes.log(node).stream()
                        .anyMatch(line -> line.contains("Abandoned the check of " + block)
                                || line.contains(costly.hash() + " is rejected: a precompile call")));
    }

    private static Address precompile(int number) {
        return Address.fromHex("%040x".formatted(number));
    }
}
