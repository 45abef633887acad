/**
 * The consensus messages and certificates: their bytes, their signatures, and the dialect in which each profile makes
 * them. It uses {@code header} and {@code validators}, and sends nothing.
 */
package io.galata.protocol.message;
