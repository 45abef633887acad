package io.galata.gateway.rpc.dispatch;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.gateway.rpc.json.RpcException;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final int MIB = 1 << 20;

    private final Budget budget = new Budget(MIB);

    @Test
    void largeClaimsShareItAndSmallOnesAlwaysPass() {
        Budget.Claim first = budget.claim();
        first.grow(MIB);

        assertThatThrownBy(() -> budget.claim().grow(MIB)).isInstanceOf(RpcException.class);
        budget.claim().grow(1000);
        first.shrink(MIB);
        budget.claim().grow(MIB);
    }

    @Test
    void aReleasedClaimNeitherTakesNorGivesAgain() {
        Budget.Claim claim = budget.claim();
        claim.grow(MIB);
        claim.release();
        claim.release();
        claim.shrink(MIB);
        claim.grow(5 * MIB);

        budget.claim().grow(MIB);
        assertThatThrownBy(() -> budget.claim().grow(MIB)).isInstanceOf(RpcException.class);
    }
}
