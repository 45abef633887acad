package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Signed;
import io.galata.protocol.sync.SyncDriver.Peer;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** Controls Byzantine validators that break no rule of the paper's, and go for what it leaves out: sizes, costs and waits. */
final class Saboteur implements Conduct {
    enum Ploy {
        /** Have a block locked on that is as large as a frame, or a proposer, may carry. */
        FILL_A_FRAME,
        /** Change the bytes of a block that no hash covers. */
        FLIP_A_BIT,
        PROPOSE_COSTLY_BLOCKS,
        DRAG_THE_GAS_LIMIT,
        /** Leave honest validators a block behind, answer no request, and lie low after each. */
        STARVE,
        /** Claim a far head, and answer each request as soon as there is a block to answer with. */
        DRIP,
        /** Claim a far head under ever new keys. */
        SWARM,
        /** Claim a far head, and never answer a status again once asked for it. The dead seem to have done the same. */
        VANISH,
        /** Use what the same keys signed on another chain. */
        BORROW
    }

    private static final long FAR = 1L << 40;

    /** Long enough for a peer to be dropped from the list. */
    private static final long LYING_LOW = 3_500;

    private static final int DRIP_POLL = 200;

    /** From this size up, a block's lengths take as many bytes to write as a full frame's do. */
    private static final int TRIAL_PADDING = 1 << 16;

    private final World world;
    private final Dice dice;
    private final List<Node> traitors;
    private final Ploy ploy;
    private final SecondChain secondChain;

    /** What is sent instead of each Proposal, and to whom. */
    private final Map<Signed<?>, Runnable> instead = new HashMap<>();

    private long quietUntil;
    private long aliases;
    private boolean hasFilledAFrame;

    Saboteur(World world, List<Node> traitors, Ploy ploy) {
        this.world = world;
        this.dice = world.dice;
        this.traitors = traitors;
        this.ploy = ploy;
        this.secondChain = new SecondChain(world);
    }

    void takeOver() {
        world.trace.note("setup", () -> "Byzantine: " + traitors + ", who " + ploy);
        OptionalLong target = OptionalLong.of(dice.chance(50) ? HeaderRules.LEAST_GAS_LIMIT : Long.MAX_VALUE);
        for (Node traitor : traitors) {
            world.referee.distrust(traitor.address());
            traitor.conduct = this;
            traitor.targetGasLimit = ploy == Ploy.DRAG_THE_GAS_LIMIT ? target : OptionalLong.empty();
        }
    }

    @Override
    public void multicast(Network network, Node node, Effect.Send send) {
        Message message = send.message();
        borrowFor(node, message, send.again());
        if (message instanceof Proposal proposal && proposal.round() == 0) {
            instead.computeIfAbsent(proposal.signed(), signed -> tamperWith(node, proposal))
                    .run();
        } else if (ploy == Ploy.FLIP_A_BIT && message instanceof RoundChange report && report.block() != null) {
            network.multicast(node, inBytes(new RoundChange(report.signed(), flipped(report.block()))));
        } else if (ploy != Ploy.FLIP_A_BIT || message.type() != MessageType.COMMIT) {
            network.multicast(node, message);
        }
    }

    @Override
    public void send(Network network, Node node, Effect.SendTo send) {
        borrowFor(node, send.message(), send.again());
        Conduct.super.send(network, node, send);
    }

    private void borrowFor(Node node, Message message, boolean again) {
        if (ploy == Ploy.BORROW && !again) {
            secondChain.justifyAProposal(node, message.round());
        }
    }

    @Override
    public long claimedHead(Node node) {
        long head = node.disk.head();
        return switch (ploy) {
            case DRIP -> head == 0 ? 0 : FAR;
            case VANISH -> FAR;
            case STARVE, BORROW -> head > 0 && dice.chance(50) ? head + 1 : head;
            default -> head;
        };
    }

