package io.galata.validator.log;

import io.galata.protocol.driver.SignedBefore;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** The durable record of what this validator has signed at its current height. Calls take effect in order. */
public interface SigningLog {
    CompletionStage<SignedBefore> load(Committee committee);

    /** Completes when the entries are durable. After a failure, nothing is stored until the next {@link #load}. */
    CompletionStage<?> store(Committee committee, List<LogEntry> entries);
}
