package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole committees of instances, on a network that loses what the story says. */
class ScenariosTest {
    private record Delivery(int from, int to, Message message) {}

    private final List<Stage> stages = new ArrayList<>();
    private final Deque<Delivery> network = new ArrayDeque<>();
    private final Map<Integer, IbftBlock> finalised = new TreeMap<>();
    private Predicate<Delivery> lost = delivery -> false;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 10})
    void anyNumberOfValidatorsFinalisesInRoundZero(int n) {
        start(n);

        assertThat(finalised).hasSize(n);
        assertThat(finalised.values()).allSatisfy(block -> {
            assertThat(block.digest()).isEqualTo(stages.get(0).block(0).digest());
            assertThat(HeaderRules.refuseFinalised(stages.get(0).tip, block)).isEmpty();
        });
    }

    @Test
    void aBlockPreparedInRoundZeroIsFinalisedInRoundTwo() {
        lost = delivery -> delivery.message().type() == MessageType.COMMIT
                && delivery.message().round() < 2;
        start(4);
        everyone(new Input.RoundExpired(0));
        assertThat(finalised).isEmpty();

        everyone(new Input.RoundExpired(1));

        assertThat(finalised).hasSize(4);
        assertThat(finalised.values()).allSatisfy(block -> {
            assertThat(block.hash()).isEqualTo(stages.get(0).block(0).hash());
            assertThat(block.round()).isEqualTo(2);
            assertThat(HeaderRules.refuseFinalised(stages.get(0).tip, block)).isEmpty();
        });
    }

    /** With a quorum of 2f+1 = 3, a side of three would finalise alone. */
    @ParameterizedTest
    @ValueSource(ints = {5, 6})
    void aNetworkSplitInTwoFinalisesNothingUntilItHealsAndThenOneBlock(int n) {
        lost = delivery -> delivery.from() < 3 != delivery.to() < 3;
        start(n);
        IntStream.range(0, 2 * n).forEach(round -> everyone(new Input.RoundExpired(round)));
        assertThat(finalised).isEmpty();

        lost = delivery -> false;
        everyone(new Input.ResendDue());

        assertThat(finalised).hasSize(n);
        assertThat(finalised.values())
                .extracting(IbftBlock::hash)
                .containsOnly(stages.get(0).block(1).hash());
    }

    @Test
    void lostRoundChangesAreMadeUpForByResending() {
        lost = delivery -> true;
        start(4);
        everyone(new Input.RoundExpired(0));
        everyone(new Input.ResendDue());

        lost = delivery -> delivery.from() == 0 || delivery.to() == 0;
        everyone(new Input.ResendDue());

        assertThat(finalised).containsOnlyKeys(1, 2, 3);
    }

    private void start(int n) {
        IntStream.range(0, n).forEach(i -> stages.add(new Stage(n, i)));
        everyone(new Input.BlockDue());
    }

    private void everyone(Input input) {
        IntStream.range(0, stages.size()).forEach(i -> perform(i, stages.get(i).on(input)));
        for (Delivery next = network.poll(); next != null; next = network.poll()) {
            if (!lost.test(next)) {
                perform(next.to(), stages.get(next.to()).receive(next.message()));
            }
        }
    }

    private void perform(int validator, List<Effect> effects) {
        Stage stage = stages.get(validator);
        for (Effect effect : effects) {
            assertThat(effect).isNotInstanceOfAny(Effect.Refused.class, Effect.Equivocation.class);
            if (effect instanceof Effect.Build build) {
                perform(validator, stage.on(new Input.BlockBuilt(stage.block(build.round()))));
            } else if (effect instanceof Effect.Send send) {
                IntStream.range(0, stages.size())
                        .forEach(to -> network.add(new Delivery(validator, to, send.message())));
            } else if (effect instanceof Effect.Finalise finalise) {
                finalised.put(validator, finalise.block());
            }
        }
    }
}
