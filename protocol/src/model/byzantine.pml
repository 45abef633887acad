/* The Byzantine validator. It has signed everything, since more messages only give the others more to act on. */

#define EVERY_REPORT (only(Certificate(ROUNDS - 1, B) + 1) - 1)

inline signEverything() {
    byte r, b;
    for (r : 0 .. ROUNDS - 1) {
        for (b : A .. B) {
            add(sent[r].prepares[b], BYZANTINE);
            add(sent[r].commits[b], BYZANTINE)
        }
        sent[r].roundChanges[BYZANTINE] = EVERY_REPORT
    }
}

/* A Proposal counts only if it is justified, so these come one by one: as many in a round as it can justify. */
proctype Byzantine() {
    byte round = BYZANTINE;             /* its only turn, as there are no more rounds than seats */
    byte block;
    do
    :: atomic {
        round < ROUNDS && size(sent[round].proposals) < 2 ->
        chooseBlock(block, round);
        if
        :: block != NONE ->
            printf("validator %d, the Byzantine one, proposes %c in round %d\n", BYZANTINE, name(block), round);
            add(sent[round].proposals, block)
        :: else
        fi;
        block = NONE
    }
    od
}
