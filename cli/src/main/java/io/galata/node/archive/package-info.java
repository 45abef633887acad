/**
 * Imports, exports and verifies a chain, in Besu's block files. It opens a stopped node's data, and uses no network.
 */
package io.galata.node.archive;
