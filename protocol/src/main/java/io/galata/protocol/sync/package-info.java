/**
 * Decides which peer to ask for missing blocks, and when a validator that has just started may sign. It is told the
 * time and returns actions; it does no I/O and knows no transport.
 */
package io.galata.protocol.sync;
