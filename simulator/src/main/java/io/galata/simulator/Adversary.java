package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Signed;
import io.galata.simulator.Mutator.Mutant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Controls all the Byzantine validators, before GST and after. Each runs the production code, so it knows what an honest
 * one would say; the adversary decides what is said instead. It overhears every message in the network.
 */
final class Adversary implements Conduct {
    private enum Trick {
        /** Propose one block to some and another to the rest, and back both. */
        EQUIVOCATE,
        WITHHOLD,
        SEND_SELECTIVELY,
        REPLAY,
        /** Send certificates, proofs and bytes that must be refused. */
        FORGE,
        /** Put more signatures into a certificate than it needs. */
        PAD,
        /** Call for rounds that nobody has reached. */
        RUSH,
        LIE_ABOUT_HEIGHT,
        /** Run two nodes with one key. */
        TWINS,
        /** Claim to have accepted another block in round 0. */
        BEAR_FALSE_WITNESS,
        /** Give a Round-Change to the round's proposer alone. */
        WHISPER,
        /** Pass signatures off as those of another round or kind. */
        RELABEL,
        SPOIL_SHARES,
        /** Propose out of turn, and demand blocks. */
        PUSH_IN,
        /** Change any one field of a message or block. */
        MUTATE
    }

    private final World world;
    private final Dice dice;
    private final List<Node> traitors;
    private final Forger forger;
    private final Mutator mutator;
    private final Set<Trick> tricks = EnumSet.noneOf(Trick.class);
    private final int withheldPercent;
    private final long exaggeration;

    Adversary(World world, List<Node> traitors) {
        this.world = world;
        this.dice = world.dice;
        this.traitors = traitors;
        this.forger = new Forger(world, traitors.stream().map(node -> node.key).toList());
        tricks.addAll(dice.some(dice.between(1, 4), List.copyOf(EnumSet.range(Trick.EQUIVOCATE, Trick.TWINS))));
        if (world.setup.isVaried()) {
            tricks.addAll(
                    dice.some(dice.between(0, 3), List.copyOf(EnumSet.range(Trick.BEAR_FALSE_WITNESS, Trick.PUSH_IN))));
        }
        if (dice.chance(50)) {
            tricks.add(Trick.MUTATE);
        }
        this.mutator = new Mutator(
                dice,
                Stream.concat(traitors.stream().map(node -> node.key), Stream.of(Keys.outsider(0)))
                        .toList());
        this.withheldPercent = tricks.contains(Trick.WITHHOLD) ? dice.between(20, 100) : 0;
        this.exaggeration = tricks.contains(Trick.LIE_ABOUT_HEIGHT) ? dice.oneOf(List.of(-1L, 1L, 2L, 1L << 60)) : 0;
    }

    void takeOver() {
        world.trace.note("setup", () -> "Byzantine: " + traitors + ", with " + tricks);
        world.network.tap(forger::overhear);
        if (tricks.contains(Trick.MUTATE)) {
            world.network.tap(mutator::remember);
        }
        for (Node traitor : traitors) {
            world.referee.distrust(traitor.address());
            traitor.conduct = this;
            if (tricks.contains(Trick.TWINS)) {
                addTwinOf(traitor);
            }
        }
        scheduleMeddling();
    }

    @Override
    public void multicast(Network network, Node node, Effect.Send send) {
        if (dice.chance(withheldPercent)) {
            return;
        }
        Message message = send.message();
        List<Node> audience = plays(Trick.SEND_SELECTIVELY) ? someNodes() : world.nodes;
        if (send.again()) {
            network.send(node, audience, message);
        } else if (mutates(mutatedPercent(message.type()))) {
            sayMutated(node, audience, message);
            if (dice.chance(50)) {
                network.send(node, audience, message);
            }
        } else if (message instanceof Prepare prepare && prepare.share() != null && plays(Trick.SPOIL_SHARES)) {
            say(node, audience, "spoils its share of", forger.withBadShare(node, prepare));
        } else if (message instanceof Proposal proposal) {
            propose(node, audience, proposal);
        } else if (message.type() == MessageType.ROUND_CHANGE) {
            changeRound(node, audience, message);
        } else {
            network.send(node, audience, message);
        }
    }

    /** A Byzantine validator need not keep to the addressee, so honest ones also get what was not meant for them. */
    @Override
    public void send(Network network, Node node, Effect.SendTo send) {
        multicast(network, node, new Effect.Send(send.message(), send.again()));
    }

