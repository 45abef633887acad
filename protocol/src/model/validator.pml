/* An honest validator: Instance, with its signing log and its Outbox. The names are those of the Java code. */

/* The LogEntries of one round. A block is NONE if there is no such entry. */
typedef Entries {
    bool roundChange;
    byte proposal;                      /* with its block */
    byte prepare;                       /* a digest alone */
    byte accepted;                      /* the block beside a Prepare that could finalise it */
    byte commit                         /* with its certificate and block */
}

#define hasEntries(r) (log[r].roundChange || log[r].proposal || log[r].prepare || log[r].commit)
#define mayPrepare(b) (myPrepare == NONE || myPrepare == b)
#define myReport      (latestPrepared != NOTHING -> latestPrepared : Accepted(acceptedInRoundZero))

/*
 * Outbox: record, then send. Or neither happens, because a crash comes first or the entry is a Commit that is
 * withdrawn. An instance that withdraws has finalised, so it too does nothing more until it restarts.
 */
#define multicast(record, send) if :: record; send :: loseEntry() fi

inline startNewRound(number) {
    round = number;
    accepted = NONE;
    myPrepare = NONE;
    proposing = false;
    committed = false
}

inline accept(b) {
    accepted = b;
    acceptedInRoundZero = (finalisesOnPrepares(round) -> b : acceptedInRoundZero)
}

inline recall(r) {
    if
    :: hasEntries(r) -> startNewRound(r)
    :: else
    fi;
    if
    :: log[r].proposal -> proposing = true; accept(log[r].proposal)
    :: log[r].prepare  -> myPrepare = log[r].prepare; accept(log[r].accepted)
    :: else
    fi;
    if
    :: log[r].commit -> committed = true; latestPrepared = Certificate(r, log[r].commit); accept(log[r].commit)
    :: else
    fi
}

/* All of memory is lost, and the log is read again. */
inline restart() {
    d_step {
        startNewRound(0);
        latestPrepared = NOTHING;
        acceptedInRoundZero = NONE;
        for (next : 0 .. ROUNDS - 1) {
            recall(next)
        }
        printf("validator %d restarts, in round %d\n", self, round)
    }
}

inline loseEntry() {
    printf("validator %d never writes that\n", self);
    restart()
}

/* uponBlockBuilt and uponRoundChangeQuorum. */
inline propose() {
    chooseBlock(block, round);
    if
    :: block != NONE ->
        printf("validator %d proposes %c in round %d\n", self, name(block), round);
        proposing = true;
        accept(block);
        multicast(log[round].proposal = block, add(sent[round].proposals, block))
    :: else
    fi
}

inline recordPrepare() {
    log[round].prepare = block;
    log[round].accepted = (finalisesOnPrepares(round) -> block : NONE)
}

inline uponBlockChecked() {
    accept(block);
    if
    :: myPrepare == NONE ->
        printf("validator %d prepares %c in round %d\n", self, name(block), round);
        myPrepare = block;
        multicast(recordPrepare(), add(sent[round].prepares[block], self))
    :: else
    fi
}

/* A valid Proposal takes the validator to its round, with no Round-Change and nothing in the log. */
inline uponProposal() {
    if
    :: next > round ->
        printf("validator %d follows a Proposal to round %d\n", self, next);
        startNewRound(next)
    :: else
    fi;
    if
    :: accepted == NONE && mayPrepare(block) -> uponBlockChecked()
    :: true                             /* or the check refuses the block, or never ends */
    fi
}

inline receiveAnyProposal() {
    select(next : round .. ROUNDS - 1);
    if
    :: sent[next].proposals && proposer(next) != self -> pick(block, sent[next].proposals); uponProposal()
    :: else
    fi
}

inline uponPrepareQuorum() {
    printf("validator %d commits %c in round %d\n", self, name(accepted), round);
    committed = true;
    latestPrepared = Certificate(round, accepted);
    multicast(log[round].commit = accepted, add(sent[round].commits[accepted], self))
}

/* The timer, f+1 validators ahead and a deserted round all lead here. So it may happen at any time, to any round. */
inline startNewRoundAndSendRoundChange() {
    select(next : round + 1 .. ROUNDS - 1);
    startNewRound(next);
    printf("validator %d sends a Round-Change for round %d\n", self, round);
    multicast(log[round].roundChange = true, add(sent[round].roundChanges[self], myReport))
}

proctype Validator(byte self) {
    Entries log[ROUNDS];                          /* survives a restart */

    byte round, accepted, myPrepare;              /* Round */
    bool proposing, committed;
    byte latestPrepared, acceptedInRoundZero;     /* what outlives a round */

    byte next, block;                             /* working space, zero between steps */

    do
    :: atomic {
        if
        :: proposer(round) == self && !proposing                               -> propose()
        :: true                                                                -> receiveAnyProposal()
        :: accepted != NONE && !committed && hasPrepareQuorum(round, accepted) -> uponPrepareQuorum()
        :: round < ROUNDS - 1                                                  -> startNewRoundAndSendRoundChange()
        :: true                                                                -> restart()
        fi;
        next = 0;
        block = NONE
    }
    od
}
