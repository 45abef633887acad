/**
 * Pekko Cluster pub-sub, in a second actor system that can be thrown away, and the rules for joining it. {@code
 * gossip.conf} names some of these classes. Of this module it touches {@code peer}, {@code wire} and {@code share}.
 */
package io.galata.sync.cluster;
