/**
 * Runs the protocol's drivers under a seeded network, clock and disk, with faults and Byzantine validators, and checks
 * what they do. It uses only {@code protocol} and {@code ethereum}: no actor, socket or database.
 */
package io.galata.simulator;
