/**
 * JSON-RPC 2.0 itself: parses a message and runs its calls on the server's own threads, within limits of time and
 * memory. It implements no method and touches no socket.
 */
package io.galata.gateway.rpc.dispatch;
