/** Checkpoints, at which long work such as executing or hashing can be stopped. It uses no other package of Galata. */
package io.galata.ethereum.work;
