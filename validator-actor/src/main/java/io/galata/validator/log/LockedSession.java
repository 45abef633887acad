package io.galata.validator.log;

import java.sql.Connection;
import java.sql.SQLException;

/** The one connection that holds the database's lock. It is used on the signing log's thread alone. */
public interface LockedSession {
    /** A new connection means that the lock was lost in between, and that the server may be another. */
    Connection connection() throws SQLException;

    /** The log could not be read or written. */
    void failed(Exception cause);

    /** What had failed has worked. */
    void works();
}
