package io.galata.node.bench;

import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.client.RpcClient;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * How to load a network.
 *
 * @param window the most transactions that may be sent and not yet final, unless there is a rate
 * @param rate transactions to offer each second whatever becomes of them, or 0
 * @param ceiling transactions to sign beforehand for each second of the run
 * @param poll how often to ask for a receipt, even if the endpoint could wait for it
 */
public record Plan(
        List<RpcClient> endpoints,
        PrivateKey funder,
        int senders,
        int recipients,
        Duration warmUp,
        Duration measured,
        int batch,
        int window,
        int rate,
        int ceiling,
        Optional<Duration> poll) {

    RpcClient first() {
        return endpoints.get(0);
    }

    Duration whole() {
        return warmUp.plus(measured);
    }
}
