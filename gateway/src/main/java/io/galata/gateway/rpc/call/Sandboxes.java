package io.galata.gateway.rpc.call;

import io.galata.chain.block.BlockEnvironment;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.execution.Simulation;
import io.galata.ethereum.state.WorldState;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.json.Param;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.header.IbftHeader;

/** Opens the {@link Sandbox} that a request asks for. */
public record Sandboxes(Blocks blocks, FeeOracle oracle, RpcSettings settings) {
    /** A call sees the state after the block, and that block's own fields; "pending" has the next block's. */
    public Sandbox open(Param block, Param stateOverrides, Param blockOverrides) {
        if (Blocks.isPending(block)) {
            return openNext(stateOverrides, blockOverrides);
        }
        IbftHeader header = blocks.requireHeader(block);
        ChainReader chain = blocks.chain();
        return open(header, BlockEnvironment.of(chain, chain.tip().config(), header), stateOverrides, blockOverrides);
    }

    Sandbox openNext(Param stateOverrides, Param blockOverrides) {
        BlockTemplate next = oracle.nextBlock();
        BlockEnvironment environment = BlockEnvironment.of(
                blocks.chain(), next, next.parent().committee().proposer(0));
        return open(next.parent().header(), environment, stateOverrides, blockOverrides);
    }

    private Sandbox open(IbftHeader after, BlockEnvironment environment, Param stateOverrides, Param blockOverrides) {
        WorldState state = blocks.chain().stateAfter(after);
        Overrides.apply(stateOverrides, state);
        return new Sandbox(
                new Simulation(environment.rules(), Overrides.apply(blockOverrides, environment.context()), state),
                settings.maxCallGas(),
                new Deadline(settings.callTimeout()));
    }
}
