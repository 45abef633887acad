package io.galata.simulator;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.PreparedCertificate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The story of a run, for people. Of a long one it keeps the beginning and the end. */
final class Trace {
    private static final int FIRST_LINES = 20;
    private static final int LAST_LINES = 2000;

    private final Clock clock;
    private final boolean enabled;
    private final List<String> first = new ArrayList<>();
    private final Deque<String> last = new ArrayDeque<>();
    private long leftOut;

    Trace(Clock clock, boolean enabled) {
        this.clock = clock;
        this.enabled = enabled;
    }

    /** The text must roll no dice, or a traced run would differ from the same run untraced. */
    void note(Object who, Supplier<String> what) {
        if (!enabled) {
            return;
        }
        String line = String.format(Locale.ROOT, "%9.3f  %-7s  %s", clock.now() / 1000.0, who, what.get());
        (first.size() < FIRST_LINES ? first : last).add(line);
        if (last.size() > LAST_LINES) {
            last.removeFirst();
            leftOut++;
        }
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(first);
        if (leftOut > 0) {
            lines.add("(" + leftOut + " lines left out)");
        }
        lines.addAll(last);
        return List.copyOf(lines);
    }

    static String describe(Message message) {
        String step = message.type() + " h" + message.height() + " r" + message.round();
        if (message instanceof Proposal proposal) {
            return step + " " + brief(proposal.signed().payload().digest()) + " of " + describe(proposal.block());
        }
        if (message instanceof RoundChange roundChange) {
            PreparedCertificate prepared = roundChange.signed().payload().certificate();
            Hash accepted = roundChange.signed().payload().accepted();
            return prepared == null
                    ? step + (accepted == null ? "" : ", accepted " + brief(accepted))
                    : step + ", prepared " + brief(prepared.digest()) + " in r" + prepared.round();
        }
        if (message instanceof Commit commit) {
            return step + " " + brief(commit.signed().payload().digest());
        }
        if (message instanceof Prepare prepare) {
            return step + " " + brief(prepare.signed().payload().digest());
        }
        if (message instanceof Fetch || message instanceof Supply || message instanceof Demand) {
            return step;
        }
        throw new ForgottenCase(message);
    }

    static String describe(IbftBlock block) {
        Vote vote = block.header().extra().vote();
        return "block " + block.number() + " " + brief(block.hash())
                + (vote == null ? "" : (vote.add() ? " (add " : " (drop ") + Keys.nameOf(vote.subject()) + ")");
    }

    static String brief(Hash hash) {
        return hash.toString().substring(2, 8);
    }
}
