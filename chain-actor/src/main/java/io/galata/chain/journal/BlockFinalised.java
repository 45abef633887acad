package io.galata.chain.journal;

import io.galata.ethereum.bytes.Bytes;

/** The journal's one event: a block's RLP, seals included. Its sequence number is the block's height. */
public record BlockFinalised(Bytes block) {}
