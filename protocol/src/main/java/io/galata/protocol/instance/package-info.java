/**
 * Algorithm 2 of the paper: how one validator decides one height. Inputs go in and effects come out; it does no I/O,
 * starts no thread and reads no clock.
 */
package io.galata.protocol.instance;
