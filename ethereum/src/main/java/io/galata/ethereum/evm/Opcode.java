package io.galata.ethereum.evm;

import static io.galata.ethereum.fork.Fork.BERLIN;
import static io.galata.ethereum.fork.Fork.BYZANTIUM;
import static io.galata.ethereum.fork.Fork.CANCUN;
import static io.galata.ethereum.fork.Fork.CONSTANTINOPLE;
import static io.galata.ethereum.fork.Fork.FRONTIER;
import static io.galata.ethereum.fork.Fork.HOMESTEAD;
import static io.galata.ethereum.fork.Fork.ISTANBUL;
import static io.galata.ethereum.fork.Fork.LONDON;
import static io.galata.ethereum.fork.Fork.OSAKA;
import static io.galata.ethereum.fork.Fork.SHANGHAI;
import static io.galata.ethereum.fork.Fork.TANGERINE_WHISTLE;

import io.galata.ethereum.fork.Fork;
import java.util.Collections;
import java.util.Map;

/**
 * Every opcode: its byte, the words it takes and leaves, and its fixed price from each fork on. The first fork named
 * is the one that brings it. PUSH, DUP, SWAP and LOG stand for their families, which {@link Instruction} spells out.
 */
@SuppressWarnings("ImmutableEnumChecker") // Map.of is immutable
enum Opcode {
    STOP(0x00, 0, 0, 0),
    ADD(0x01, 2, 1, 3),
    MUL(0x02, 2, 1, 5),
    SUB(0x03, 2, 1, 3),
    DIV(0x04, 2, 1, 5),
    SDIV(0x05, 2, 1, 5),
    MOD(0x06, 2, 1, 5),
    SMOD(0x07, 2, 1, 5),
    ADDMOD(0x08, 3, 1, 8),
    MULMOD(0x09, 3, 1, 8),
    EXP(0x0a, 2, 1, 10),
    SIGNEXTEND(0x0b, 2, 1, 5),
    LT(0x10, 2, 1, 3),
    GT(0x11, 2, 1, 3),
    SLT(0x12, 2, 1, 3),
    SGT(0x13, 2, 1, 3),
    EQ(0x14, 2, 1, 3),
    ISZERO(0x15, 1, 1, 3),
    AND(0x16, 2, 1, 3),
    OR(0x17, 2, 1, 3),
    XOR(0x18, 2, 1, 3),
    NOT(0x19, 1, 1, 3),
    BYTE(0x1a, 2, 1, 3),
    SHL(0x1b, 2, 1, Map.of(CONSTANTINOPLE, 3)),
    SHR(0x1c, 2, 1, Map.of(CONSTANTINOPLE, 3)),
    SAR(0x1d, 2, 1, Map.of(CONSTANTINOPLE, 3)),
    CLZ(0x1e, 1, 1, Map.of(OSAKA, 5)),
    KECCAK256(0x20, 2, 1, 30),
    ADDRESS(0x30, 0, 1, 2),
    BALANCE(0x31, 1, 1, Map.of(FRONTIER, 20, TANGERINE_WHISTLE, 400, ISTANBUL, 700, BERLIN, 100)),
    ORIGIN(0x32, 0, 1, 2),
    CALLER(0x33, 0, 1, 2),
    CALLVALUE(0x34, 0, 1, 2),
    CALLDATALOAD(0x35, 1, 1, 3),
    CALLDATASIZE(0x36, 0, 1, 2),
    CALLDATACOPY(0x37, 3, 0, 3),
    CODESIZE(0x38, 0, 1, 2),
    CODECOPY(0x39, 3, 0, 3),
    GASPRICE(0x3a, 0, 1, 2),
    EXTCODESIZE(0x3b, 1, 1, Map.of(FRONTIER, 20, TANGERINE_WHISTLE, 700, BERLIN, 100)),
    EXTCODECOPY(0x3c, 4, 0, Map.of(FRONTIER, 20, TANGERINE_WHISTLE, 700, BERLIN, 100)),
    RETURNDATASIZE(0x3d, 0, 1, Map.of(BYZANTIUM, 2)),
    RETURNDATACOPY(0x3e, 3, 0, Map.of(BYZANTIUM, 3)),
    EXTCODEHASH(0x3f, 1, 1, Map.of(CONSTANTINOPLE, 400, ISTANBUL, 700, BERLIN, 100)),
    BLOCKHASH(0x40, 1, 1, 20),
    COINBASE(0x41, 0, 1, 2),
    TIMESTAMP(0x42, 0, 1, 2),
    NUMBER(0x43, 0, 1, 2),
    PREVRANDAO(0x44, 0, 1, 2),
    GASLIMIT(0x45, 0, 1, 2),
    CHAINID(0x46, 0, 1, Map.of(ISTANBUL, 2)),
    SELFBALANCE(0x47, 0, 1, Map.of(ISTANBUL, 5)),
    BASEFEE(0x48, 0, 1, Map.of(LONDON, 2)),
    BLOBHASH(0x49, 1, 1, Map.of(CANCUN, 3)),
    BLOBBASEFEE(0x4a, 0, 1, Map.of(CANCUN, 2)),
    POP(0x50, 1, 0, 2),
    MLOAD(0x51, 1, 1, 3),
    MSTORE(0x52, 2, 0, 3),
    MSTORE8(0x53, 2, 0, 3),
    SLOAD(0x54, 1, 1, Map.of(FRONTIER, 50, TANGERINE_WHISTLE, 200, ISTANBUL, 800, BERLIN, 100)),
    SSTORE(0x55, 2, 0, 0),
    JUMP(0x56, 1, 0, 8),
    JUMPI(0x57, 2, 0, 10),
    PC(0x58, 0, 1, 2),
    MSIZE(0x59, 0, 1, 2),
    GAS(0x5a, 0, 1, 2),
    JUMPDEST(0x5b, 0, 0, 1),
    TLOAD(0x5c, 1, 1, Map.of(CANCUN, 100)),
    TSTORE(0x5d, 2, 0, Map.of(CANCUN, 100)),
    MCOPY(0x5e, 3, 0, Map.of(CANCUN, 3)),
    PUSH0(0x5f, 0, 1, Map.of(SHANGHAI, 2)),
    PUSH(0x60, 0, 1, 3),
    DUP(0x80, 0, 1, 3),
    SWAP(0x90, 1, 1, 3),
    LOG(0xa0, 2, 0, 375),
    CREATE(0xf0, 3, 1, 32_000),
    CALL(0xf1, 7, 1, Map.of(FRONTIER, 40, TANGERINE_WHISTLE, 700, BERLIN, 100)),
    CALLCODE(0xf2, 7, 1, Map.of(FRONTIER, 40, TANGERINE_WHISTLE, 700, BERLIN, 100)),
    RETURN(0xf3, 2, 0, 0),
    DELEGATECALL(0xf4, 6, 1, Map.of(HOMESTEAD, 40, TANGERINE_WHISTLE, 700, BERLIN, 100)),
    CREATE2(0xf5, 4, 1, Map.of(CONSTANTINOPLE, 32_000)),
    STATICCALL(0xfa, 6, 1, Map.of(BYZANTIUM, 700, BERLIN, 100)),
    REVERT(0xfd, 2, 0, Map.of(BYZANTIUM, 0)),
    INVALID(0xfe, 0, 0, 0),
    SELFDESTRUCT(0xff, 1, 0, Map.of(FRONTIER, 0, TANGERINE_WHISTLE, 5000));

    final int code;
    final int takes;
    final int leaves;
    private final Map<Fork, Integer> prices;

    Opcode(int code, int takes, int leaves, int price) {
        this(code, takes, leaves, Map.of(FRONTIER, price));
    }

    Opcode(int code, int takes, int leaves, Map<Fork, Integer> prices) {
        this.code = code;
        this.takes = takes;
        this.leaves = leaves;
        this.prices = prices;
    }

    Fork since() {
        return Collections.min(prices.keySet());
    }

    /** The fork must have the opcode. */
    int price(Fork fork) {
        return prices.entrySet().stream()
                .filter(price -> fork.isAtLeast(price.getKey()))
                .max(Map.Entry.comparingByKey())
                .orElseThrow()
                .getValue();
    }
}
