/* Which block may be proposed in a round. The proposer and those who check its Proposal share this rule. */

/* Working space. chooseBlock leaves it zero, so it adds no states. */
byte  quorum, signer, report, highest, witnesses[B + 1];
short valid;

#define reportsOf(v, r)      (sent[r].roundChanges[v] & valid)
#define isWitnessed(b)       (witnesses[b] > F)
#define outranks(one, other) (other == NOTHING || roundOf(one) > roundOf(other))
#define tiesWith(one, other) (other != NOTHING && roundOf(one) == roundOf(other) && one != other)

/* MessageRules.refuseRoundChange. Anyone can claim to have accepted a block, but nobody can forge a certificate. */
inline findValidReports(r) {
    valid = only(NOTHING) | (COMPACT -> only(Accepted(A)) | only(Accepted(B)) : 0);
    for (report : Certificate(0, A) .. Certificate(r - 1, B)) {
        valid = valid | hasCertificate(roundOf(report), blockOf(report)) << report
    }
}

/* RoundChangeCertificate.refuse: any quorum of those who sent a valid Round-Change for the round, if there is one. */
inline chooseQuorum(r) {
    d_step {
        findValidReports(r);
        for (signer : 0 .. N - 1) {
            quorum = quorum | (reportsOf(signer, r) != 0) << signer
        }
        signer = 0
    }
    do
    :: size(quorum) > QUORUM -> pick(signer, quorum); remove(quorum, signer)
    :: else                  -> break
    od
}

/* Takes one Round-Change from each member of the quorum. Of two certificates of one round, either may win. */
inline readReports(r) {
    do
    :: quorum != 0 ->
        signer = first(quorum);
        remove(quorum, signer);
        pick(report, reportsOf(signer, r));
        if
        :: !isCertificate(report)                             -> witnesses[report]++
        :: isCertificate(report) && outranks(report, highest) -> highest = report
        :: isCertificate(report) && tiesWith(report, highest) -> if :: highest = report :: skip fi
        :: else
        fi
    :: else -> break
    od
}

/* RoundChangeCertificate.toRepeat: the highest certificate binds, or else the only block that f+1 accepted. */
inline repeatOrBuild(block) {
    if
    :: highest != NOTHING -> block = blockOf(highest)
    :: else ->
        if
        :: isWitnessed(A) && !isWitnessed(B) -> block = A
        :: isWitnessed(B) && !isWitnessed(A) -> block = B
        :: else                              -> select(block : A .. B)
        fi
    fi
}

/* Sets block to any that a valid Proposal for round r could carry, or to NONE if there can be no such Proposal yet. */
inline chooseBlock(block, r) {
    if
    :: r == 0 -> select(block : A .. B)
    :: else ->
        chooseQuorum(r);
        if
        :: size(quorum) == QUORUM -> readReports(r); repeatOrBuild(block)
        :: else                   -> block = NONE
        fi;
        quorum = 0; signer = 0; report = 0; highest = 0; valid = 0;
        witnesses[NONE] = 0; witnesses[A] = 0; witnesses[B] = 0
    fi
}
