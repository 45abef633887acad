/**
 * The rules that a genesis file sets for a chain, and which edits to them a running chain can take. It uses
 * {@code header} and {@code validators}, and reads no file.
 */
package io.galata.protocol.config;
