package io.galata.node.runtime;

import io.galata.chain.block.PendingVotes;
import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.gateway.Backend;
import io.galata.gateway.management.HostCheck;
import io.galata.gateway.management.Managed;
import io.galata.gateway.management.Management;
import io.galata.gateway.rpc.RpcServer;
import io.galata.node.log.LogFormat;
import io.galata.node.setup.AllowedPeers;
import io.galata.node.setup.IgnoredSettings;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.RpcToken;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.node.sql.Contention;
import io.galata.node.sql.Projection;
import io.galata.node.storage.DataFolder;
import io.galata.node.storage.EvidenceTable;
import io.galata.node.storage.Storage;
import io.galata.node.storage.VoteTable;
import io.galata.protocol.header.IbftBlock;
import io.galata.sync.PeerNetwork;
import io.galata.sync.PeerSettings;
import io.galata.sync.wire.Identity;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running node. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final Resources resources;
    private final Backend backend;
    private final ActorSystem<?> system;

    private Node(Settings settings, Resources resources, CompletionStage<?> stop) {
        this.resources = resources;
        // All that can be wrong with the settings is found before anything is touched.
        LogFormat.apply(settings.section("log"));
        Optional<String> token = settings.managementToken();
        Optional<PrivateKey> key = settings.key();
        PeerSettings peers = settings.peer();
        BigInteger minimumGasPrice = settings.minimumGasPrice();
        OptionalLong targetGasLimit = settings.targetGasLimit();
        Optional<AllowedPeers> allowed = settings.allowedPeers().map(AllowedPeers::new);
        IgnoredSettings.of(settings).forEach(LOG::warn);

        Storage storage = Storage.open(settings, key.map(PrivateKey::address).orElse(Address.ZERO), resources, () -> {
            requireFreePorts(settings);
            settings.pidFile().ifPresent(file -> writePid(file, resources));
        });
        storage.chainRecord().acceptKey(key.map(PrivateKey::address), settings.mayChangeKey());
        allowed.ifPresent(list -> storage.workers().everySecond("allowed-peers", list::reload));
        PrivateKey nodeKey = key.orElseGet(() -> peerKey(storage.folder()));
        PendingVotes votes = new PendingVotes(new VoteTable(storage.database()));
        EvidenceTable evidence = new EvidenceTable(storage.database());

        ChainStore store = resources.add(new ChainStore(storage.folder().state(), storage.genesis()));
        Guardian guardian = new Guardian(settings, storage, resources);
        RunningChain chain = new RunningChain(storage, guardian, store, stop);
        this.system = guardian.system();

        ActorTree.Parts parts = new ActorTree.Parts(
                storage,
                chain,
                votes,
                evidence,
                nodeKey,
                key.isPresent(),
                peers,
                allowed.isPresent() ? allowed.get() : Identity.ANYONE,
                minimumGasPrice,
                targetGasLimit,
                Clock.systemUTC());
        ActorTree tree = guardian.spawn(context -> new ActorTree(context, parts));
        tree.watch().recall(chain.reader());
        CompletableFuture<RpcServer> rpc = new CompletableFuture<>();
        chain.listen((tip, blocks) -> {
            tree.advanced(tip, blocks);
            Optional.ofNullable(rpc.getNow(null)).ifPresent(server -> server.advanced(tip));
            log(blocks);
        });
        PeerNetwork network = resources.add(guardian.spawn(context -> {
            tree.connect(context);
            return tree.network();
        }));
        started(network.bound(), "the peer channel");
        storage.workers().everySecond("stranded-blocks", chain::bringBackStranded);
        if (settings.section("sql").getBoolean("enabled")) {
            project(storage, chain.reader());
        }

        keepAcrossRestarts(tree.pool(), storage.folder());

        this.backend = new Backend(
                nodeKey.address(),
                chain.reader(),
                tree.pool(),
                votes,
                network::peers,
                tree::consensus,
                tree.newHealth(),
                parts.clock());
        Managed managed = new Managed(
                backend,
                tree.watch(),
                evidence::all,
                network::gossipSystem,
                token,
                storage.workers().pool("search", 1, 16));
        started(Management.start(guardian.system(), managed, hostCheck(settings)), "management");
        rpc.complete(resources.add(started(
                RpcServer.start(guardian.system(), RpcToken.complete(settings, resources), backend), "JSON-RPC")));
    }

    /** Returns when the node serves. Completing {@code stop} cuts a long recovery short. */
    public static Node start(Settings settings, CompletionStage<?> stop) {
        if (!PrivateKey.isNative()) {
            LOG.warn(
                    "libsecp256k1 did not load on this platform: Bouncy Castle recovers signatures instead, about ten times slower");
        }
        return Resources.opening(resources -> new Node(settings, resources, stop));
    }

    public static void requireFreePorts(Settings settings) {
        Ports ports = settings.ports();
        PeerSettings peers = settings.peer();
        Ports.requireFree(settings.section("rpc").getString("host"), ports.rpc(), "JSON-RPC");
        Ports.requireFree(settings.section("management").getString("host"), ports.management(), "management");
        Ports.requireFree(peers.bindHost(), ports.peer(), "the peer channel");
        peers.clusterPort().ifPresent(port -> Ports.requireFree(peers.bindHost(), port, "pub-sub"));
    }

    public Backend backend() {
        return backend;
    }

    /** Completes when the node has stopped, by {@link #close} or by a fault. */
    public CompletionStage<?> ended() {
        return system.getWhenTerminated();
    }

    ActorSystem<?> system() {
        return system;
    }

    @Override
    public void close() {
        resources.close();
    }

    private void keepAcrossRestarts(TransactionPool pool, DataFolder folder) {
        SavedPool saved = new SavedPool(folder.savedPool());
        saved.restore(pool);
        resources.onClose(() -> saved.save(pool));
    }

    private void project(Storage storage, ChainReader chain) {
        Projection projection =
                resources.add(new Projection(storage.database().source(), chain, new Contention(chain)));
        storage.workers().everySecond("projection", projection::takeTurn);
    }

    private static HostCheck hostCheck(Settings settings) {
        return new HostCheck(settings.section("management").getStringList("allowed-hosts"), settings.managementHosts());
    }

    private static void writePid(Path file, Resources resources) {
        UserFiles.write(file, (ProcessHandle.current().pid() + "\n").getBytes(StandardCharsets.US_ASCII));
        resources.onClose(() -> Files.deleteIfExists(file));
    }

    private static PrivateKey peerKey(DataFolder folder) {
        return Files.exists(folder.peerKey())
                ? KeyFile.read(folder.peerKey(), Optional.empty())
                : KeyFile.create(folder.peerKey());
    }

    private static <T> T started(CompletionStage<T> starting, String what) {
        try {
            return starting.toCompletableFuture().join();
        } catch (CompletionException e) {
            throw new UserError("cannot start " + what, e);
        }
    }

    private static void log(List<IbftBlock> blocks) {
        if (!blocks.isEmpty() && LOG.isInfoEnabled()) {
            IbftBlock last = blocks.get(blocks.size() - 1);
            LOG.info(
                    "{}{}",
                    BlockLine.of(last.header(), last.transactions().size()),
                    blocks.size() > 1 ? ", the last of " + blocks.size() + " synced" : "");
        }
    }
}
