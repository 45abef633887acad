/* Who decides the height, and the two blocks that they choose between. */

#ifndef COMPACT
#define COMPACT 1                       /* 0 for the classic profile */
#endif
#ifndef N
#define N 4                             /* validators: 4 to 6 */
#endif
#ifndef ROUNDS
#define ROUNDS 3                        /* 2 to 4 */
#endif
#ifndef BYZANTINE
#define BYZANTINE 0                     /* the faulty validator's seat */
#endif

#if N < 4 || N > 6 || ROUNDS < 2 || ROUNDS > 4 || BYZANTINE >= N
#error "the model holds 4 to 6 validators, and 2 to 4 rounds"
#endif

#define F           ((N - 1) / 3)
#define QUORUM      ((2 * N + 2) / 3)
#define proposer(r) (r)

#define finalisesOnPrepares(r) (COMPACT && (r) == 0)

#define NONE    0
#define A       1
#define B       2
#define name(b) ('A' + (b) - A)

/* Sets of validators, blocks and reports are bit masks. */
#define only(i)        (1 << (i))
#define has(set, i)    ((set) >> (i) & 1)
#define add(set, i)    set = set | only(i)
#define remove(set, i) set = set & ~only(i)
#define size(set)      (has(set, 0) + has(set, 1) + has(set, 2) + has(set, 3) + has(set, 4) + has(set, 5))
#define first(set)     size(((set) - 1) & ~(set))

/* Sets i to a member of the set, which must have one. The search tries each. */
inline pick(i, set) {
    i = 0;
    do
    :: has(set, i)      -> break
    :: ((set) >> i) > 1 -> i++
    od
}
