/**
 * The load generator behind {@code galata bench}. It reaches a node only through JSON-RPC, as any client would.
 */
package io.galata.node.bench;
