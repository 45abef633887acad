package io.galata.protocol.message;

import io.galata.ethereum.rlp.RlpException;

/** The paper's four messages, and three that bind their sender to nothing and so are not logged. */
public enum MessageType {
    PROPOSAL(0),
    PREPARE(1),
    COMMIT(2),
    ROUND_CHANGE(3),
    FETCH(4),
    SUPPLY(5),
    DEMAND(6);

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
