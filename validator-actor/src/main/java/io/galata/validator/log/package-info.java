/**
 * The signing log, which keeps what this validator has signed so that it contradicts nothing after a restart. It uses
 * JDBC, on the one Postgres connection that holds the database's lock, and has no actor.
 */
package io.galata.validator.log;
