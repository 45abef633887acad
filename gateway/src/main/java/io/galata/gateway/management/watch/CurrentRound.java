package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** @param timeoutMillis what is left of the round's timer; null while none runs here */
public record CurrentRound(
        long height,
        int round,
        String phase,
        Address proposer,
        List<Address> prepared,
        List<Address> committed,
        List<Address> roundChanges,
        @Nullable Long timeoutMillis) {}
