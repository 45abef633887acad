/**
 * The HTTP peer channel of Galata's own transport, with its TLS and the table of who is reached where. Of this module
 * it touches {@code wire}, {@code share} and {@code download}.
 */
package io.galata.sync.peer;
