package io.galata.validator;

import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.instance.Effect;
import io.galata.validator.log.SigningLog;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * One validator's key and surroundings, shared by all its instances.
 *
 * @param evidence takes proof of equivocation, and must not block
 * @param verifier checks BLS signatures
 */
public record Validator(
        Signer signer,
        SigningLog log,
        Ledger ledger,
        Network network,
        Consumer<Effect.Equivocation> evidence,
        Observer observer,
        Executor verifier,
        InstantSource clock) {}
