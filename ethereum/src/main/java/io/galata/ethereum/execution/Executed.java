package io.galata.ethereum.execution;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.evm.Status;
import java.util.List;

/**
 * A transaction that ran.
 *
 * @param cause how it ended, in words
 * @param gasUsed what the sender pays for
 * @param gasBeforeRefund what it had spent when it ended; no lower gas limit can do
 * @param output what it returned or reverted with; for a creation that succeeded, the new code
 */
public record Executed(Status status, String cause, long gasUsed, long gasBeforeRefund, Bytes output, List<Log> logs)
        implements TransactionResult {

    public boolean succeeded() {
        return status == Status.SUCCESS;
    }
}
