package io.galata.simulator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.simulator.Mutator.Mutant;
import java.util.ArrayList;
import java.util.List;

/** Has {@link Drafts} examined: as they are, with a slip in their making, and with one field changed. */
record Drill(Dice dice, ChainTip parent, Drafts drafts, Examiner examiner) {
    private static final int DRAFTS = 3;
    private static final int MUTANTS_OF_A_DRAFT = 5;
    private static final int PROOFS = 2;

    /** The shares of mutants that go through the decoder even if they are judged rightly as objects. */
    private static final int DECODED_PERCENT = 20;

    private static final int DECODED_PERCENT_WITH_CERTIFICATES = 4;

    void run() {
        examiner.examineCommittee(parent);
        List<Message> sound = new ArrayList<>();
        for (int i = 0; i < DRAFTS; i++) {
            Message draft = drafts.any();
            examiner.examineSound(draft);
            sound.add(draft);
            Mutant<Message> slipped = drafts.carelessly(() -> dice.chance(40)
                    ? drafts.proposal(dice.between(1, Drafts.LAST_ROUND))
                    : drafts.preparedRoundChange());
            examiner.examineQuickly(slipped.value(), slipped.change());
            drafts.mutator.remember(draft);
            drafts.mutator.remember(slipped.value());
        }
        for (int i = 0; i < MUTANTS_OF_A_DRAFT; i++) {
            sound.forEach(this::examineAMutantOf);
        }
        for (int i = 0; i < PROOFS; i++) {
            Mutant<IbftBlock> block = drafts.carelessly(drafts::finalised);
            boolean isReal = block.value().hash().equals(drafts.real.hash());
            examiner.examineFinalised(parent, block.value(), isReal, block.change());
        }
    }

    private void examineAMutantOf(Message draft) {
        Mutant<Message> mutant = drafts.mutator.mutate(draft);
        boolean isDeep = draft instanceof Proposal || draft instanceof RoundChange;
        if (dice.chance(isDeep ? DECODED_PERCENT_WITH_CERTIFICATES : DECODED_PERCENT)) {
            examiner.examine(mutant.value(), mutant.change());
        } else {
            examiner.examineQuickly(mutant.value(), mutant.change());
        }
    }
}
