/**
 * The methods about the node, its peers and the validator set, and Besu's health probes. The only thing that they
 * change is the node's pending votes.
 */
package io.galata.gateway.rpc.node;
