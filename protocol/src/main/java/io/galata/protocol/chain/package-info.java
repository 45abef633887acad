/**
 * What follows from the last finalised header: the next committee, the next block's fields, and the rules for a valid
 * child. It uses {@code config}, {@code header}, {@code message} and {@code validators}; it executes no transaction and
 * stores nothing.
 */
package io.galata.protocol.chain;
