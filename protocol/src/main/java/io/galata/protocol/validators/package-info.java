/**
 * Who decides a block: the validator set, the tally of votes, the order of proposers and the profile. It uses
 * {@code header}, and does no I/O.
 */
package io.galata.protocol.validators;
