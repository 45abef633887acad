/**
 * The Pekko actors that run a validator: a height supervisor, and a round actor for each height. They carry out the
 * actions of the protocol's drivers, and reach the chain, the network and the signing log only through interfaces.
 */
package io.galata.validator;