    private void propose(Node node, List<Node> audience, Proposal proposal) {
        if (plays(Trick.EQUIVOCATE)) {
            equivocate(node, proposal);
        } else if (plays(Trick.PAD)) {
            sayInBytes(node, audience, "pads", forger.padded(node, proposal));
        } else {
            world.network.send(node, audience, proposal);
        }
    }

    private void changeRound(Node node, List<Node> audience, Message roundChange) {
        int round = roundChange.round();
        if (plays(Trick.WHISPER)) {
            Address proposer = node.disk.tip().committee().proposer(round);
            say(
                    node,
                    world.nodes.stream()
                            .filter(other -> other.address().equals(proposer))
                            .toList(),
                    "whispers",
                    roundChange);
        } else if (plays(Trick.BEAR_FALSE_WITNESS)) {
            sayInBytes(node, audience, "bears false witness:", forger.falseWitness(node, round));
        } else if (plays(Trick.RELABEL)) {
            sayInBytes(node, audience, "relabels", forger.relabelled(node, round));
        } else if (plays(Trick.EQUIVOCATE)) {
            say(node, someNodes(), "denies having prepared:", dialect(node).roundChange(node.key, round, null, null));
            world.network.send(node, audience, roundChange);
        } else if (plays(Trick.FORGE)) {
            sayInBytes(node, audience, "forges", forger.roundChange(node, round));
        } else if (plays(Trick.PAD)) {
            sayInBytes(node, audience, "pads", forger.padded(node, roundChange));
        } else {
            world.network.send(node, audience, roundChange);
        }
    }

    @Override
    public long claimedHead(Node node) {
        return Math.max(0, node.disk.head() + exaggeration);
    }

    @Override
    public Optional<List<IbftBlock>> serve(Node node, long first) {
        if (dice.chance(withheldPercent)) {
            return Optional.empty();
        }
        if (first == node.disk.head() + 1 && dice.chance(30)) {
            IbftBlock forged = forger.finalisedBlock(node);
            world.trace.note(node, () -> "serves the forged " + Trace.describe(forged));
            return Optional.of(List.of(forged));
        }
        if (first <= node.disk.head() && plays(Trick.RELABEL)) {
            world.trace.note(node, () -> "serves block " + first + " relabelled");
            return Optional.of(
                    List.of(forger.relabelled(node.disk.blocksFrom(first, 1).get(0))));
        }
        if (first <= node.disk.head() && mutates(30)) {
            return Optional.of(mutated(node, node.disk.blocksFrom(first, 1).get(0)));
        }
        return Conduct.super.serve(node, first);
    }

    /** Each twin has a part of the network to itself. */
    private void addTwinOf(Node traitor) {
        Node twin = world.addNode(world.nodes.indexOf(traitor));
        twin.conduct = this;
        List<Node> twinsSide = someNodes();
        world.trace.note(twin, () -> "speaks to " + twinsSide + ", and " + traitor + " to the rest");
        world.network.cut((from, to, message) -> message != null
                && (from.equals(twin) ? !twinsSide.contains(to) : from.equals(traitor) && twinsSide.contains(to)));
    }

    private void equivocate(Node node, Proposal proposal) {
        List<Node> side = someNodes();
        back(node, side, proposal);
        back(
                node,
                world.nodes.stream().filter(other -> !side.contains(other)).toList(),
                forger.rival(node, proposal.round()));
    }

    private void back(Node proposer, List<Node> audience, Proposal proposal) {
        say(proposer, audience, "has all the Byzantine validators back", proposal);
        for (Node traitor : traitors) {
            world.network.send(traitor, audience, dialect(proposer).prepare(traitor.key, proposal.block()));
            world.network.send(traitor, audience, dialect(proposer).commit(traitor.key, proposal.block()));
        }
    }

    private void scheduleMeddling() {
        world.clock.after(dice.between(1, 3_000), () -> {
            Node node = dice.oneOf(traitors);
            node.runner().ifPresent(runner -> meddle(node, runner.height(), runner.round()));
            scheduleMeddling();
        });
    }

    /** What the adversary says unprompted. */
    private void meddle(Node node, long height, int round) {
        if (plays(Trick.REPLAY)) {
            dice.some(5, forger.overheard()).forEach(old -> say(node, someNodes(), "replays", old));
        }
        if (plays(Trick.RUSH)) {
            int far = Math.min(round + dice.oneOf(List.of(1, 1, 2, 5, Payload.MAX_ROUND)), Payload.MAX_ROUND);
            List<Node> audience = someNodes();
            traitors.forEach(traitor ->
                    say(traitor, audience, "rushes to", dialect(node).roundChange(traitor.key, far, null, null)));
        }
        if (plays(Trick.PUSH_IN)) {
            Message demand = new Demand(Signed.by(
                    node.key, new DemandPayload(dialect(node).wire().carrying(MessageType.DEMAND), height, 0, true)));
            say(node, someNodes(), "pushes in with", dice.chance(50) ? demand : forger.outOfTurn(node));
        }
        if (mutates(30)) {
            sayMutated(node, dice.chance(50) ? world.nodes : someNodes(), borrowed(node, round));
        }
        if (plays(Trick.FORGE)) {
            if (dice.chance(70)) {
                sayInBytes(node, someNodes(), "forges", forger.proposal(node, round));
            } else {
                garble(node);
            }
        }
    }

