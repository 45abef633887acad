package io.galata.protocol;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Keys for tests, numbered in the order of their addresses, and the blocks and chains that they make. */
public final class Validators {
    private final List<PrivateKey> keys;

    public Validators(int count) {
        keys = IntStream.range(0, count)
                .mapToObj(i -> keyOf("validator " + i))
                .sorted(Comparator.comparing(PrivateKey::address))
                .toList();
    }

    public static PrivateKey keyOf(String name) {
        return PrivateKey.of(Keccak.hash(name.getBytes(StandardCharsets.UTF_8)).array());
    }

    public PrivateKey key(int index) {
        return keys.get(index);
    }

    public Address address(int index) {
        return keys.get(index).address();
    }

    public List<PrivateKey> keys() {
        return keys;
    }

    public ValidatorSet set() {
        return new ValidatorSet(keys.stream().map(PrivateKey::address).toList());
    }

    /** A genesis file with these keys in {@code config}, in which the accounts have a million ether each. */
    public String genesisJson(String config, List<Address> funded) {
        ExtraData extra = new ExtraData(Bytes.of(new byte[32]), set().members(), null, 0, List.of());
        String alloc = funded.stream()
                .map(address -> "\"%s\": {\"balance\": \"1%s\"}".formatted(address, "0".repeat(24)))
                .collect(Collectors.joining(", "));
        return """
                {
                  "config": {%s},
                  "gasLimit": "0x5f5e100",
                  "difficulty": "0x1",
                  "extraData": "%s",
                  "alloc": {%s}
                }
                """.formatted(config, extra.encode(), alloc);
    }

    public Genesis genesis(String config, Address... funded) {
        return GenesisFile.parse(genesisJson(config, List.of(funded)).getBytes(StandardCharsets.UTF_8));
    }

    /** The keys of an ibft2 section that choose the profile. */
    public String keysFor(Profile profile) {
        if (profile != Profile.AGGREGATE) {
            return "\"profile\": \"" + profile.name().toLowerCase(Locale.ROOT) + "\"";
        }
        return keys.stream()
                .map(key -> "\"" + BlsKey.of(key).bytes() + "\"")
                .collect(Collectors.joining(
                        ", ", "\"profile\": \"compact\", \"aggregatesignatures\": true, \"blskeys\": [", "]"));
    }

    /** A chain with 1 s blocks and a 4 s timeout. At height 1, validator r proposes in round r. */
    public ChainTip tip() {
        return genesis("\"chainId\": 7, \"berlinBlock\": 0, \"ibft2\": {\"requesttimeoutseconds\": 4}")
                .tip();
    }

    public static IbftBlock emptyBlock(ChainTip parent, Address proposer, int round) {
        return emptyBlock(parent, proposer, round, parent.nextTimestamp(0), null);
    }

    public static IbftBlock emptyBlock(ChainTip parent, Address proposer, int round, long timestamp, Vote vote) {
        return emptyBlock(new BlockTemplate(parent, timestamp), proposer, round, vote);
    }

    public static IbftBlock emptyBlock(BlockTemplate template, Address proposer, int round, Vote vote) {
        StateChanges unchanged =
                new StateChanges(template.parent().header().fields().stateRoot(), Map.of());
        ExecutedBody body = new ExecutedBody(
                List.of(), List.of(), Trie.EMPTY_ROOT, Bytes.of(new byte[BlockHeader.BLOOM_SIZE]), 0, unchanged);
        return template.fill(proposer, vote, round, body, BlockHeader.NO_REQUESTS);
    }

    /** The block with one transaction, whose data brings the block's RLP to exactly this size. */
    public static IbftBlock padded(IbftBlock block, int bytes) {
        int guess = bytes - 2000;
        return withData(block, guess + bytes - withData(block, guess).encode().length);
    }

    private static IbftBlock withData(IbftBlock block, int bytes) {
        Transaction transaction = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 0, null, BigInteger.ZERO, Bytes.of(new byte[bytes]))
                .sign(keyOf("sender"));
        List<byte[]> fields =
                new ArrayList<>(new RlpReader(block.header().fields().encode()).list(RlpReader::raw));
        fields.set(4, Rlp.bytes(IbftBlock.transactionsRoot(List.of(transaction))));
        return new IbftBlock(
                new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read)),
                List.of(transaction),
                block.listsWithdrawals());
    }

    /** The block with the seals of the first {@code count} keys. */
    public IbftBlock seal(IbftBlock block, int count) {
        return block.sealedBy(
                keys.stream().limit(count).map(key -> key.sign(block.digest())).toList());
    }

    public IbftBlock seal(IbftBlock block) {
        return seal(block, set().quorum());
    }

    /** The other valid signature over the same hash. */
    public static Signature malleate(Signature signature) {
        BigInteger order = new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);
        return new Signature(signature.r(), order.subtract(signature.s()), 1 - signature.recoveryId());
    }
}
