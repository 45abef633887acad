/**
 * Carries JSON-RPC over HTTP and WebSocket, and decides who may call what. It hands each message to {@code dispatch},
 * and does not read the chain.
 */
package io.galata.gateway.rpc.transport;
