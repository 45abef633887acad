package io.galata.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Word;
import io.galata.protocol.Validators;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PendingVotesTest {
    private static final Validators VALIDATORS = new Validators(4);
    private static final ValidatorSet FOUR = VALIDATORS.set();
    private static final Address X = Validators.keyOf("x").address();
    private static final Address Y = Validators.keyOf("y").address();
    private static final Address Z = Validators.keyOf("z").address();

    private final PendingVotes.Storage disk = new PendingVotes.Storage() {
        private List<Vote> saved = List.of();

        @Override
        public List<Vote> load() {
            return saved;
        }

        @Override
        public void save(List<Vote> all) {
            saved = List.copyOf(all);
        }
    };
    private final PendingVotes votes = new PendingVotes(disk);

    private static Set<Address> live(int count) {
        return Set.copyOf(FOUR.members().subList(0, count));
    }

    @Test
    void theySurviveARestart() {
        votes.propose(new Vote(X, true));
        votes.propose(new Vote(Y, false));
        votes.discard(Y);

        assertThat(new PendingVotes(disk).all()).isEqualTo(Map.of(X, true));
    }

    @Test
    void aValidatorThatWasAddedAndLaterDroppedIsNotAddedAgain() {
        ValidatorSet five = new ValidatorSet(
                Stream.concat(FOUR.members().stream(), Stream.of(X)).toList());
        votes.propose(new Vote(X, true));
        assertThat(votes.next(new VoteTally(FOUR), Profile.CLASSIC, VALIDATORS.address(0)))
                .contains(new Vote(X, true));

        votes.settle(FOUR, five);
        votes.settle(five, FOUR);

        assertThat(new PendingVotes(disk).next(new VoteTally(FOUR), Profile.CLASSIC, VALIDATORS.address(0)))
                .isEmpty();
    }

    @Test
    void aVoteWaitsWhileItsProposerHasAllTheOpenVotesThatABlockMay() {
        Address self = VALIDATORS.address(0);
        VoteTally tally = new VoteTally(FOUR);
        for (int i = 0; i < VoteTally.MAX_OPEN_VOTES; i++) {
            tally = tally.count(self, new Vote(Address.fromHex("%040x".formatted(1000 + i)), true));
        }
        votes.propose(new Vote(X, true));

        assertThat(votes.next(tally, Profile.CLASSIC, self)).isEmpty();
        assertThat(votes.next(tally, Profile.CLASSIC, VALIDATORS.address(1))).contains(new Vote(X, true));
    }

    @Test
    void thoseWorthCastingTakeTurns() {
        List.of(new Vote(X, true), new Vote(Y, true), new Vote(Z, false)).forEach(votes::propose);

        assertThat(Stream.generate(() -> votes.next(new VoteTally(FOUR), Profile.CLASSIC, VALIDATORS.address(0))
                                .orElseThrow()
                                .subject())
                        .limit(4))
                .containsExactlyInAnyOrder(X, Y, X, Y);
    }

    @Test
    void theirNumberIsBounded() {
        IntStream.range(0, PendingVotes.LIMIT)
                .forEach(i ->
                        votes.propose(new Vote(Word.of(BigInteger.valueOf(i)).toAddress(), true)));

        assertThat(votes.propose(new Vote(X, true))).isFalse();
        assertThat(votes.propose(new Vote(Address.ZERO, false))).isTrue();
    }

    @Test
    void knowsWhichVoteWouldCostTheLiveQuorum() {
        assertThat(votes.quorumLostBy(new Vote(X, true), FOUR, live(4))).isEmpty();
        assertThat(votes.quorumLostBy(new Vote(X, true), FOUR, live(3))).isPresent();
        assertThat(votes.quorumLostBy(new Vote(VALIDATORS.address(3), false), FOUR, live(3)))
                .isEmpty();
        assertThat(votes.quorumLostBy(
                        new Vote(VALIDATORS.address(0), false), new ValidatorSet(List.copyOf(live(1))), live(1)))
                .isPresent();
    }

    @Test
    void countsTheVotesThatArePendingAlready() {
        votes.propose(new Vote(X, true));
        votes.propose(new Vote(Y, true));

        assertThat(votes.quorumLostBy(new Vote(Z, true), FOUR, live(4))).isPresent();
    }

    @Test
    void aNodeThatSeesNoQuorumNowHasNoneToLose() {
        assertThat(votes.quorumLostBy(new Vote(X, true), FOUR, live(1))).isEmpty();
    }

    @Test
    void aVoteToAddCarriesItsKeyWhereSignaturesAreAggregatedAndOnlyThere() {
        Vote keyed = new Vote(X, true, BlsKey.of(Validators.keyOf("candidate")));
        votes.propose(new Vote(X, true));
        assertThat(votes.next(new VoteTally(FOUR), Profile.AGGREGATE, VALIDATORS.address(0)))
                .isEmpty();

        votes.propose(keyed);

        assertThat(votes.next(new VoteTally(FOUR), Profile.AGGREGATE, VALIDATORS.address(0)))
                .contains(keyed);
        assertThat(votes.next(new VoteTally(FOUR), Profile.COMPACT, VALIDATORS.address(0)))
                .contains(new Vote(X, true));
    }
}
