package io.galata.gateway.rpc.trace;

import io.galata.chain.block.BlockEnvironment;
import io.galata.chain.block.BlockRun;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.execution.TransactionResult;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.call.Call;
import io.galata.gateway.rpc.call.Sandbox;
import io.galata.gateway.rpc.call.Sandboxes;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.util.Optional;

/** Runs transactions again, or calls for the first time, and shows what they do. */
public record TraceMethods(Blocks blocks, Sandboxes sandboxes, RpcSettings settings) {
    public void addTo(Methods methods) {
        methods.heavy("debug_traceTransaction", this::transaction);
        methods.heavy("debug_traceCall", this::call);
        methods.heavy(
                "debug_traceBlockByNumber",
                params -> block(blocks.block(params.at(0).required()), params));
        methods.heavy("debug_traceBlockByHash", params -> block(blocks.blockByHash(params.at(0)), params));
    }

    private Json transaction(Param params) {
        Trace trace = Trace.read(params.at(1), settings.maxResponseSize());
        ChainReader.TransactionLocation found = blocks.chain()
                .find(params.at(0).hash())
                .orElseThrow(() -> RpcException.refused("Transaction not found"));
        IbftBlock block = found.block().block();
        Replay replay = replay(block);
        block.transactions().subList(0, found.index()).forEach(earlier -> replay.next(earlier, Tracer.NONE));
        return replay.traced(block.transactions().get(found.index()), trace);
    }

    private Json block(Optional<StoredBlock> stored, Param params) {
        Trace trace = Trace.read(params.at(1), settings.maxResponseSize());
        IbftBlock block = stored.orElseThrow(Blocks::notFound).block();
        Replay replay = replay(block);
        return Json.array(
                block.transactions(),
                transaction -> Json.object(out -> {
                    out.name("txHash").data(transaction.hash());
                    out.name("result").value(replay.traced(transaction, trace));
                }));
    }

    private Json call(Param params) {
        Param options = params.at(2);
        Trace trace = Trace.read(options, settings.maxResponseSize());
        Sandbox sandbox =
                sandboxes.open(params.at(1), options.field("stateOverrides"), options.field("blockOverrides"));
        Call call = sandbox.read(params.at(0));
        return out -> trace.write(call.body(), tracer -> sandbox.run(call, tracer), out);
    }

    private Replay replay(IbftBlock block) {
        ChainReader chain = blocks.chain();
        IbftHeader parent = chain.header(block.number() - 1)
                .orElseThrow(() -> RpcException.refused("The genesis block was not executed, and has no trace"));
        ChainConfig config = chain.tip().config();
        BlockHeader.BlobFields blobs = block.header().fields().blobs();
        BlockRun run = new BlockRun(
                config,
                parent,
                BlockEnvironment.of(chain, config, block.header()),
                blobs == null ? Hash.ZERO : blobs.parentBeaconBlockRoot(),
                chain.stateAfter(parent));
        return new Replay(run, new Deadline(settings.callTimeout()));
    }

    /** A finalised block being executed again. Its transactions must be given in order. */
    private record Replay(BlockRun run, Deadline deadline) {
        Json traced(Transaction transaction, Trace trace) {
            return out -> trace.write(transaction.body(), tracer -> next(transaction, tracer), out);
        }

        Executed next(Transaction transaction, Tracer tracer) {
            TransactionResult result = run.trace(transaction, tracer, deadline::hasPassed);
            deadline.check();
            return (Executed) result;
        }
    }
}
