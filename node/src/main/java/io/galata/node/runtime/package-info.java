/**
 * Starts and stops one node: it joins the chain, consensus, network and gateway modules into one actor tree. It may use
 * the rest of this module, but none of the commands.
 */
package io.galata.node.runtime;
