/**
 * The methods that trace a transaction or a call. They execute it on the state of a stored block, and keep none of its
 * changes.
 */
package io.galata.gateway.rpc.trace;
