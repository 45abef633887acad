package io.galata.node.byzantine;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Resources;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;

/** One network of three real nodes and the mock, and the steps that behaviours are written in. */
final class Stage implements AutoCloseable {
    private static final int ATTEMPTS = 6;

    final RealNodes nodes;
    final MockChain chain;
    final MockPeer peer;
    final Audit audit;
    final Random random;

    private final Resources resources = new Resources();

    /** The real nodes are yet to be started. */
    Stage(Path folder, Terms terms, Random random) throws IOException {
        this.random = random;
        Genesis genesis = UserFiles.readGenesis(Files.writeString(folder.resolve("genesis.json"), terms.genesisJson()));
        chain = resources.add(new MockChain(folder.resolve("mock"), genesis));
        nodes = resources.add(new RealNodes(folder, resources.add(PortRange.claim())));
        peer = resources.add(new MockPeer(chain, nodes, genesis.block().hash()));
        audit = new Audit(nodes);
    }

    /** Attempts the behaviour in turn after turn of the mock's, until it has taken place. */
    void play(Behaviour behaviour) throws IOException {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            reachMocksTurn();
            if (behaviour.attempt(this)) {
                return;
            }
        }
        throw new AssertionError("It did not take place in " + ATTEMPTS + " attempts");
    }

    /** A new chain makes its first block unasked, so that turn is of no use. */
    void reachMocksTurn() throws IOException {
        while (height() == 1 || !isMocksTurn()) {
            finaliseTransfer();
        }
        peer.forgetUpTo(height() - 1);
    }

    /** A client's transaction gets a receipt. The mock does not help, even in its turn. */
    void finaliseTransfer() throws IOException {
        // Straight to the node that will propose, which would otherwise start with an empty block.
        Address proposer = chain.tip().committee().proposer(isMocksTurn() ? 1 : 0);
        RpcClient client = nodes.rpc(Terms.VALIDATORS.set().members().indexOf(proposer));
        Transaction transfer = Forgery.ballast(random, 0);
        Chains.send(client, List.of(transfer));
        Callable<JsonNode> receipt =
                () -> client.call("eth_getTransactionReceipt", transfer.hash().toString());
        nodes.await("a transfer has a receipt", () -> receipt.call().isObject());
        awaitBlock(Chains.awaitHead(client, 0));
    }

    /** Waits until all three have the block, and takes the mock's chain there too. */
    IbftBlock awaitBlock(long number) {
        nodes.await("all have block " + number, () -> nodes.allHave(number));
        nodes.await("the mock has block " + number, () -> {
            if (height() <= number) {
                peer.fetch(Terms.REAL.get((int) (number % Terms.REAL.size())), height())
                        .exceptionally(busy -> List.of())
                        .join()
                        .forEach(chain::append);
            }
            return height() > number;
        });
        return chain.block(number);
    }

    /** The height that is being decided, as far as the mock has followed. */
    long height() {
        return chain.tip().number() + 1;
    }

    Dialect dialect() {
        return Dialect.of(chain.tip().committee());
    }

    Proposal proposalOf(IbftBlock block) {
        return dialect().proposal(Terms.MOCK_KEY, block, null);
    }

    /** Draws one real node to stand apart from the other two. */
    Split split() {
        int one = Terms.REAL.get(random.nextInt(Terms.REAL.size()));
        return new Split(one, Terms.REAL.stream().filter(node -> node != one).toList());
    }

    /** Waits until the condition holds or round 0 is over, and says whether it holds. */
    boolean inRoundZero(String what, BooleanSupplier condition) {
        long height = height();
        nodes.await(
                what + ", or round 0 ends",
                () -> condition.getAsBoolean()
                        || peer.heard(RoundChange.class, height, 1).size() == Terms.REAL.size()
                        || nodes.allHave(height));
        return condition.getAsBoolean();
    }

    @Override
    public void close() {
        resources.close();
    }

    private boolean isMocksTurn() {
        return chain.tip().committee().proposer(0).equals(Terms.MOCK_KEY.address());
    }

    record Split(int one, List<Integer> two) {}
}
