package io.galata.node.cli;

import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.config.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** Which revisions of the compact format a genesis file asks for. */
final class Revisions {
    record Start(int revision, long block) {}

    private Revisions() {}

    /** Each block at which the chain takes up a revision. None for a chain that stays classic. */
    static List<Start> starts(ChainConfig config) {
        List<Start> starts = new ArrayList<>();
        LongStream blocks = LongStream.concat(
                LongStream.of(0), config.transitions().stream().mapToLong(Transition::block));
        int before = 0;
        for (long block : blocks.toArray()) {
            ConsensusSettings settings = config.consensusAt(block);
            int revision = settings.profile().hasRevisions() ? settings.revision() : 0;
            if (revision != before && revision != 0) {
                starts.add(new Start(revision, block));
            }
            before = revision;
        }
        return starts;
    }

    /** For a chain that ends up compact, with signatures that do not name it. */
    static Optional<String> warning(ChainConfig config) {
        ConsensusSettings last = config.consensusAt(Long.MAX_VALUE);
        return !last.profile().hasRevisions() || last.namesChain()
                ? Optional.empty()
                : Optional.of("the chain stays on revision 1 of compact, whose signatures do not name the chain, so"
                        + " another network with the same keys can help to fork it. Once every node is upgraded, add"
                        + " {\"block\": N, \"compactrevision\": 2} to config.transitions.ibft2, with N well ahead of"
                        + " the head");
    }
}
