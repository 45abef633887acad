package io.galata.gateway.rpc.view;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Hash;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.protocol.header.IbftHeader;

/**
 * A log with its place in the chain.
 *
 * @param index among the block's logs
 */
public record LogView(Log log, IbftHeader header, Hash transactionHash, int transactionIndex, int index)
        implements Json {
    @Override
    public void writeTo(JsonOut target) {
        target.object(out -> {
            out.name("address").data(log.address());
            out.name("topics").array(log.topics(), Json::data);
            out.name("data").data(log.data());
            out.name("blockNumber").quantity(header.number());
            out.name("blockHash").data(header.hash());
            out.name("blockTimestamp").quantity(header.fields().timestamp());
            out.name("transactionHash").data(transactionHash);
            out.name("transactionIndex").quantity(transactionIndex);
            out.name("logIndex").quantity(index);
            out.name("removed").bool(false);
        });
    }
}
