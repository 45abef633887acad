/**
 * The management port: status, probes, metrics, the console and Pekko's cluster routes. It only reads the chain, the
 * pool and consensus; the cluster routes alone can change anything.
 */
package io.galata.gateway.management;
