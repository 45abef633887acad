/* One height of IBFT 2.0 as Galata runs it, with restarts and one Byzantine validator. See docs/internals/model.md. */

#include "committee.pml"
#include "network.pml"
#include "agreement.pml"
#include "proposal.pml"
#include "validator.pml"
#include "byzantine.pml"

init {
    byte seat;
    atomic {
        signEverything();
        for (seat : 0 .. N - 1) {
            if
            :: seat == BYZANTINE -> run Byzantine()
            :: else              -> run Validator(seat)
            fi
        }
        run Agreement()
    }
}
