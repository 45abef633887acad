/**
 * What the JSON-RPC and management ports share: {@code Backend}, through which they reach the running node, and the
 * check of a bearer token.
 */
package io.galata.gateway;
