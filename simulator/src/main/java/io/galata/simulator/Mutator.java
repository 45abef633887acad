package io.galata.simulator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Changes one {@link Part} of a message or block. It then signs again what it has the keys for, and mostly mends the
 * hashes that name the part, so that the change is the only thing wrong and only one check stands in its way.
 */
final class Mutator {
    /** @param change for the trace */
    record Mutant<T>(T value, Supplier<String> change) {}

    private static final int ATTEMPTS = 8;
    private static final Signature NOBODYS = new Signature(BigInteger.ZERO, BigInteger.ZERO, 0);

    private final Dice dice;
    private final List<Signer> keys;
    private final Spares spares;

    /** @param keys the only ones that it signs with */
    Mutator(Dice dice, List<Signer> keys) {
        this.dice = dice;
        this.keys = keys;
        this.spares = new Spares(dice);
    }

    void remember(Object whole) {
        spares.keep(whole);
    }

    /** A compact Proposal may come with its certificate, which is then mutated too. */
    Mutant<Message> mutate(Message message) {
        Mutant<Message> mutant = mutate(Message.class, message);
        Message mended = dice.chance(75) ? nameItsBlock(message, mutant.value()) : mutant.value();
        return new Mutant<>(nameItsRoundChanges(message, mended), mutant.change());
    }

