package io.galata.gateway;

import io.galata.chain.block.PendingVotes;
import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Health;
import io.galata.protocol.instance.Progress;
import io.galata.sync.peer.Peer;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** The running node, as its endpoints see it. Every part is safe to call from any thread. */
public record Backend(
        Address self,
        ChainReader chain,
        TransactionPool pool,
        PendingVotes votes,
        Supplier<CompletionStage<List<Peer>>> peers,
        Supplier<CompletionStage<Optional<Progress>>> consensus,
        Health health,
        InstantSource clock) {}
