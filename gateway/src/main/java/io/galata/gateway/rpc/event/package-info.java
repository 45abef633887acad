/**
 * Log queries, filters that clients poll, and WebSocket subscriptions. It reads the state store, and is told of new
 * blocks and transactions.
 */
package io.galata.gateway.rpc.event;
