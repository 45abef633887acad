package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import java.util.List;
import java.util.Optional;

/**
 * What the signing log holds when a height begins.
 *
 * @param entries those of this height, under today's committee
 * @param underOtherRules the rest of this height, which was signed before an edit to the genesis file
 * @param highestHeight of any entry; zero if there is none
 */
public record SignedBefore(List<LogEntry> entries, List<Earlier> underOtherRules, long highestHeight) {
    /** @param committee the id of the one in which it was signed */
    public record Earlier(Hash committee, Message message) {}

    public static final SignedBefore NOTHING = new SignedBefore(List.of(), List.of(), 0);

    /** Why this validator must sign nothing for the block after {@code parent}, if it must not. */
    Optional<String> whySitOut(ChainTip parent) {
        long height = parent.number() + 1;
        if (highestHeight > height) {
            return Optional.of("the signing log has reached height " + highestHeight
                    + ", so the journal has lost blocks, which must come from a peer");
        }
        return underOtherRules.stream()
                        .anyMatch(earlier -> couldFinalise(earlier.message()) && !isVoid(earlier, parent))
                ? Optional.of("it backed a block here before the genesis file was edited, and that block may be final;"
                        + " if the others do not finalise this height, undo the edit")
                : Optional.empty();
    }

    /**
     * Whether the genesis file has replaced the validators since this was signed. That is how a chain recovers from a
     * lost quorum, so what the old validators signed no longer binds.
     */
    private static boolean isVoid(Earlier earlier, ChainTip parent) {
        return parent.config().validatorOverrideAt(parent.number() + 1).isPresent()
                && !parent.hasValidatorsOf(earlier.committee());
    }

    private static boolean couldFinalise(Message message) {
        return message instanceof Commit
                || (message instanceof Prepare
                        && message.round() == 0
                        && message.wire().mayFinaliseOnPrepares());
    }
}
