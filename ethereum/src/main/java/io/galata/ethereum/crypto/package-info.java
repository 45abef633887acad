/**
 * Keccak, secp256k1 and the BLS signatures that validators aggregate. It is the only package of this module that calls
 * native libraries, and it reads no key file.
 */
package io.galata.ethereum.crypto;
