package io.galata.simulator;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.validators.Committee;
import io.galata.simulator.Violation.Property;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A staging copy of the network: the same keys and blocks, and another chain id. Whatever a Byzantine validator wants
 * signed there has been. It is drawn on only where signatures name the chain, as no other format claims to withstand it.
 */
final class SecondChain {
    private final World world;
    private final Set<Hash> unjustified = new HashSet<>();
    private final Set<Long> heightsTried = new HashSet<>();

    SecondChain(World world) {
        this.world = world;
        world.network.tap(this::overhear);
    }

    /** Once in a height, proposes in the node's next turn on the Round-Changes of the other chain. */
    void justifyAProposal(Node node, int after) {
        ChainTip parent = node.disk.tip();
        Committee committee = parent.committee();
        if (!parent.nextConsensus().namesChain()
                || !committee.proposers().contains(node.address())
                || !heightsTried.add(committee.height())) {
            return;
        }
        int round = IntStream.iterate(after + 1, later -> later + 1)
                .filter(later -> committee.proposer(later).equals(node.address()))
                .findFirst()
                .orElseThrow();
        Dialect there = dialectThere(parent);
        RoundChangeCertificate borrowed = new RoundChangeCertificate(quorumOf(committee)
                .map(key -> there.roundChange(key, round, null, null).signed())
                .toList());
        IbftBlock block = world.blocks.build(parent, node.address(), round, null, node.wallClock());
        Proposal proposal = Dialect.of(committee).proposal(node.key, block, borrowed);
        Supply supply = new Supply(Signed.by(
                node.key, new SupplyPayload(proposal.wire(), proposal.height(), round, borrowed.roundChanges())));
        unjustified.add(block.hash());
        world.trace.note(node, () -> "borrows another chain's Round-Changes for " + Trace.describe(proposal));
        world.network.multicast(node, proposal);
        world.clock.after(world.setup.mostLatency(), () -> world.network.multicast(node, supply));
    }

    /** The next block there, with its proof. */
    Optional<IbftBlock> finalisedBlock(Node node) {
        ChainTip parent = node.disk.tip();
        if (!parent.nextConsensus().namesChain()) {
            return Optional.empty();
        }
        Dialect there = dialectThere(parent);
        IbftBlock block = world.blocks.build(parent, parent.committee().proposer(0), 0, null, node.wallClock());
        return Optional.of(there.sealed(
                block,
                quorumOf(parent.committee())
                        .map(key -> there.commit(key, block))
                        .toList()));
    }

    private void overhear(Message message) {
        if (message instanceof Prepare prepare
                && unjustified.contains(prepare.signed().payload().digest())) {
            throw new Violation(
                    Property.HONESTY,
                    Keys.nameOf(prepare.sender()) + " sent " + Trace.describe(prepare)
                            + " on another chain's Round-Changes");
        }
    }

    private Stream<Signer> quorumOf(Committee committee) {
        return world.nodes.stream()
                .map(node -> node.key)
                .filter(key -> committee.validators().contains(key.address()))
                .limit(committee.quorum());
    }

    private static Dialect dialectThere(ChainTip tip) {
        ChainConfig here = tip.config();
        ChainConfig there = new ChainConfig(
                here.chainId().add(BigInteger.ONE),
                here.forks(),
                here.zeroBaseFee(),
                here.firstBaseFee(),
                here.contractSizeLimit(),
                here.stackLimit(),
                here.systemCalls(),
                here.epochLength(),
                here.requestTimeout(),
                here.settings(),
                here.consensus(),
                here.transitions());
        return Dialect.of(new ChainTip(there, tip.header(), tip.tally(), tip.builders(), tip.gasAnchor()).committee());
    }
}
