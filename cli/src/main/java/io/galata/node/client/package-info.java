/**
 * Calls a running node's JSON-RPC and management ports. It knows a node only by its URL.
 */
package io.galata.node.client;
