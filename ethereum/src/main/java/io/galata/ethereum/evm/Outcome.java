package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;

/**
 * The end of a call or creation.
 *
 * @param cause the status in words, with particulars where there are any
 * @param output what was returned or reverted with; for a creation that succeeded, the new code
 */
public record Outcome(Status status, String cause, long gasLeft, Bytes output) {
    static Outcome of(Status status, long gasLeft, Bytes output) {
        return new Outcome(status, status.words(), gasLeft, output);
    }

    public boolean succeeded() {
        return status == Status.SUCCESS;
    }
}
