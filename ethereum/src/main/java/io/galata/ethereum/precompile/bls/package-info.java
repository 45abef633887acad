/**
 * The precompiled contracts on the curve BLS12-381: those of EIP-2537, and KZG point evaluation. They are built on
 * Bouncy Castle, and share no code with the validators' BLS signatures in {@code crypto}.
 */
package io.galata.ethereum.precompile.bls;
