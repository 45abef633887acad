/**
 * Blocks, transactions, receipts, logs and errors in the JSON that clients know from Besu. It formats what it is given,
 * and changes nothing.
 */
package io.galata.gateway.rpc.view;
