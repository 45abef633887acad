# What `check` runs. Each case names a profile and the Byzantine validator's seat. Seat r proposes in round r.
# There are four validators and three rounds, unless the case sets N or ROUNDS.

# The rules as they are: no run at all ends with two final blocks.

for profile in classic compact; do
  for seat in 0 1 2 3; do
    agrees $profile $seat 'every rule'
  done
done

# Among five a quorum is more than 2f+1, and both blocks can have f+1 reports. Seats 2 to 4 never propose, so are alike.
for seat in 0 1 2; do
  agrees compact $seat 'every rule' N=5 ROUNDS=2
done

# The model is not vacuous. A comes from an honest proposer, and B from the Byzantine one.

for profile in classic compact; do
  for round in 0 1 2; do
    reaches $profile 3 "A is final by the Commits of round $round" "provedByCommits($round, A)"
    reaches $profile $round "B is final by the Commits of round $round" "provedByCommits($round, B)"
  done
  reaches $profile 3 'A has a certificate, and yet B is final' 'hasCertificate(0, A) && isProved(1, B)'
done
reaches compact 3 'A is final by the Prepares of round 0' 'provedByPrepares(0, A)' ROUNDS=2
reaches compact 0 'B is final by the Prepares of round 0' 'provedByPrepares(0, B)' ROUNDS=2
reaches classic 3 'a validator knows its Prepare but not the block' 'myPrepare != NONE && accepted == NONE'
reaches classic 3 'a validator is in a round that its log does not know' 'round > 0 && !hasEntries(round)'

# One rule broken: each case replaces the first text with the second, and must fork.
# Two rounds are set where they are enough, and a third would only make the search long.

for profile in classic compact; do
  forks $profile 0 'a quorum is half' \
    '((2 * N + 2) / 3)' '(N / 2)'
  forks $profile 3 'a certificate binds nobody' \
    ':: highest != NOTHING -> block = blockOf(highest)' ':: highest != NOTHING -> select(block : A .. B)'
  forks $profile 3 'the lowest certificate binds' \
    'roundOf(one) > roundOf(other)' 'roundOf(one) < roundOf(other)'
  forks $profile 3 'Round-Changes of another chain count' \
    '(sent[r].roundChanges[v] & valid)' '(sent[r].roundChanges[v] & valid | only(NOTHING))'
  forks $profile 3 'Round-Changes of the round before count' \
    '(sent[r].roundChanges[v] & valid)' '((sent[r].roundChanges[v] | sent[r - 1].roundChanges[v]) & valid)'
  forks $profile 3 'a restart forgets the whole log' \
    'recall(next)' 'skip'
done

# Quorums.
forks compact 0 'a quorum is 2f+1' N=5 ROUNDS=2 \
  '((2 * N + 2) / 3)' '(2 * F + 1)'
forks classic 3 'a proof is one Commit short' \
  'size(sent[r].commits[b]) >= QUORUM' 'size(sent[r].commits[b]) >= QUORUM - 1'
forks classic 0 'a certificate is one Prepare short' ROUNDS=2 \
  'size(preparers(r, b)) >= QUORUM - 1' 'size(preparers(r, b)) >= QUORUM - 2'
forks classic 3 'a Proposal is one Round-Change short' \
  'size(quorum) == QUORUM' 'size(quorum) >= QUORUM - 1'
forks classic 0 "the proposer's Prepare counts" ROUNDS=2 \
  ' & ~only(proposer(r))' ''

# Certificates and rounds.
forks classic 3 'a certificate is not checked' \
  'hasCertificate(roundOf(report), blockOf(report))' '1'
forks classic 3 'a validator keeps its first certificate' \
  'latestPrepared = Certificate(round, accepted)' \
  'latestPrepared = (latestPrepared -> latestPrepared : Certificate(round, accepted))'
forks classic 0 'a validator prepares twice in a round' ROUNDS=2 \
  'accepted == NONE && mayPrepare(block)' 'true' \
  ':: myPrepare == NONE ->' ':: true ->'
forks classic 3 'a validator follows a Proposal to an earlier round' \
  'select(next : round .. ROUNDS - 1)' 'select(next : 0 .. ROUNDS - 1)' \
  ':: next > round' ':: next != round'

# Finalising on Prepares.
forks compact 3 'reports bind nobody' ROUNDS=2 \
  '(witnesses[b] > F)' 'false'
forks compact 3 'it takes f+2 reports to bind' ROUNDS=2 \
  '(witnesses[b] > F)' '(witnesses[b] > F + 1)'
forks compact 3 'it takes f reports to bind' ROUNDS=2 \
  '(witnesses[b] > F)' '(witnesses[b] >= F)'
forks compact 3 'reports outrank a certificate' \
  ':: highest != NOTHING ->' ':: highest != NOTHING && isWitnessed(A) == isWitnessed(B) ->'
forks compact 3 'the proposer of round 0 does not report its block' ROUNDS=2 \
  'Accepted(acceptedInRoundZero)' 'Accepted((self == proposer(0) -> NONE : acceptedInRoundZero))'
forks compact 3 'a proof is one Prepare short' \
  '>= N - 1' '>= N - 2'
forks compact 3 'Prepares finalise in every round' \
  '(finalisesOnPrepares(r) && size' '(size'

# Restarts.
forks classic 3 'a message leaves before it is written' ROUNDS=2 \
  ':: record; send' ':: send; if :: record :: loseEntry() fi'
forks classic 3 'the log lacks Round-Changes' \
  'log[round].roundChange = true' 'skip'
forks classic 3 'the log lacks Proposals' ROUNDS=2 \
  'log[round].proposal = block' 'skip'
forks classic 0 'the log lacks Prepares' ROUNDS=2 \
  'log[round].prepare = block' 'skip'
forks classic 3 'the log lacks certificates' \
  'latestPrepared = Certificate(r, log[r].commit)' 'skip'
forks compact 3 'the log lacks the block accepted in round 0' ROUNDS=2 \
  '(finalisesOnPrepares(round) -> block : NONE)' 'NONE'
