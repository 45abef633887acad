package io.galata.ethereum.execution;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import java.math.BigInteger;

/** A consortium chain as operators set one up: free gas, and a gas limit of 2^53-1. */
final class TestChain {
    static final long GAS_LIMIT = (1L << 53) - 1;
    static final BigInteger CHAIN_ID = BigInteger.valueOf(1337);
    static final PrivateKey KEY = PrivateKey.of(Keccak.EMPTY.array());
    static final Address CONTRACT = Address.fromHex("cc".repeat(20));
    static final Address OTHER = Address.fromHex("dd".repeat(20));
    static final Hash MIX_HASH = Hash.fromHex("11".repeat(32));

    private TestChain() {}

    static Rules rules(Fork fork) {
        return Rules.of(fork, CHAIN_ID).withTransactionGasCap(0);
    }

    static BlockContext block(long baseFee) {
        return new BlockContext(
                1,
                1000,
                Address.fromHex("be".repeat(20)),
                GAS_LIMIT,
                BigInteger.ONE,
                MIX_HASH,
                BigInteger.valueOf(baseFee),
                0,
                number -> Keccak.EMPTY);
    }

    /** A state with this code at {@link #CONTRACT}. */
    static WorldState state(String code) {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        state.setCode(CONTRACT, code(code));
        return state;
    }

    /** Hex, with spaces between instructions. */
    static Bytes code(String hex) {
        return Bytes.fromHex(hex.replace(" ", ""));
    }

    static TransactionBody call(long nonce, long gas) {
        return TransactionBody.legacy(CHAIN_ID, nonce, BigInteger.ZERO, gas, CONTRACT, BigInteger.ZERO, Bytes.EMPTY);
    }

    static TransactionBody create(Bytes initCode) {
        return TransactionBody.legacy(null, 0, BigInteger.ZERO, GAS_LIMIT, null, BigInteger.ZERO, initCode);
    }

    static TransactionResult simulate(Rules rules, WorldState state, TransactionBody body) {
        return new Simulation(rules, block(0), state).call(KEY.address(), body, () -> false);
    }

    /** Calls this code with all the gas there is. */
    static Executed run(Rules rules, String code) {
        return (Executed) simulate(rules, state(code), call(0, GAS_LIMIT));
    }
}
