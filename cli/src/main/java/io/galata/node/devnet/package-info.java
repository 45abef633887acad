/**
 * Runs a whole network on this machine, in one JVM or as one process for each node. It starts nodes, and owns the
 * folder that holds their data.
 */
package io.galata.node.devnet;
