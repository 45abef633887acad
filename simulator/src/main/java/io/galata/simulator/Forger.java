package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.header.Vote;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.validators.Committee;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the adversary's blocks and certificates, from the Byzantine keys and from what it has overheard. */
final class Forger {
    private static final int MEMORY = 256;

    private final World world;
    private final Dice dice;
    private final List<Signer> keys;
    private final Deque<Message> overheard = new ArrayDeque<>();
    private final Map<Signed<?>, RoundChangeCertificate> named = new HashMap<>();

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
                        roundChange -> roundChange.payload().certificate() != null
                                || roundChange.payload().accepted() != null));
        List<Signed<RoundChangePayload>> quorum = oneEach(Stream.concat(bare(keys, committee, round), genuine))
                .limit(committee.quorum())
                .toList();
        return propose(node, block(node, round), round == 0 ? null : new RoundChangeCertificate(quorum));
    }

    /** For the node's next turn after the given round, on Round-Changes that no quorum sent. */
    Proposal proposal(Node node, int after) {
        Committee committee = committee(node);
        int round = turnAfter(node, after);
        return propose(
                node,
                block(node, round),
                new RoundChangeCertificate(
                        bare(falseQuorum(committee.quorum()), committee, round).toList()));
    }

    /** The next round that is the node's, or just the next if it sits out. */
    int turnAfter(Node node, int round) {
        Committee committee = committee(node);
        return IntStream.rangeClosed(round + 1, round + committee.validators().size())
                .filter(later -> committee.proposer(later).equals(node.address()))
                .findFirst()
                .orElse(round + 1);
    }

    /** Claims that a block was prepared which no quorum prepared: one that was proposed, or one of its own. */
    RoundChange roundChange(Node node, int round) {
        Committee committee = committee(node);
        Proposal proposal = heard(Proposal.class, committee, round - 1)
                .findFirst()
                .filter(genuine -> dice.chance(50))
                .orElseGet(() -> propose(node, block(node, round - 1), null));
        Dialect dialect = Dialect.of(committee);
        List<Prepare> prepares = falseQuorum(committee.quorum() - 1).stream()
                .filter(key ->
                        committee.keys().isEmpty() || committee.validators().contains(key.address()))
                .map(key -> dialect.prepare(key, proposal.block()))
                .toList();
        PreparedCertificate certificate = dialect.certificate(proposal.block(), proposal, prepares);
        if (certificate instanceof PreparedCertificate.Aggregate aggregate && dice.chance(70)) {
            certificate = new PreparedCertificate.Aggregate(
                    aggregate.round(),
                    aggregate.digest(),
                    bitmapOfQuorum(committee, aggregate.round()),
                    aggregate.signature());
        }
        return dialect.roundChange(node.key, round, new PreparedBlock(certificate, proposal.block()), null);
    }

    /** Against improvement 2: claims to have accepted some block in round 0, which it may have made up. */
    RoundChange falseWitness(Node node, int round) {
        Committee committee = committee(node);
        List<IbftBlock> blocks = Stream.concat(
                        heard(Proposal.class, committee, 0).map(Proposal::block), Stream.of(block(node, 0)))
                .toList();
        return Dialect.of(committee).roundChange(node.key, round, null, dice.oneOf(blocks));
    }

    /** Against improvement 10: passes a genuine certificate off as one of the round just left, so that it outranks all. */
    RoundChange relabelled(Node node, int round) {
        Committee committee = committee(node);
        return IntStream.range(1, Math.min(round, 8) + 1)
                .boxed()
                .flatMap(earlier -> heard(RoundChange.class, committee, earlier))
                .flatMap(genuine -> relabel(genuine, round - 1).stream())
                .findFirst()
                .map(prepared -> Dialect.of(committee).roundChange(node.key, round, prepared, null))
                .orElseGet(() -> roundChange(node, round));
    }

    /** Against improvements 2, 5 and 10: a genuine block whose seals are passed off as another round's, or kind's. */
    IbftBlock relabelled(IbftBlock block) {
        ExtraData extra = block.header().extra();
        return dice.chance(50)
                ? block.inRound(block.round() + 1).sealedBy(extra.kind(), extra.seals())
                : block.sealedBy(
                        dice.oneOf(Stream.of(ProofKind.values())
                                .filter(kind -> kind != extra.kind())
                                .toList()),
                        extra.seals());
    }

    /** Against improvement 9: a share that is a true signature, of something else. */
    Prepare withBadShare(Node node, Prepare prepare) {
        return new Prepare(prepare.signed(), node.key.bls().sign(Hash.ZERO));
    }

    /** Against improvement 1: a block for round 0, whoever's turn it is. */
    Proposal outOfTurn(Node node) {
        return propose(node, block(node, 0), null);
    }

    /** The Round-Changes that one of this forger's compact Proposals names. */
    Optional<Supply> supply(Node node, Message proposal) {
        return Optional.ofNullable(named.remove(proposal.signed()))
                .map(certificate -> new Supply(Signed.by(
                        node.key,
                        new SupplyPayload(
                                proposal.wire(), proposal.height(), proposal.round(), certificate.roundChanges()))));
    }

    /** A compact Proposal with the Round-Changes that it names, as far as they are known. Any other message as it is. */
    Message withGrounds(Message message) {
        if (!(message instanceof Proposal proposal) || !message.wire().namesRoundChanges() || message.round() == 0) {
            return message;
        }
        RoundChangeCertificate own = named.remove(proposal.signed());
        RoundChangeCertificate known = new RoundChangeCertificate(overheard.stream()
                .filter(one -> one.height() == message.height() && one.round() == message.round())
                .flatMap(one -> one instanceof RoundChange roundChange ? Stream.of(roundChange.signed()) : Stream.of())
                .distinct()
                .toList());
        return new Proposal(
                proposal.signed(),
                proposal.block(),
                own != null
                        ? own
                        : new RoundChangeCertificate(
                                known.named(proposal.signed().payload().roundChanges())));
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
                return Dialect.of(committee)
                        .roundChange(
                                node.key,
                                message.round(),
                                new PreparedBlock(padded(committee, certificate), block),
                                null);
            }
        }
        return message;
    }

    /** A child of the node's head that no quorum sealed. Some seals are mirrored, so that repeats differ. */
    IbftBlock finalisedBlock(Node node) {
        IbftBlock block = block(node, 0);
        Dialect dialect = Dialect.of(committee(node));
        ExtraData proof = dialect.sealed(
                        block,
                        falseQuorum(committee(node).quorum()).stream()
                                .map(key -> dialect.commit(key, block))
                                .toList())
                .header()
                .extra();
        return block.sealedBy(
                proof.kind(),
                proof.seals().stream()
                        .map(seal -> dice.chance(30) ? Keys.mirrored(seal) : seal)
                        .toList());
    }

    private Proposal propose(Node node, IbftBlock block, @Nullable RoundChangeCertificate certificate) {
        Proposal proposal = Dialect.of(committee(node)).proposal(node.key, block, certificate);
        if (certificate != null && proposal.certificate() == null) {
            named.put(proposal.signed(), certificate);
        }
        return proposal;
    }

    private PreparedCertificate padded(Committee committee, PreparedCertificate certificate) {
        Stream<Signed<PreparePayload>> more = heard(Prepare.class, committee, certificate.round())
                .map(Prepare::signed)
                .filter(prepare -> prepare.payload().digest().equals(certificate.digest()));
        if (certificate instanceof PreparedCertificate.Classic classic) {
            return new PreparedCertificate.Classic(classic.proposal(), pad(classic.prepares(), more));
        }
        List<Signed<PreparePayload>> all = pad(oneEach(more).toList(), Stream.of());
        return new PreparedCertificate.Compact(
                certificate.round(),
                certificate.digest(),
                all.stream().map(Signed::signature).toList(),
                Signed.signers(all));
    }

    private static Optional<PreparedBlock> relabel(RoundChange genuine, int round) {
        PreparedCertificate certificate = genuine.signed().payload().certificate();
        if (certificate instanceof PreparedCertificate.Compact old) {
            certificate = new PreparedCertificate.Compact(round, old.digest(), old.signatures(), old.signers());
        } else if (certificate instanceof PreparedCertificate.Aggregate old) {
            certificate = new PreparedCertificate.Aggregate(round, old.digest(), old.bitmap(), old.signature());
        }
        IbftBlock block = genuine.block();
        return certificate == null || block == null
                ? Optional.empty()
                : Optional.of(new PreparedBlock(certificate, block.inRound(round)));
    }

    private static Bytes bitmapOfQuorum(Committee committee, int round) {
        List<Address> members = committee.validators().members();
        return bitmap(
                members,
                members.stream()
                        .filter(member -> !member.equals(committee.proposer(round)))
                        .limit(committee.quorum() - 1L)
                        .toList());
    }

    static Bytes bitmap(List<Address> members, List<Address> signers) {
        BitSet bits = new BitSet();
        IntStream.range(0, members.size())
                .filter(i -> signers.contains(members.get(i)))
                .forEach(bits::set);
        return Bytes.of(Arrays.copyOf(bits.toByteArray(), (members.size() + 7) / 8));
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
                .map(key -> Dialect.of(committee)
                        .roundChange(key, round, null, null)
                        .signed());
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
