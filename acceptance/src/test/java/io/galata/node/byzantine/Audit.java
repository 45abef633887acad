package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftHeader;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** What must hold of the real nodes whatever the mock does. Each call checks the blocks that are new since the last. */
final class Audit {
    /** A block may move the gas limit by one step of 1/1024. */
    private static final long GAS_TOLERANCE = 2 * (Terms.GAS_LIMIT / 1024);

    private final RealNodes nodes;
    private long checked;

    Audit(RealNodes nodes) {
        this.nodes = nodes;
    }

    void assertSoundUpTo(long head, int lastRound) throws IOException {
        nodes.assertAlive();
        assertThat(head).as("the head").isGreaterThan(checked);
        while (checked < head) {
            assertBlock(++checked, lastRound);
        }
        String mock = Terms.MOCK_KEY.address().toString();
        for (int node : Terms.REAL) {
            assertThat(nodes.log(node))
                    .filteredOn(line -> line.contains("A quorum finalised")
                            || (line.contains("signed two different") && !line.contains(mock)))
                    .as("what node %d holds against real nodes", node)
                    .isEmpty();
        }
    }

    /** Honest nodes may hold different proofs of a block. Its hash covers the rest of the header, but not all of the body. */
    private void assertBlock(long number, int lastRound) throws IOException {
        Set<String> copies = new TreeSet<>();
        for (int node : Terms.REAL) {
            byte[] raw = nodes.rawBlock(node, number);
            List<byte[]> parts = new RlpReader(raw).list(RlpReader::raw);
            IbftHeader header = new IbftHeader(RlpReader.decode(parts.get(0), BlockHeader::read));
            List<byte[]> body = parts.subList(1, parts.size());
            copies.add(header.hash() + " with a body of " + body.size() + " lists, " + Keccak.hash(Rlp.list(body)));
            assertThat(header.extra().round())
                    .as("the round of block %d", number)
                    .isLessThanOrEqualTo(lastRound);
            assertThat(header.fields().gasLimit())
                    .as("the gas limit of block %d", number)
                    .isCloseTo(Terms.GAS_LIMIT, within(GAS_TOLERANCE));
        }
        assertThat(copies).as("the nodes' copies of block %d", number).hasSize(1);
    }
}
