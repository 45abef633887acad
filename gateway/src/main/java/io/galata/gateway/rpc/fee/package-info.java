/** The methods that report past fees and suggest new ones. They only read the chain. */
package io.galata.gateway.rpc.fee;
