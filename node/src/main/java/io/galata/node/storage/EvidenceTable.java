package io.galata.node.storage;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.gateway.management.Evidence;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Proof of equivocation: two payloads that one validator signed for one step. Anyone can check the signatures. */
public final class EvidenceTable {
    private static final Logger LOG = LoggerFactory.getLogger(EvidenceTable.class);

    /** One is proof enough. The rest are counted, so that a validator cannot fill the disk. */
    private static final String INSERT = """
            INSERT INTO equivocation (validator, height, round, message_type, first_signed, second_signed) VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT (validator) DO UPDATE SET times = equivocation.times + 1, last_seen = now()
            """;

    private static final String SELECT = """
            SELECT validator, height, round, message_type, first_signed, second_signed, times FROM equivocation ORDER BY validator
            """;

    private final Database database;
    private volatile List<Evidence> all;

    public EvidenceTable(Database database) {
        this.database = database;
        this.all = database.run(EvidenceTable::read);
    }

    /** From memory, so also while the database is away. */
    public List<Evidence> all() {
        return all;
    }

    public void add(Effect.Equivocation proof) {
        Payload payload = proof.first().payload();
        LOG.error(
                "Validator {} signed two different {} messages for height {}, round {}",
                proof.first().signer(),
                payload.type(),
                payload.height(),
                payload.round());
        all = database.run(connection -> {
            try (PreparedStatement insert = connection.prepareStatement(INSERT)) {
                insert.setBytes(1, proof.first().signer().array());
                insert.setLong(2, payload.height());
                insert.setInt(3, payload.round());
                insert.setInt(4, payload.type().code());
                insert.setBytes(5, proof.first().encode());
                insert.setBytes(6, proof.second().encode());
                insert.executeUpdate();
            }
            return read(connection);
        });
    }

    private static List<Evidence> read(Connection connection) throws SQLException {
        List<Evidence> evidence = new ArrayList<>();
        try (PreparedStatement select = connection.prepareStatement(SELECT);
                ResultSet rows = select.executeQuery()) {
            while (rows.next()) {
                evidence.add(new Evidence(
                        Address.of(rows.getBytes(1)),
                        rows.getLong(2),
                        rows.getInt(3),
                        MessageType.ofCode(rows.getInt(4)).toString(),
                        Bytes.of(rows.getBytes(5)),
                        Bytes.of(rows.getBytes(6)),
                        rows.getLong(7)));
            }
        }
        return List.copyOf(evidence);
    }
}