    /** Gives the value as it was if nothing that it tries can be built. */
    <T> Mutant<T> mutate(Class<T> type, T whole) {
        List<Part> parts = spares.sample(whole);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Part part = choose(parts);
            try {
                Object other = another(part, whole);
                if (!Objects.equals(other, part.value())) {
                    boolean everywhere = other instanceof Number && dice.chance(20);
                    Object changed = everywhere
                            ? rewrite(Part.whole(whole), one -> isSameNumber(one, part) ? other : one.value())
                            : replace(part, other);
                    return new Mutant<>(
                            type.cast(requireNonNull(changed)),
                            () -> part.path() + " changed" + (everywhere ? " throughout" : ""));
                }
            } catch (IllegalArgumentException cannotBeBuilt) {
                // Such as a header whose extraData is no RLP. Another part is tried.
            }
        }
        return new Mutant<>(whole, () -> "nothing changed");
    }

    /** The same words in another's name. */
    Message signedBy(Signer key, Message message) {
        return (Message) replace(Part.whole(message).field("signed").field("signer"), key.address());
    }

    /** A header has many fields that only its hash ties to consensus, so those get fewer turns. */
    private Part choose(List<Part> parts) {
        Part part = dice.oneOf(parts);
        return requireNonNull(part.owner()).value() instanceof BlockHeader && dice.chance(40)
                ? dice.oneOf(parts)
                : part;
    }

    private @Nullable Object another(Part part, Object whole) {
        Object value = part.value();
        if (value != null && part.optional() && dice.chance(40)) {
            return null;
        }
        Object nudged = value == null || dice.chance(25) ? value : nudged(part, value, whole);
        return Objects.equals(nudged, value) ? spares.find(part.shape(), whole).orElse(value) : nudged;
    }

    private Object nudged(Part part, Object value, Object whole) {
        if (value instanceof Integer number) {
            return (int) nudged(number);
        } else if (value instanceof Long number) {
            return nudged(number);
        } else if (value instanceof BigInteger number) {
            return number.add(BigInteger.ONE);
        } else if (value instanceof Boolean flag) {
            return !flag;
        } else if (value instanceof Enum<?> constant) {
            return dice.oneOf(List.of(constant.getDeclaringClass().getEnumConstants()));
        } else if (value instanceof Signature signature) {
            return signature.equals(NOBODYS) || dice.chance(40) ? NOBODYS : Keys.mirrored(signature);
        } else if (value instanceof Address) {
            return dice.oneOf(keys).address();
        } else if (value instanceof Hash hash) {
            return Hash.of(flipped(hash.array()));
        } else if (value instanceof Bytes bytes) {
            int size = Math.max(0, bytes.size() + dice.oneOf(List.of(-1, 0, 0, 1)));
            return Bytes.of(size == bytes.size() ? flipped(bytes.array()) : Arrays.copyOf(bytes.array(), size));
        } else if (value instanceof List<?> items) {
            return nudged(part, new ArrayList<>(items), whole);
        }
        return value;
    }

    private long nudged(long number) {
        return Math.max(0, number + dice.oneOf(List.of(1L, 1L, -1L, -1L, -number, dice.between(2L, 13L))));
    }

    private List<Object> nudged(Part list, List<Object> items, Object whole) {
        if (items.isEmpty()) {
            spares.find(list.itemShape(), whole).ifPresent(items::add);
            return items;
        }
        int at = dice.between(0, items.size() - 1);
        switch (dice.between(0, 8)) {
            case 0, 1 -> items.remove(at);
            case 2 -> items.add(items.get(at));
            case 3 -> items.set(at, dice.oneOf(items));
            case 4 -> items.clear();
            case 5 -> Collections.rotate(items, 1);
            default -> items.add(requireNonNull(another(list.children().get(at), whole)));
        }
        return items;
    }

    private byte[] flipped(byte[] original) {
        byte[] bytes = original.clone();
        if (bytes.length > 0) {
            bytes[dice.between(0, bytes.length - 1)] ^= (byte) (1 << dice.between(0, 7));
        }
        return bytes;
    }

    private static boolean isSameNumber(Part one, Part other) {
        return one.name().replace("number", "height").equals(other.name().replace("number", "height"))
                && Objects.equals(one.value(), other.value());
    }

    /** The whole, with the part replaced and all that holds it signed again. */
    private Object replace(Part part, @Nullable Object replacement) {
        Part owner = part.owner();
        return owner == null ? requireNonNull(replacement) : replace(owner, rebuilt(owner, part.index(), replacement));
    }

    /** The part's value, with every field in it that has no fields of its own put through the function. */
    private @Nullable Object rewrite(Part part, Function<Part, @Nullable Object> leaves) {
        List<Part> children = part.children();
        if (children.isEmpty()) {
            return leaves.apply(part);
        }
        Object value = requireNonNull(part.value());
        for (Part child : children) {
            Object changed = rewrite(child, leaves);
            if (!Objects.equals(changed, child.value())) {
                value = rebuilt(Part.whole(value), child.index(), changed);
            }
        }
        return value;
    }

    private Object rebuilt(Part owner, int child, @Nullable Object replacement) {
        Object rebuilt = owner.with(child, replacement);
        if (!(rebuilt instanceof Signed<?> signed) || replacement instanceof Signature) {
            return rebuilt;
        }
        // Without the key the old signature stays, or one of its own takes its place.
        return keys.stream()
                .filter(key -> key.address().equals(signed.signer()))
                .findFirst()
                .or(() -> dice.chance(50) ? Optional.of(dice.oneOf(keys)) : Optional.empty())
                .<Object>map(key ->
                        Signed.by(key, sealed(key, signed.payload(), (Signed<?>) requireNonNull(owner.value()))))
                .orElse(signed);
    }

    /** A classic Commit has a second signature inside. It is made anew, unless it is the part that was changed. */
    private static Payload sealed(Signer key, Payload payload, Signed<?> before) {
        return payload instanceof CommitPayload commit
                        && commit.seal() != null
                        && before.payload() instanceof CommitPayload old
                        && commit.seal().equals(old.seal())
                ? (Payload) Part.whole(commit).field("seal").replacedBy(key.sign(commit.digest()))
                : payload;
    }

    private Message nameItsBlock(Message original, Message mutant) {
        IbftBlock old = blockOf(original);
        IbftBlock block = blockOf(mutant);
        if (old == null || block == null || old.digest().equals(block.digest())) {
            return mutant;
        }
        Part signed = Part.whole(mutant).field("signed");
        return (Message) replace(
                signed,
                rewrite(
                        signed,
                        leaf -> old.hash().equals(leaf.value())
                                ? block.hash()
                                : old.digest().equals(leaf.value()) ? block.digest() : leaf.value()));
    }

    private Message nameItsRoundChanges(Message original, Message mutant) {
        if (!(original instanceof Proposal old && mutant instanceof Proposal proposal)) {
            return mutant;
        }
        RoundChangeCertificate certificate = proposal.certificate();
        if (certificate == null || !proposal.wire().namesRoundChanges() || certificate.equals(old.certificate())) {
            return mutant;
        }
        return (Message) replace(
                Part.whole(proposal).field("signed").field("payload").field("roundChanges"),
                certificate.roundChanges().stream().map(Signed::hash).toList());
    }

    private static @Nullable IbftBlock blockOf(Message message) {
        if (message instanceof Proposal proposal) {
            return proposal.block();
        }
        return message instanceof RoundChange roundChange ? roundChange.block() : null;
    }
}
