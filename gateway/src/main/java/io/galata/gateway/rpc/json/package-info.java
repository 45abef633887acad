/**
 * Reads parameters and writes answers in Ethereum's JSON notation, and defines the errors. Of Galata's other packages
 * it uses only the byte types.
 */
package io.galata.gateway.rpc.json;
