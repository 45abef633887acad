package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.MessageType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Measures the table of costs in docs/internals/protocol.md, and holds the document to it. */
class CostsTest {
    private static final long LATENCY = 100;

    @Test
    void theDocumentsTableIsWhatTheSimulatorMeasures() throws IOException {
        List<String> rows = new ArrayList<>();
        for (int n : new int[] {4, 16, 64}) {
            for (Profile profile : List.of(Profile.CLASSIC, Profile.COMPACT, Profile.AGGREGATE)) {
                rows.add(row(n, profile));
            }
        }

        assertThat(Files.readAllLines(Path.of("../docs/internals/protocol.md"))).containsSequence(rows);
    }

    private static String row(int n, Profile profile) {
        Run calm = new Run(n, profile, (from, to, message) -> false);
        Address last = Keys.of(n - 1).address();
        Run oneSilent = new Run(
                n,
                profile,
                (from, to, message) -> message != null && from.address().equals(last));
        Run changed = new Run(
                n,
                profile,
                (from, to, message) -> message != null
                        && message.round() == 0
                        && (message instanceof Commit
                                || from.address().equals(last)
                                || to.address().equals(last)));
        IbftBlock block = calm.story.nodes().get(0).disk.blocksFrom(1, 1).get(0);
        return Stream.of(
                        n,
                        profile,
                        calm.bytes(MessageType.PROPOSAL, 0),
                        calm.bytes(MessageType.PREPARE, 0),
                        calm.bytes(MessageType.COMMIT, 0),
                        changed.bytes(MessageType.ROUND_CHANGE, 1),
                        changed.bytes(MessageType.PROPOSAL, 1),
                        block.encode().length - block.inRound(0).encode().length,
                        calm.signaturesToCheck(last, block),
                        calm.delays(),
                        oneSilent.delays())
                .map(String::valueOf)
                .collect(Collectors.joining(" | ", "| ", " |"));
    }

    /** Block 1, in a network that loses the given messages. */
    private static final class Run {
        final Story story;
        final Set<Message> sent = new LinkedHashSet<>();
        final long took;

        Run(int n, Profile profile, Network.Cut lost) {
            story = Story.of(new Setup(profile, n, 1, 2, Setup.USUAL_EPOCH, LATENCY, LATENCY));
            story.world().network.cut(lost);
            story.world().network.tap(sent::add);
            story.runUntil(() -> !sent.isEmpty());
            took = story.runUntil(() -> story.nodes().get(0).disk.head() == 1);
            story.runToHeight(1);
        }

        int bytes(MessageType type, int round) {
            return sent.stream()
                    .filter(message -> message.type() == type && message.round() == round && message.height() == 1)
                    .mapToInt(message -> message.encode().length)
                    .max()
                    .orElseThrow();
        }

        /** In the others' messages and in the proof, which the chain checks again. */
        String signaturesToCheck(Address self, IbftBlock block) {
            List<Message> received = sent.stream()
                    .filter(message ->
                            message.height() == 1 && !message.sender().equals(self))
                    .toList();
            long seals = received.stream()
                    .filter(message -> message instanceof Commit commit
                            && commit.signed().payload().seal() != null)
                    .count();
            long shares = received.stream()
                    .filter(message -> message instanceof Prepare prepare && prepare.share() != null)
                    .count();
            return (received.size() + seals + block.header().extra().seals().size())
                    + (shares == 0 ? "" : " + " + shares + " BLS");
        }

        String delays() {
            return took / LATENCY + " (" + took + " ms)";
        }
    }
}
