/**
 * Runs Ethereum's public state tests through the code that executes a node's blocks. It is given a test's JSON as
 * bytes, and opens no file.
 */
package io.galata.ethereum.statetest;
