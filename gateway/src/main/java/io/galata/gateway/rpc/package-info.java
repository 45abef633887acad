/**
 * Puts the JSON-RPC server together from the packages below, and holds its settings. It reaches the node through
 * {@code Backend}.
 */
package io.galata.gateway.rpc;
