package io.galata.ethereum.execution;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.fork.Feature;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;

/**
 * The calls that the protocol itself makes before and after a block's transactions. An IBFT chain has them only if its
 * genesis names these three contracts.
 */
public record SystemCalls(Address depositContract, Address withdrawalRequests, Address consolidationRequests) {
    public static final SystemCalls MAINNET = new SystemCalls(
            Address.fromHex("00000000219ab540356cbb839cbe05303d7705fa"),
            Address.fromHex("00000961ef480eb55e80d19ad83579a64c007002"),
            Address.fromHex("0000bbddc7ce488642fb579f8b00f3a590007251"));

    private static final Address SYSTEM = Address.fromHex("fffffffffffffffffffffffffffffffffffffffe");
    private static final Address BEACON_ROOTS = Address.fromHex("000f3df6d732807ef1319fb7b8bb8522d0beac02");
    private static final Address HASH_HISTORY = Address.fromHex("0000f90827f1c53a10cb7a02335b175320002935");
    private static final long GAS = 30_000_000;

    private static final Hash DEPOSIT_EVENT =
            Keccak.hash("DepositEvent(bytes,bytes,bytes,bytes,bytes)".getBytes(US_ASCII));

    /** Public key, withdrawal credentials, amount, signature and index. */
    private static final List<Integer> DEPOSIT_FIELD_SIZES = List.of(48, 32, 8, 96, 8);

    private static final int DEPOSIT_EVENT_SIZE = 576;

    /** Records the beacon root (EIP-4788) and the parent's hash (EIP-2935), where the fork and the contract exist. */
    public void beforeTransactions(BlockExecution block, Hash parentHash, Hash parentBeaconBlockRoot) {
        if (block.rules().has(Feature.BEACON_ROOTS)) {
            call(block, BEACON_ROOTS, parentBeaconBlockRoot);
        }
        if (block.rules().has(Feature.HASH_HISTORY)) {
            call(block, HASH_HISTORY, parentHash);
        }
    }

    /** Gathers the requests of EIP-6110, EIP-7002 and EIP-7251. Gives their hash (EIP-7685), or none before Prague. */
    public Optional<Hash> afterTransactions(BlockExecution block) throws SystemCallException {
        if (!block.rules().has(Feature.REQUESTS)) {
            return Optional.empty();
        }
        List<byte[]> byType =
                List.of(deposits(block), dequeue(block, withdrawalRequests), dequeue(block, consolidationRequests));
        ByteArrayOutputStream hashes = new ByteArrayOutputStream();
        for (int type = 0; type < byType.size(); type++) {
            if (byType.get(type).length > 0) {
                hashes.writeBytes(sha256(new byte[] {(byte) type}, byType.get(type)));
            }
        }
        return Optional.of(Hash.of(sha256(hashes.toByteArray())));
    }

    private byte[] deposits(BlockExecution block) throws SystemCallException {
        ByteArrayOutputStream requests = new ByteArrayOutputStream();
        for (Receipt receipt : block.receipts()) {
            for (Log log : receipt.logs()) {
                if (log.address().equals(depositContract) && log.topics().indexOf(DEPOSIT_EVENT) == 0) {
                    readDeposit(log.data().array(), requests);
                }
            }
        }
        return requests.toByteArray();
    }

    /** The event is five byte strings in the ABI's layout: their offsets, then each one's length and padded bytes. */
    private static void readDeposit(byte[] event, ByteArrayOutputStream requests) throws SystemCallException {
        if (event.length != DEPOSIT_EVENT_SIZE) {
            throw new SystemCallException("a deposit event has " + event.length + " bytes, not " + DEPOSIT_EVENT_SIZE);
        }
        int offset = DEPOSIT_FIELD_SIZES.size() * Word.SIZE;
        for (int field = 0; field < DEPOSIT_FIELD_SIZES.size(); field++) {
            int size = DEPOSIT_FIELD_SIZES.get(field);
            if (!holds(event, field * Word.SIZE, offset) || !holds(event, offset, size)) {
                throw new SystemCallException("field " + field + " of a deposit event has a wrong offset or length");
            }
            requests.write(event, offset + Word.SIZE, size);
            offset += Word.SIZE * (1 + (size + Word.SIZE - 1) / Word.SIZE);
        }
    }

    private static boolean holds(byte[] event, int at, int expected) {
        return new BigInteger(1, event, at, Word.SIZE).equals(BigInteger.valueOf(expected));
    }

    private static byte[] dequeue(BlockExecution block, Address contract) throws SystemCallException {
        Outcome outcome = call(block, contract, Bytes.EMPTY)
                .orElseThrow(() -> new SystemCallException("the system contract " + contract + " has no code"));
        if (!outcome.succeeded()) {
            throw new SystemCallException("the system contract " + contract + " failed: " + outcome.cause());
        }
        return outcome.output().array();
    }

    private static Optional<Outcome> call(BlockExecution block, Address contract, Bytes input) {
        return block.systemCall(Message.call(SYSTEM, contract, BigInteger.ZERO, input, GAS));
    }

    private static byte[] sha256(byte[]... parts) {
        SHA256Digest digest = new SHA256Digest();
        for (byte[] part : parts) {
            digest.update(part, 0, part.length);
        }
        byte[] hash = new byte[Hash.SIZE];
        digest.doFinal(hash, 0);
        return hash;
    }
}
