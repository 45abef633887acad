/**
 * Ethereum's forks, what each switches on, and the formulas for the base fee and the blob fee. It reads headers, and no
 * state.
 */
package io.galata.ethereum.fork;
