package io.galata.simulator;

import static io.galata.simulator.Profile.CLASSIC;
import static io.galata.simulator.Profile.COMPACT;

import io.galata.simulator.Removal.From;
import java.util.List;
import java.util.stream.Stream;

/** The defences against sizes, costs, waits and other chains, and every condition of the catch-up gate. */
final class RemovalsAroundTheProtocol {
    private RemovalsAroundTheProtocol() {}

    static List<Removal> all() {
        return Stream.of(
                        new From("chain/HeaderRules").never(CLASSIC, "size > MAX_FRESH_BYTES"),
                        new From("header/IbftBlock")
                                .edit(
                                        CLASSIC,
                                        "block.header.fields().withdrawalsRoot() != null",
                                        "block.listsWithdrawals"),
                        new From("driver/Jobs").edit(CLASSIC, "actions.accept(new RoundAction.CancelJob());", ""),
                        new From("sync/Sources")
                                .edit(
                                        CLASSIC,
                                        "if (open.getCount() == 0) {",
                                        "if (open.getCount() > 0) { return false; } if (true) {"),
                        new From("chain/BlockTemplate")
                                .edit(CLASSIC, "parent.nextGasAnchor().limit()", "parent.header().fields().gasLimit()"),
                        new From("chain/GasAnchor").edit(CLASSIC, "validators.faultsTolerated()", "0"),
                        new From("chain/ChainTip").edit(COMPACT, "Rlp.scalar(config.chainId()),", ""),
                        new From("config/ConfigEdit").skip(COMPACT, "refuseOtherWire(before, after, head)"),
                        new From("driver/SignedBefore").never(CLASSIC, "highestHeight > height"),
                        gate(),
                        gateInTheDrivers(),
                        new From("driver/HeightDriver").edit(CLASSIC, "tip == null || !caughtUp", "tip == null"))
                .flatMap(from -> from.list().stream())
                .toList();
    }

    private static From gate() {
        return new From("sync/CatchUp")
                .edit(
                        CLASSIC,
                        "isEmpty ? patienceWhenEmpty.toMillis() : PATIENCE_WITH_A_CHAIN",
                        "PATIENCE_WITH_A_CHAIN")
                .edit(CLASSIC, ": PATIENCE_WITH_A_CHAIN", ": 0")
                .edit(CLASSIC, "isEmpty ? 3 : 1", "isEmpty ? 2 : 1")
                .edit(CLASSIC, "isEmpty ? 3 : 1", "isEmpty ? 3 : 0")
                .always(CLASSIC, "allAnswered || now >= patientUntil")
                .never(CLASSIC, "now >= patientUntil")
                .edit(CLASSIC, "allAnswered || now", "now")
                .never(CLASSIC, "!hasListened")
                .always(CLASSIC, "!isSurelyBehind(tip, sources)")
                .edit(CLASSIC, "tip.tally().validators().faultsTolerated()", "0")
                .always(CLASSIC, "peer.isValidator")
                .always(CLASSIC, "peer.present")
                .always(CLASSIC, "peer.claimed > tip.number()")
                .never(CLASSIC, "isPastAllItSigned(head)")
                .always(CLASSIC, "isPastAllItSigned(head)")
                .never(CLASSIC, "source.claimed > head.number()")
                .always(CLASSIC, "source.claimed > head.number()")
                .edit(CLASSIC, "source.claimed > head.number()", "source.claimed > head.number() + 1")
                .always(CLASSIC, "source.failures < chances")
                .never(CLASSIC, "source.isValidator")
                .never(CLASSIC, "now - progressAt < STALL")
                .always(CLASSIC, "now - progressAt < STALL")
                .always(CLASSIC, "head.number() > 0")
                .edit(CLASSIC, "+ CLOCK_MARGIN_SECONDS", "");
    }

    private static From gateInTheDrivers() {
        return new From("sync/SyncDriver")
                .always(CLASSIC, "gate.mayOpen(tip, sources.all(), allAnswered, now)")
                .edit(CLASSIC, "!caughtUp && appending == null", "!caughtUp")
                .edit(CLASSIC, "gate.progressed(now); sources", "sources")
                .edit(CLASSIC, "gate.progressed(now); return", "return")
                .edit(CLASSIC, "source.present || !caughtUp", "source.present");
    }
}
