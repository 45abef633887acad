package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that differs between the profiles: how one committee's messages, certificates and proofs are made. */
public sealed interface Dialect permits ClassicDialect, CompactDialect {
    static Dialect of(Committee committee) {
        return switch (committee.profile()) {
            case CLASSIC -> new ClassicDialect(committee);
            case COMPACT, AGGREGATE -> new CompactDialect(committee);
        };
    }

    Wire wire();

    /** The name by which messages refer to the block. */
    Hash digest(IbftBlock block);

    /** Improvement 2: whether all the Prepares of this round finalise its block. */
    boolean finalisesOnPrepares(int round);

    Proposal proposal(Signer signer, IbftBlock block, @Nullable RoundChangeCertificate certificate);

    Prepare prepare(Signer signer, IbftBlock block);

    Commit commit(Signer signer, IbftBlock block);

    /** @param accepted the block of round 0, if that round could have finalised it on Prepares */
    RoundChange roundChange(Signer signer, int round, @Nullable PreparedBlock prepared, @Nullable IbftBlock accepted);

    /** @param proposal a restarted validator may lack it, where certificates do not hold it */
    PreparedCertificate certificate(IbftBlock block, @Nullable Proposal proposal, List<Prepare> prepares);

    IbftBlock sealed(IbftBlock block, List<Commit> commits);

    /** Why the header is not proven final, if it is not. Signers are counted, as one signer can make many seals. */
    Optional<String> refuseProof(IbftHeader header);
}
