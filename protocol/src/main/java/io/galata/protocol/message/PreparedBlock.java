package io.galata.protocol.message;

import io.galata.protocol.header.IbftBlock;

/** The paper's latestPC and latestPreparedProposedBlock, which only ever change together. */
public record PreparedBlock(PreparedCertificate certificate, IbftBlock block) {}
