/**
 * The precompiled contracts on the curve BN254, with the field arithmetic and the pairing behind them. It uses no
 * library but the JDK.
 */
package io.galata.ethereum.precompile.bn254;
