/**
 * All that the height supervisor and the round actor decide, around an {@code instance}. The drivers return actions and
 * do no I/O, so the actors and the simulator run the same code.
 */
package io.galata.protocol.driver;
