package io.galata.ethereum.statetest;

/**
 * The verdict on one case of a state test.
 *
 * @param fork as the file names it
 * @param index its position among that fork's cases
 * @param why what went wrong; empty if it passed
 */
public record CaseResult(String name, String fork, int index, boolean passed, String why) {}
