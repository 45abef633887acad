package io.galata.node.runtime;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ConsensusSettings;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Says when a missing or wrong key makes the chain or this node do less than was asked, and when that ends. */
final class KeyNotices {
    private final Optional<Signer> self;
    private final BiConsumer<Level, String> log;
    private boolean started;
    private List<Address> keyless = List.of();
    private boolean foreignKey;
    private @Nullable Bytes ownKey;

    /** @param self empty for a node without a key of its own */
    KeyNotices(Optional<Signer> self, BiConsumer<Level, String> log) {
        this.self = self;
        this.log = log;
    }

    synchronized void advanced(ChainTip tip) {
        if (!started) {
            self.map(Signer::address)
                    .filter(address -> !tip.tally().validators().contains(address))
                    .ifPresent(address -> log.accept(
                            Level.WARN,
                            "This node's key, %s, is not a validator's at block %s: it only follows the chain until it is voted in"
                                    .formatted(address, tip.number() + 1)));
        }
        started = true;
        boolean aggregates = tip.nextConsensus().profile().aggregatesSignatures();
        noteKeyless(tip, aggregates);
        boolean foreign =
                aggregates && self.filter(signer -> hasForeignKey(tip, signer)).isPresent();
        if (foreign && !foreignKey) {
            log.accept(
                    Level.WARN,
                    "The chain's BLS key for this node is not the one that its node key gives, so its Prepares are"
                            + " dropped while signatures are aggregated. Put what galata bls-key prints into blskeys, in a transition");
        } else if (foreignKey && !foreign) {
            log.accept(Level.INFO, "The chain no longer expects another BLS key of this node");
        }
        foreignKey = foreign;
    }

    private void noteKeyless(ChainTip tip, boolean aggregates) {
        List<Address> now = aggregates
                ? tip.tally().validators().members().stream()
                        .filter(validator -> keyOf(tip, validator).isEmpty())
                        .toList()
                : List.of();
        if (now.equals(keyless)) {
            return;
        }
        keyless = now;
        if (!now.isEmpty()) {
            log.accept(
                    Level.WARN,
                    ("aggregatesignatures has no effect at block %s, and the chain runs plain compact, as it has no BLS"
                                    + " key of %s. Put what galata bls-key prints for each into blskeys, in a transition")
                            .formatted(tip.number() + 1, now));
        } else if (aggregates) {
            log.accept(
                    Level.INFO,
                    "Every validator has a BLS key: signatures are aggregated from block " + (tip.number() + 1));
        }
    }

    private boolean hasForeignKey(ChainTip tip, Signer signer) {
        return tip.tally().validators().contains(signer.address())
                && keyOf(tip, signer.address())
                        .filter(key -> !key.equals(ownKey(signer)))
                        .isPresent();
    }

    /** Deriving it takes too long to do for each block. */
    private Bytes ownKey(Signer signer) {
        if (ownKey == null) {
            ownKey = signer.bls().publicKey();
        }
        return ownKey;
    }

    private static Optional<Bytes> keyOf(ChainTip tip, Address validator) {
        ConsensusSettings settings = tip.nextConsensus();
        return Optional.ofNullable(settings.blsKeys().get(validator))
                .or(() -> Optional.ofNullable(tip.tally().keys().get(validator)));
    }
}
