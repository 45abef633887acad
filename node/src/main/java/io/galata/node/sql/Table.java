package io.galata.node.sql;

import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.io.IOException;
import java.io.Writer;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The tables of V3__projection.sql, each with the rows that a block gives it, in the order of its columns. */
enum Table {
    BLOCKS("number") {
        @Override
        void write(StoredBlock stored, List<Address> validatorsBefore, Rows rows) throws IOException {
            IbftHeader header = stored.block().header();
            BlockHeader fields = header.fields();
            rows.add(
                    header.number(),
                    header.hash(),
                    fields.parentHash(),
                    Long.toUnsignedString(fields.timestamp()),
                    fields.coinbase(),
                    header.extra().round(),
                    Long.toUnsignedString(fields.gasLimit()),
                    fields.gasUsed(),
                    fields.baseFee(),
                    fields.stateRoot(),
                    stored.receipts().size(),
                    stored.size());
        }
    },

    TRANSACTIONS("block_number") {
        @Override
        void write(StoredBlock stored, List<Address> validatorsBefore, Rows rows) throws IOException {
            IbftBlock block = stored.block();
            BigInteger baseFee =
                    Objects.requireNonNullElse(block.header().fields().baseFee(), BigInteger.ZERO);
            for (int i = 0; i < block.transactions().size(); i++) {
                Transaction transaction = block.transactions().get(i);
                TransactionBody body = transaction.body();
                Address sender = transaction.sender().orElseThrow();
                rows.add(
                        block.number(),
                        i,
                        transaction.hash(),
                        body.type().code(),
                        sender,
                        body.to(),
                        ContractAddress.of(transaction),
                        Long.toUnsignedString(body.nonce()),
                        body.value(),
                        body.gasLimit(),
                        stored.gasUsedBy(i),
                        body.effectiveGasPrice(baseFee),
                        stored.receipts().get(i).succeeded(),
                        body.data());
            }
        }
    },

    LOGS("block_number") {
        @Override
        void write(StoredBlock stored, List<Address> validatorsBefore, Rows rows) throws IOException {
            int index = 0;
            for (int i = 0; i < stored.receipts().size(); i++) {
                for (Log log : stored.receipts().get(i).logs()) {
                    Hash[] topics = log.topics().toArray(new Hash[4]);
                    rows.add(
                            stored.block().number(),
                            index++,
                            i,
                            stored.block().transactions().get(i).hash(),
                            log.address(),
                            topics[0],
                            topics[1],
                            topics[2],
                            topics[3],
                            log.data());
                }
            }
        }
    },

    VALIDATOR_CHANGES("block_number") {
        @Override
        void write(StoredBlock stored, List<Address> validatorsBefore, Rows rows) throws IOException {
            Set<Address> before = Set.copyOf(validatorsBefore);
            Set<Address> now = Set.copyOf(stored.block().header().extra().validators());
            Set<Address> either = new TreeSet<>(before);
            either.addAll(now);
            for (Address validator : either) {
                if (before.contains(validator) != now.contains(validator)) {
                    rows.add(stored.block().number(), validator, now.contains(validator));
                }
            }
        }
    };

    /** COPY's text format. Numbers, hex and truth values need no escapes. */
    record Rows(Writer out) {
        void add(@Nullable Object... values) throws IOException {
            for (int i = 0; i < values.length; i++) {
                out.write(Objects.toString(values[i], "\\N"));
                out.write(i == values.length - 1 ? '\n' : '\t');
            }
        }
    }

    final String blockColumn;

    Table(String blockColumn) {
        this.blockColumn = blockColumn;
    }

    abstract void write(StoredBlock stored, List<Address> validatorsBefore, Rows rows) throws IOException;
}
