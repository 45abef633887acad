package io.galata.node.storage;

import io.galata.protocol.instance.Effect;
import io.galata.protocol.message.Payload;
import java.sql.PreparedStatement;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Proof of equivocation: two payloads that one validator signed for one step. Anyone can check the signatures. */
public record EvidenceTable(Database database) {
    private static final Logger LOG = LoggerFactory.getLogger(EvidenceTable.class);

    /** One is proof enough. The rest are counted, so that a validator cannot fill the disk. */
    private static final String INSERT = """
            INSERT INTO equivocation (validator, height, round, message_type, first_signed, second_signed) VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT (validator) DO UPDATE SET times = equivocation.times + 1, last_seen = now()
            """;

    public void add(Effect.Equivocation proof) {
        Payload payload = proof.first().payload();
        LOG.error(
                "Validator {} signed two different {} messages for height {}, round {}",
                proof.first().signer(),
                payload.type(),
                payload.height(),
                payload.round());
        database.run(connection -> {
            try (PreparedStatement insert = connection.prepareStatement(INSERT)) {
                insert.setBytes(1, proof.first().signer().array());
                insert.setLong(2, payload.height());
                insert.setInt(3, payload.round());
                insert.setInt(4, payload.type().code());
                insert.setBytes(5, proof.first().encode());
                insert.setBytes(6, proof.second().encode());
                return insert.executeUpdate();
            }
        });
    }
}
