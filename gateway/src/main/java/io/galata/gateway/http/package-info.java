/**
 * The HTTP listener behind both ports, with its limits on slow and large requests and its check of host names. It knows
 * nothing of the chain or of what the ports serve.
 */
package io.galata.gateway.http;
