/**
 * Collects what the parts of a node report, works out the node's status from it, and logs the faults that last. It
 * serves no HTTP, and never steers consensus.
 */
package io.galata.gateway.management.watch;
