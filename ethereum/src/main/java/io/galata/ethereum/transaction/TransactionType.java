package io.galata.ethereum.transaction;

import io.galata.ethereum.rlp.RlpException;

/** The EIP-2718 types. Each after the first two has the fields of {@link #DYNAMIC_FEE} and its own. */
public enum TransactionType {
    LEGACY(0),
    ACCESS_LIST(1),
    DYNAMIC_FEE(2),
    BLOB(3),
    SET_CODE(4);

    private final int code;

    TransactionType(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    /** Whether it names a fee cap and a tip rather than one gas price. */
    public boolean hasDynamicFee() {
        return code >= DYNAMIC_FEE.code;
    }

    /** Puts the type's byte, if it has one, before the RLP of a transaction or receipt. */
    public byte[] envelope(byte[] rlp) {
        if (this == LEGACY) {
            return rlp;
        }
        byte[] typed = new byte[1 + rlp.length];
        typed[0] = (byte) code;
        System.arraycopy(rlp, 0, typed, 1, rlp.length);
        return typed;
    }

    /** The inverse of {@link #code}. */
    public static TransactionType ofCode(int code) {
        return code == LEGACY.code ? LEGACY : ofPrefix(code);
    }

    static TransactionType ofPrefix(int prefix) {
        for (TransactionType type : values()) {
            if (type != LEGACY && type.code == prefix) {
                return type;
            }
        }
        throw new RlpException("unknown transaction type " + prefix);
    }
}
