/**
 * Joins Galata's own transport to admission and download. {@link io.galata.sync.PeerNetwork} starts them all, and is
 * the node's way to its peers. It may touch every package below it, and none of those touches it.
 */
package io.galata.sync;
