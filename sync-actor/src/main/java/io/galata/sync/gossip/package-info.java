/**
 * Routes the frames of Galata's own transport over pub-sub and the peer channel, filters duplicates, and notices a
 * second process with this node's key. Of this module it touches {@code cluster}, {@code peer}, {@code wire} and {@code
 * share}.
 */
package io.galata.sync.gossip;
