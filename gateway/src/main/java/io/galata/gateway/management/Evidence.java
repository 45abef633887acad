package io.galata.gateway.management;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;

/**
 * The first two signed payloads that show a validator to have equivocated.
 *
 * @param times at how many heights it has been caught
 */
public record Evidence(
        Address validator, long height, int round, String messageType, Bytes first, Bytes second, long times) {}