    private void sayMutated(Node node, List<Node> audience, Message message) {
        Mutant<Message> mutant = mutator.mutate(forger.withGrounds(message));
        world.trace.note(
                node,
                () -> "mutates " + Trace.describe(message) + ", with "
                        + mutant.change().get());
        long delay = 0;
        for (Message received : world.referee.examine(node.disk.tip().committee(), mutant.value(), mutant.change())) {
            // An inbox takes a message from its signer alone.
            for (Node traitor : traitors) {
                if (traitor.address().equals(received.sender())) {
                    world.clock.after(delay, () -> say(traitor, audience, "says", received));
                }
            }
            delay += world.setup.mostLatency();
        }
    }

    private List<IbftBlock> mutated(Node node, IbftBlock block) {
        mutator.remember(block);
        Mutant<IbftBlock> mutant = mutator.mutate(IbftBlock.class, block);
        world.trace.note(
                node,
                () -> "serves " + Trace.describe(block) + " with "
                        + mutant.change().get());
        try {
            return List.of(RlpReader.decode(mutant.value().encode(), IbftBlock::readFromPeer));
        } catch (IllegalArgumentException doesNotDecode) {
            return List.of();
        }
    }

    /** What another said lately, in the node's own name, or a Proposal for a round in which it has its turn. */
    private Message borrowed(Node node, int round) {
        List<Message> overheard = forger.overheard();
        if (overheard.isEmpty() || dice.chance(30)) {
            return forger.rival(node, forger.turnAfter(node, round - 1));
        }
        int latest = dice.chance(80) ? Math.min(overheard.size(), 3 * world.nodes.size()) : overheard.size();
        return mutator.signedBy(node.key, overheard.get(overheard.size() - dice.between(1, latest)));
    }

    private void garble(Node node) {
        for (Message message : dice.some(1, forger.overheard())) {
            byte[] bytes = message.encode();
            bytes[dice.between(0, bytes.length - 1)] ^= (byte) dice.between(1, 255);
            decode(node, message.code(), bytes).ifPresent(garbled -> say(node, world.nodes, "garbles", garbled));
        }
    }

    private void sayInBytes(Node node, List<Node> audience, String how, Message message) {
        decode(node, message.code(), message.encode()).ifPresent(decoded -> say(node, audience, how, decoded));
    }

    /** As a node's inbox does, which also takes a message from its signer alone. */
    private Optional<Message> decode(Node node, int code, byte[] bytes) {
        try {
            int maxSigners = node.disk.tip().tally().validators().size() + 1;
            return Optional.of(MessageDecoder.decode(code, bytes, maxSigners))
                    .filter(message -> message.sender().equals(node.address()));
        } catch (IllegalArgumentException refused) {
            world.trace.note(node, () -> "sends a message " + code + " that does not decode: " + refused.getMessage());
            return Optional.empty();
        }
    }

    private void say(Node node, List<Node> audience, String how, Message message) {
        world.trace.note(node, () -> how + " " + Trace.describe(message) + ", to " + audience);
        world.network.send(node, audience, message);
        forger.supply(node, message)
                .flatMap(supply -> decode(node, supply.code(), supply.encode()))
                .ifPresent(supply -> world.clock.after(
                        world.setup.mostLatency(), () -> say(node, audience, "backs it with", supply)));
    }

    private static Dialect dialect(Node node) {
        return Dialect.of(node.disk.tip().committee());
    }

    private boolean plays(Trick trick) {
        return tricks.contains(trick) && dice.chance(70);
    }

    private static int mutatedPercent(MessageType type) {
        return switch (type) {
            case PROPOSAL -> 60;
            case ROUND_CHANGE -> 30;
            case PREPARE, COMMIT, FETCH, SUPPLY, DEMAND -> 10;
        };
    }

    private boolean mutates(int percent) {
        return tricks.contains(Trick.MUTATE) && dice.chance(percent);
    }

    private List<Node> someNodes() {
        return world.nodes.stream().filter(node -> dice.chance(50)).toList();
    }
}
