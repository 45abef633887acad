package io.galata.protocol.message;

import io.galata.ethereum.rlp.RlpException;

/** The four messages, with their codes on the wire. */
public enum MessageType {
    PROPOSAL(0),
    PREPARE(1),
    COMMIT(2),
    ROUND_CHANGE(3);

    private final int code;

    MessageType(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    public static MessageType ofCode(int code) {
        for (MessageType type : values()) {
            if (type.code == code) {
                return type;
            }
        }
        throw new RlpException("unknown message code " + code);
    }
}
