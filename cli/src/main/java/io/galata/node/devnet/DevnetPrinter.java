package io.galata.node.devnet;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.WorldState;
import io.galata.node.client.RpcClient;
import io.galata.node.runtime.BlockLine;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftHeader;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** What a devnet shows on the terminal: how to use it, then its blocks, as told by whichever node answers. */
public record DevnetPrinter(Devnet devnet, PrintWriter out) {
    private static final Duration POLL = Duration.ofMillis(500);

    /** After a jump, older blocks are not worth a line each. */
    private static final int MOST_LINES_AT_ONCE = 20;

    public void banner() {
        Genesis genesis = UserFiles.readGenesis(devnet.folder().genesis());
        out.printf(
                "Galata devnet in %s%nChain id %s%n%n",
                devnet.folder().root(), genesis.config().chainId());
        for (int i = 0; i < devnet.addresses().size(); i++) {
            Ports ports = devnet.ports(i);
            out.printf(
                    "node %d  JSON-RPC http://127.0.0.1:%d  management http://127.0.0.1:%d  %s%n",
                    i, ports.rpc(), ports.management(), devnet.addresses().get(i));
        }
        WorldState state =
                new WorldState(genesis.state().nodes()::get, genesis.state().root());
        List<PrivateKey> funded = DevAccounts.keys().stream()
                .filter(key -> state.balance(key.address()).signum() > 0)
                .toList();
        if (!funded.isEmpty()) {
            out.printf(
                    "%nFunded accounts and their private keys, which are public knowledge (mnemonic: %s)%n",
                    DevAccounts.MNEMONIC);
            funded.forEach(key -> out.printf("%s  %s%n", key.address(), Hex.encode(key.secret())));
        }
        out.printf("%nCtrl-C stops the network.%n");
        out.flush();
    }

    public void blocksUntil(CompletableFuture<?> stop) {
        long printed = -1;
        for (int turn = 0; !stop.isDone(); turn++) {
            RpcClient node = RpcClient.local(
                    devnet.ports(turn % devnet.addresses().size()).rpc());
            OptionalLong head = node.head();
            if (head.isPresent()) {
                printed = print(node, printed < 0 ? head.getAsLong() : printed, head.getAsLong());
            }
            Pause.atMost(POLL, stop);
        }
    }

    /** Gives the last block printed. */
    private long print(RpcClient node, long printed, long head) {
        long last = Math.max(printed, head - MOST_LINES_AT_ONCE);
        try {
            List<RpcClient.Call> calls = LongStream.rangeClosed(last + 1, head)
                    .mapToObj(number -> List.of(RpcClient.quantity(number)))
                    .flatMap(block -> Stream.of(
                            new RpcClient.Call("debug_getRawHeader", block),
                            new RpcClient.Call("eth_getBlockTransactionCountByNumber", block)))
                    .toList();
            Iterator<JsonNode> answers = (calls.isEmpty() ? List.<JsonNode>of() : node.batch(calls)).iterator();
            for (; last < head; last++) {
                byte[] header = Hex.decode(answers.next().path("result").asText());
                int transactions = Integer.decode(answers.next().path("result").asText());
                out.println(BlockLine.of(new IbftHeader(RlpReader.decode(header, BlockHeader::read)), transactions));
                out.flush();
            }
            return last;
        } catch (IOException | IllegalArgumentException nodeHasGone) {
            return last;
        }
    }
}
