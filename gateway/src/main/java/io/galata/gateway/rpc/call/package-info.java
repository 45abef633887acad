/**
 * The methods that run unsigned transactions, such as {@code eth_call} and {@code eth_estimateGas}. They run within
 * limits of gas and time, and none of their changes to the state is kept.
 */
package io.galata.gateway.rpc.call;
