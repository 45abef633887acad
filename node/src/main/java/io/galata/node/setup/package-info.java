/**
 * Reads and checks what an operator gives a node: settings, key files, the genesis file and the list of allowed peers.
 * It touches files, but neither the database nor a running node.
 */
package io.galata.node.setup;
