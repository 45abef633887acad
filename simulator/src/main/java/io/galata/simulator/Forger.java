package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.validators.Committee;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the adversary's blocks and certificates, from the Byzantine keys and from what it has overheard. */
final class Forger {
    private static final int MEMORY = 256;

    private final World world;
    private final Dice dice;
    private final List<Signer> keys;
    private final Deque<Message> overheard = new ArrayDeque<>();

    Forger(World world, List<Signer> keys) {
        this.world = world;
        this.dice = world.dice;
        this.keys = keys;
    }

    void overhear(Message message) {
        overheard.addLast(message);
        if (overheard.size() > MEMORY) {
            overheard.removeFirst();
        }
    }

    List<Message> overheard() {
        return List.copyOf(overheard);
    }

    /** A fresh block, justified by the genuine Round-Changes that report the least. */
    Proposal rival(Node node, int round) {
        Committee committee = committee(node);
        Stream<Signed<RoundChangePayload>> genuine = roundChanges(committee, round)
                .sorted(Comparator.comparing(
                        roundChange -> roundChange.payload().certificate() != null));
        List<Signed<RoundChangePayload>> quorum = oneEach(Stream.concat(bare(keys, committee, round), genuine))
                .limit(committee.quorum())
                .toList();
        return Proposal.by(node.key, block(node, round), round == 0 ? null : new RoundChangeCertificate(quorum));
    }

    /** For the node's next turn after the given round, on Round-Changes that no quorum sent. */
    Proposal proposal(Node node, int after) {
        Committee committee = committee(node);
        int round = IntStream.rangeClosed(
                        after + 1, after + committee.validators().size())
                .filter(later -> committee.proposer(later).equals(node.address()))
                .findFirst()
                .orElseThrow();
        return Proposal.by(
                node.key,
                block(node, round),
                new RoundChangeCertificate(
                        bare(falseQuorum(committee.quorum()), committee, round).toList()));
    }

    /** Claims that a block was prepared which no quorum prepared: one that was proposed, or one of its own. */
    RoundChange roundChange(Node node, int round) {
        Committee committee = committee(node);
        Proposal proposal = heard(Proposal.class, committee, round - 1)
                .findFirst()
                .filter(genuine -> dice.chance(50))
                .orElseGet(() -> Proposal.by(node.key, block(node, round - 1), null));
        List<Signed<PreparePayload>> prepares = falseQuorum(committee.quorum() - 1).stream()
                .map(key -> Prepare.by(key, proposal.block()).signed())
                .toList();
        PreparedBlock prepared =
                new PreparedBlock(new PreparedCertificate(proposal.signed(), prepares), proposal.block());
        return RoundChange.by(node.key, committee.height(), round, prepared);
    }

    /** The message with every other signature that fits its certificate, and at times some of them twice. */
    Message padded(Node node, Message message) {
        Committee committee = committee(node);
        if (message instanceof Proposal proposal && proposal.certificate() != null) {
            return new Proposal(
                    proposal.signed(),
                    proposal.block(),
                    new RoundChangeCertificate(
                            pad(proposal.certificate().roundChanges(), roundChanges(committee, message.round()))));
        }
        if (message instanceof RoundChange roundChange) {
            PreparedCertificate certificate = roundChange.signed().payload().certificate();
            IbftBlock block = roundChange.block();
            if (certificate != null && block != null) {
                Stream<Signed<PreparePayload>> more = heard(Prepare.class, committee, certificate.round())
                        .map(Prepare::signed)
                        .filter(prepare -> prepare.payload().digest().equals(certificate.digest()));
                PreparedCertificate padded =
                        new PreparedCertificate(certificate.proposal(), pad(certificate.prepares(), more));
                return RoundChange.by(node.key, message.height(), message.round(), new PreparedBlock(padded, block));
            }
        }
        return message;
    }

    /** A child of the node's head that no quorum sealed. Some seals are mirrored, so that repeats differ. */
    IbftBlock finalisedBlock(Node node) {
        IbftBlock block = block(node, 0);
        return block.sealedBy(falseQuorum(committee(node).quorum()).stream()
                .map(key -> key.sign(block.digest()))
                .map(seal -> dice.chance(30) ? Keys.mirrored(seal) : seal)
                .toList());
    }

    /** Mostly a valid block, with a vote that no honest validator shares. */
    private IbftBlock block(Node node, int round) {
        ChainTip parent = node.disk.tip();
        Vote vote = new Vote(Keys.outsider(0).address(), true);
        Address someone = dice.oneOf(parent.tally().validators().members());
        return switch (dice.between(0, 9)) {
            case 0 -> world.blocks.buildInvalid(parent, node.address(), round, node.wallClock());
            case 1 -> world.blocks.build(parent, someone, round, vote, node.wallClock());
            case 2 ->
                world.blocks.build(
                        parent, node.address(), round, null, node.wallClock().plusSeconds(1_000_000));
            default -> world.blocks.build(parent, node.address(), round, vote, node.wallClock());
        };
    }

    /** The Byzantine keys: alone, or made up to the count by repeats, or by outsiders. */
    private List<Signer> falseQuorum(int count) {
        int way = dice.between(0, 2);
        return way == 0
                ? keys
                : IntStream.range(0, count)
                        .mapToObj(i -> way == 1 || i < keys.size() ? keys.get(i % keys.size()) : Keys.outsider(i))
                        .toList();
    }

    private <P extends Payload> List<Signed<P>> pad(List<Signed<P>> needed, Stream<Signed<P>> more) {
        List<Signed<P>> padded =
                new ArrayList<>(oneEach(Stream.concat(needed.stream(), more)).toList());
        if (dice.chance(30)) {
            padded.addAll(dice.some(dice.between(1, 3), needed));
        }
        return padded;
    }

    private Stream<Signed<RoundChangePayload>> roundChanges(Committee committee, int round) {
        return heard(RoundChange.class, committee, round).map(RoundChange::signed);
    }

    private <M extends Message> Stream<M> heard(Class<M> type, Committee committee, int round) {
        return overheard.stream()
                .filter(message -> message.height() == committee.height() && message.round() == round)
                .filter(type::isInstance)
                .map(type::cast);
    }

    private static Stream<Signed<RoundChangePayload>> bare(List<Signer> signers, Committee committee, int round) {
        return signers.stream()
                .map(key -> RoundChange.by(key, committee.height(), round, null).signed());
    }

    private static <P extends Payload> Stream<Signed<P>> oneEach(Stream<Signed<P>> messages) {
        Map<Address, Signed<P>> firsts = new LinkedHashMap<>();
        messages.forEachOrdered(message -> firsts.putIfAbsent(message.signer(), message));
        return firsts.values().stream();
    }

    private static Committee committee(Node node) {
        return node.disk.tip().committee();
    }
}
