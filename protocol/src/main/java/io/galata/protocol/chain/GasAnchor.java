package io.galata.protocol.chain;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.ValidatorSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The gas limit that the validators have agreed on, as far as their blocks show. A proposer with no target of its own
 * steps towards it, and so undoes what a faulty one did. It moves only when more than f validators push the same way,
 * as one of them is then honest. No finalised block's validity depends on it.
 *
 * @param wishes the gas limit of each validator's last block, where that block did not step towards the anchor
 */
public record GasAnchor(long limit, Map<Address, Long> wishes) {
    /** A block's gas limit differs from its parent's by less than one part in so many. */
    static final long STEPS = 1024;

    /** One builder's consecutive blocks may move the gas limit from the anchor by one part in this many. */
    private static final long LEASH = 8;

    public static GasAnchor at(IbftHeader header) {
        return new GasAnchor(header.fields().gasLimit(), Map.of());
    }

    /** The nearest to {@code target} that a block may have after a parent with {@code from}. */
    static long step(long from, long target) {
        long most = Math.max(0, from / STEPS - 1);
        return from + Math.max(-most, Math.min(most, target - from));
    }

    /** London doubles the limit, as blocks are then meant to be half full. */
    static long doubled(long limit) {
        return Math.min(limit, Long.MAX_VALUE / 2) * 2;
    }

    GasAnchor doubled() {
        Map<Address, Long> twice = new TreeMap<>(wishes);
        twice.replaceAll((validator, wish) -> doubled(wish));
        return new GasAnchor(doubled(limit), twice);
    }

    /** Whether a step from {@code inherited} to {@code next} leads away from the anchor, and past the leash. */
    boolean isStrainedBy(long inherited, long next) {
        long distance = Math.abs(next - limit);
        return distance > limit / LEASH && distance > Math.abs(inherited - limit);
    }

    /** @param inherited the gas limit from which the block had to step */
    GasAnchor after(BlockHeader block, long inherited, ValidatorSet validators) {
        Map<Address, Long> next = new TreeMap<>(wishes);
        next.keySet().removeIf(validator -> !validators.contains(validator));
        if (block.gasLimit() == step(inherited, limit)) {
            next.remove(block.coinbase());
            return new GasAnchor(limit, next);
        }
        next.put(block.coinbase(), block.gasLimit());
        Comparator<Long> furthestFirst =
                block.gasLimit() < limit ? Comparator.naturalOrder() : Comparator.reverseOrder();
        List<Long> sameWay = next.values().stream()
                .filter(wish -> furthestFirst.compare(wish, limit) < 0)
                .sorted(furthestFirst)
                .toList();
        int faults = validators.faultsTolerated();
        if (sameWay.size() <= faults) {
            return new GasAnchor(limit, next);
        }
        // Forget the wishes that the new anchor meets, or they would pull it back when it next moves.
        next.values().removeAll(sameWay.subList(faults, sameWay.size()));
        return new GasAnchor(sameWay.get(faults), next);
    }

    public byte[] encode() {
        return Rlp.list(
                Rlp.scalar(limit),
                Rlp.list(wishes.entrySet(), wish -> Rlp.list(Rlp.bytes(wish.getKey()), Rlp.scalar(wish.getValue()))));
    }

    public static GasAnchor read(RlpReader outer) {
        RlpReader in = outer.list();
        long limit = in.scalar();
        Map<Address, Long> wishes = new TreeMap<>();
        in.list(RlpReader::list).forEach(wish -> wishes.put(wish.address(), wish.scalar()));
        return new GasAnchor(limit, wishes);
    }
}