    @Override
    public List<Peer<Node>> statuses(Node node) {
        if (world.clock.now() < quietUntil) {
            return List.of();
        }
        List<Peer<Node>> statuses = new ArrayList<>(Conduct.super.statuses(node));
        if (ploy == Ploy.SWARM && node.equals(traitors.get(0))) {
            statuses.add(new Peer<>(Address.of(Bytes.padded(BigInteger.valueOf(++aliases), Address.SIZE)), node, FAR));
        }
        if (ploy == Ploy.VANISH) {
            // As if each had died with a block that nobody else has.
            world.nodes.stream()
                    .filter(dead -> dead.process == null)
                    .forEach(dead -> statuses.add(new Peer<>(dead.address(), dead, FAR)));
        }
        return statuses;
    }

    @Override
    public void serve(Node node, long first, Consumer<List<IbftBlock>> reply) {
        boolean hasIt = first <= node.disk.head();
        if (ploy == Ploy.STARVE) {
            quietUntil = world.clock.now() + LYING_LOW;
        } else if (ploy == Ploy.VANISH) {
            quietUntil = Long.MAX_VALUE;
        } else if (ploy == Ploy.DRIP && !hasIt) {
            world.clock.after(DRIP_POLL, () -> serve(node, first, reply));
        } else if (ploy == Ploy.BORROW && !hasIt) {
            reply.accept(secondChain.finalisedBlock(node).stream().toList());
        } else if (ploy == Ploy.FLIP_A_BIT && hasIt) {
            byte[] bytes = flipped(node.disk.blocksFrom(first, 1).get(0)).encode();
            reply.accept(List.of(RlpReader.decode(bytes, IbftBlock::readFromPeer)));
        } else if (ploy != Ploy.SWARM) {
            Conduct.super.serve(node, first, reply);
        }
    }

    private Runnable tamperWith(Node node, Proposal proposal) {
        List<Node> audience = justEnoughToLock(node);
        Message sent = switch (ploy) {
            case FILL_A_FRAME -> hasFilledAFrame ? proposal : filled(node);
            case FLIP_A_BIT ->
                dice.chance(50) ? proposal : inBytes(new Proposal(proposal.signed(), flipped(proposal.block()), null));
            case PROPOSE_COSTLY_BLOCKS -> proposalOf(node, Bodies.COSTLY);
            default -> proposal;
        };
        boolean toAll = ploy != Ploy.FILL_A_FRAME && ploy != Ploy.FLIP_A_BIT && ploy != Ploy.STARVE;
        return () -> world.network.send(node, toAll ? world.nodes : audience, sent);
    }

    /** The Byzantine validators, and as many others as make a quorum with them. */
    private List<Node> justEnoughToLock(Node node) {
        List<Node> audience = new ArrayList<>(traitors);
        List<Node> honest = world.nodes.stream().filter(Node::isHonest).toList();
        audience.addAll(dice.some(node.disk.tip().committee().quorum() - traitors.size(), honest));
        return audience;
    }

    /** Hashing so many bytes is slow, so a run has one such block. */
    private Proposal filled(Node node) {
        hasFilledAFrame = true;
        Proposal trial = proposalOf(node, Bodies.padding(TRIAL_PADDING));
        int room = dice.chance(70)
                ? Network.FRAME_BYTES - trial.encode().length
                : HeaderRules.MAX_FRESH_BYTES - trial.block().encode().length;
        world.trace.note(node, () -> "pads its block with " + (TRIAL_PADDING + room) + " bytes");
        // A signature's leading zeros can change the length by a byte or two.
        return proposalOf(node, Bodies.padding(TRIAL_PADDING + room - 8));
    }

    private Proposal proposalOf(Node node, List<Transaction> transactions) {
        ChainTip parent = node.disk.tip();
        IbftBlock block =
                world.blocks.build(Blocks.template(parent, node.wallClock()), node.address(), 0, null, transactions);
        return Dialect.of(parent.committee()).proposal(node.key, block, null);
    }

    private static IbftBlock flipped(IbftBlock block) {
        return new IbftBlock(block.header(), block.transactions(), !block.listsWithdrawals());
    }

    private static Message inBytes(Message message) {
        return MessageDecoder.decode(message.code(), message.encode(), Simulator.MAX_VALIDATORS);
    }
}
