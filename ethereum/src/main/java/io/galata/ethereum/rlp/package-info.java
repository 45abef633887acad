/** Writes RLP, and reads it in its canonical form only. Of Galata's packages it uses only {@code bytes}. */
package io.galata.ethereum.rlp;
