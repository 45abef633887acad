package io.galata.ethereum.fork;

import static io.galata.ethereum.fork.Fork.BERLIN;
import static io.galata.ethereum.fork.Fork.BYZANTIUM;
import static io.galata.ethereum.fork.Fork.CANCUN;
import static io.galata.ethereum.fork.Fork.CONSTANTINOPLE;
import static io.galata.ethereum.fork.Fork.HOMESTEAD;
import static io.galata.ethereum.fork.Fork.ISTANBUL;
import static io.galata.ethereum.fork.Fork.LONDON;
import static io.galata.ethereum.fork.Fork.OSAKA;
import static io.galata.ethereum.fork.Fork.PARIS;
import static io.galata.ethereum.fork.Fork.PRAGUE;
import static io.galata.ethereum.fork.Fork.SHANGHAI;
import static io.galata.ethereum.fork.Fork.SPURIOUS_DRAGON;
import static io.galata.ethereum.fork.Fork.TANGERINE_WHISTLE;

/** What each fork switches on. Opcodes and precompiles have tables of their own. */
public enum Feature {
    /** EIP-2: a creating transaction costs more, and a creation that cannot pay for its code fails. */
    STRICT_CREATION(HOMESTEAD),
    /** EIP-2. */
    LOW_S_ONLY(HOMESTEAD),
    /** EIP-150: a caller keeps a 64th of its gas. */
    GAS_RETENTION(TANGERINE_WHISTLE),
    /** EIP-150: SELFDESTRUCT pays for the account it creates. */
    PRICED_HEIR(TANGERINE_WHISTLE),
    /** EIP-155. */
    REPLAY_PROTECTION(SPURIOUS_DRAGON),
    /** EIP-160. */
    DEARER_EXP(SPURIOUS_DRAGON),
    /** EIP-161: empty accounts count as absent and go when touched; contracts start at nonce 1. */
    STATE_CLEARING(SPURIOUS_DRAGON),
    /** EIP-170. */
    CODE_SIZE_LIMIT(SPURIOUS_DRAGON),
    /** EIP-658. */
    RECEIPT_STATUS(BYZANTIUM),
    /** EIP-1283, which Petersburg took back. */
    EARLY_NET_METERING(CONSTANTINOPLE) {
        @Override
        boolean isIn(Fork fork) {
            return fork == CONSTANTINOPLE;
        }
    },
    /** EIP-2200. */
    NET_METERING(ISTANBUL),
    /** EIP-2028. */
    CHEAPER_CALLDATA(ISTANBUL),
    /** EIP-2929 and EIP-2930. */
    ACCESS_LISTS(BERLIN),
    /** EIP-1559. */
    BASE_FEE(LONDON),
    /** EIP-3529. */
    SMALLER_REFUNDS(LONDON),
    /** EIP-3541: new code cannot start with 0xef. */
    RESERVED_CODE_PREFIX(LONDON),
    /** EIP-4399. */
    PREVRANDAO(PARIS),
    /** EIP-3651. */
    WARM_COINBASE(SHANGHAI),
    /** EIP-3860. */
    METERED_INIT_CODE(SHANGHAI),
    /** EIP-4844. */
    BLOBS(CANCUN),
    /** EIP-4788. */
    BEACON_ROOTS(CANCUN),
    /** EIP-6780: SELFDESTRUCT removes only an account that its transaction created. */
    LASTING_CONTRACTS(CANCUN),
    /** EIP-2935. */
    HASH_HISTORY(PRAGUE),
    /** EIP-7623. */
    CALLDATA_FLOOR(PRAGUE),
    /** EIP-7685, with EIP-6110, EIP-7002 and EIP-7251. */
    REQUESTS(PRAGUE),
    /** EIP-7702. */
    DELEGATION(PRAGUE),
    /** EIP-7594. */
    TRANSACTION_BLOB_CAP(OSAKA),
    /** EIP-7825. */
    TRANSACTION_GAS_CAP(OSAKA);

    private final Fork since;

    Feature(Fork since) {
        this.since = since;
    }

    public Fork since() {
        return since;
    }

    boolean isIn(Fork fork) {
        return fork.isAtLeast(since);
    }
}
