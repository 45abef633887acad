/* The property: A and B are never both final. A block is final as soon as anyone could put its proof together. */

/* Dialect.refuseProof. */
#define provedByCommits(r, b)  (size(sent[r].commits[b]) >= QUORUM)
#define provedByPrepares(r, b) (finalisesOnPrepares(r) && size(preparers(r, b)) >= N - 1)
#define isProved(r, b)         (provedByCommits(r, b) || provedByPrepares(r, b))

/* Takes a look in every state. */
proctype Agreement() {
    byte r;
    bool finalA, finalB;
    do
    :: d_step {
        for (r : 0 .. ROUNDS - 1) {
            finalA = finalA || isProved(r, A);
            finalB = finalB || isProved(r, B)
        }
        assert(!(finalA && finalB));
        r = 0; finalA = false; finalB = false
    }
    od
}
