/**
 * Rations what peers send, whatever the transport, and hands consensus messages and transactions on to the node. Of
 * this module it touches only {@code share}, and it knows no frame, URL or socket.
 */
package io.galata.sync.admission;
