package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.Validators;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.VoteTally;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a proposer may not make the others carry, and that a block which is final or locked on is still admitted. */
class FreshBlockTest {
    private final Validators validators = new Validators(4);
    private final ChainTip tip = validators.tip();
    private final IbftBlock empty = Validators.emptyBlock(tip, validators.address(0), 0);

    @Test
    void itsSizeIsBounded() {
        IbftBlock largest = Validators.padded(empty, 4 << 20);
        assertThat(largest.encode()).hasSize(4 << 20);
        assertThat(HeaderRules.refuseProposed(tip, largest, Instant.MAX)).isEmpty();

        assertRefusedOnlyIfFresh(tip, Validators.padded(empty, (4 << 20) + 1), "it has 4194305 bytes");
    }

    @Test
    void soIsItsVanity() {
        ExtraData extra = new ExtraData(Bytes.of(new byte[33]), validators.set().members(), null, 0, List.of());
        IbftHeader header = new IbftHeader(empty.header().fields().withExtraData(extra.encode()));

        assertRefusedOnlyIfFresh(tip, new IbftBlock(header, List.of(), false), "vanity");
    }

    @Test
    void andSoAreItsBuildersOpenVotes() {
        ChainTip full = tip;
        for (int i = 0; i < VoteTally.MAX_OPEN_VOTES; i++) {
            IbftBlock block = voting(full, 0, i);
            assertThat(HeaderRules.refuseProposed(full, block, Instant.MAX)).isEmpty();
            full = full.after(block.header());
        }

        assertRefusedOnlyIfFresh(full, voting(full, 0, 1000), "256 open votes");
        assertThat(full.tally().isWorthCasting(validators.address(0), vote(1000)))
                .isFalse();
        assertThat(HeaderRules.refuseProposed(full, voting(full, 1, 1000), Instant.MAX))
                .isEmpty();
    }

    private IbftBlock voting(ChainTip parent, int voter, int subject) {
        return Validators.emptyBlock(parent, validators.address(voter), 0, parent.nextTimestamp(0), vote(subject));
    }

    private static Vote vote(int subject) {
        return new Vote(Address.fromHex("%040x".formatted(subject + 1)), true);
    }

    private void assertRefusedOnlyIfFresh(ChainTip parent, IbftBlock block, String reason) {
        assertThat(HeaderRules.refuseProposed(parent, block, Instant.MAX).orElseThrow())
                .contains(reason);
        assertThat(HeaderRules.refuseRepeated(parent, block, Instant.MAX)).isEmpty();
        assertThat(HeaderRules.refuseFinalised(parent, validators.seal(block))).isEmpty();
    }
}
