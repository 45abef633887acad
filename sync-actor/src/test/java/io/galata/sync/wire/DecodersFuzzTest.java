package io.galata.sync.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageDecoder;
import io.galata.sync.download.BlockBatch;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every decoder of outside input either refuses it with an IllegalArgumentException, or gives a value that is safe to
 * use. They are all here because this module sees them all. Without JAZZER_FUZZ only the seeds and past findings run.
 */
class DecodersFuzzTest {
    private static final String DURATION = "45s";
    private static final int MAX_SIGNERS = 8;
    private static final Identity IDENTITY =
            new Identity(Validators.keyOf("peer"), Hash.ZERO, node -> true, InstantSource.fixed(Instant.EPOCH));

    @MethodSource("blocks")
    @FuzzTest(maxDuration = DURATION)
    void rlp(byte[] input) {
        decoded(() -> RlpReader.decode(input, in -> rewritten(in, 64)))
                .ifPresent(again -> assertThat(again).isEqualTo(input));
    }

    @MethodSource("transactions")
    @FuzzTest(maxDuration = DURATION)
    void transaction(byte[] input) {
        decoded(() -> Transaction.decode(input)).ifPresent(transaction -> {
            Transaction listed = RlpReader.decode(transaction.toListItem(), Transaction::read);
            assertThat(listed.encoded()).isEqualTo(input);
            assertThat(listed.sender()).isEqualTo(transaction.sender());
        });
    }

    @MethodSource("blocks")
    @FuzzTest(maxDuration = DURATION)
    void block(byte[] input) {
        decoded(() -> IbftBlock.decode(input)).ifPresent(block -> {
            assertThat(block.encode()).isEqualTo(input);
            assertThat(block.inRound(block.round()).digest()).isEqualTo(block.digest());
        });
    }

    /** The first byte is the message's code. */
    @MethodSource("messages")
    @FuzzTest(maxDuration = DURATION)
    void message(byte[] input) {
        if (input.length > 0) {
            byte[] body = Arrays.copyOfRange(input, 1, input.length);
            decoded(() -> MessageDecoder.decode(input[0], body, MAX_SIGNERS))
                    .ifPresent(
                            message -> assertThat(MessageDecoder.decode(message.code(), message.encode(), MAX_SIGNERS))
                                    .isEqualTo(message));
        }
    }

    @MethodSource("genesisFiles")
    @FuzzTest(maxDuration = DURATION)
    void genesis(byte[] input) {
        decoded(() -> GenesisFile.parse(input)).ifPresent(genesis -> {
            assertThat(GenesisFile.parseConfig(genesis.configJson()).transitions())
                    .isEqualTo(genesis.config().transitions());
            assertThat(genesis.tip().number()).isZero();
        });
    }

    @MethodSource("frames")
    @FuzzTest(maxDuration = DURATION)
    void frame(byte[] input) {
        decoded(() -> IDENTITY.verify(input))
                .ifPresent(frame -> assertThat(frame.kind()).isEqualTo(Frame.Kind.of(input)));
    }

    @MethodSource("statuses")
    @FuzzTest(maxDuration = DURATION)
    void status(byte[] input) {
        decoded(() -> Status.decode(Bytes.of(input)))
                .ifPresent(status ->
                        assertThat(Status.decode(Bytes.of(status.encode()))).isEqualTo(status));
    }

    /** A listed peer can sign any bytes, so each reader gets them all. */
    @MethodSource("payloads")
    @FuzzTest(maxDuration = DURATION)
    void payload(byte[] input) {
        Frame frame = new Frame(Frame.Kind.CONSENSUS, IDENTITY.self(), 1, Bytes.of(input), Bytes.EMPTY);
        decoded(() -> Payloads.height(frame))
                .ifPresent(height -> assertThat(Payloads.ofHeight(height)).isEqualTo(input));
        decoded(() -> Payloads.transactions(frame))
                .ifPresent(list -> assertThat(Payloads.ofTransactions(list)).isEqualTo(input));
        decoded(() -> Payloads.message(frame, MAX_SIGNERS))
                .ifPresent(message -> assertThat(message.sender()).isEqualTo(frame.origin()));
        decoded(() -> BlockBatch.decode(input))
                .ifPresent(blocks ->
                        assertThat(Rlp.list(blocks, IbftBlock::encode)).isEqualTo(input));
    }

    private static <T> Optional<T> decoded(Supplier<T> decoder) {
        try {
            return Optional.of(decoder.get());
        } catch (IllegalArgumentException refused) {
            return Optional.empty();
        }
    }

    /** The reader descends only where its caller does, so the depth is this walk's to bound. */
    private static byte[] rewritten(RlpReader in, int depth) {
        if (!in.nextIsList()) {
            return Rlp.bytes(in.bytes());
        }
        return depth == 0 ? in.raw() : Rlp.list(in.list(item -> rewritten(item, depth - 1)));
    }

    /** For each chain, a block with one transaction and another block. */
    static Stream<byte[]> blocks() {
        return BesuChain.all().stream()
                .flatMap(chain -> onePer(
                        chain.blocks().stream(), block -> block.transactions().size() == 1))
                .map(IbftBlock::encode);
    }

    static Stream<byte[]> transactions() {
        return oneTransactionOfEachType().map(Transaction::encoded);
    }

    static Stream<byte[]> messages() {
        return BesuChain.json("messages.json")
                .get("messages")
                .valueStream()
                .map(message -> Hex.decode("0%s%s"
                        .formatted(
                                message.get("code"), message.get("hex").asText().substring(2))));
    }

    static Stream<byte[]> genesisFiles() {
        String config = """
                "chainId": 7, "berlinBlock": 0, "londonBlock": 5, "shanghaiTime": 1000, "contractSizeLimit": 99,
                "ibft2": {"blockperiodseconds": 2, "epochlength": 30, "requesttimeoutseconds": 4, "blockreward": "0x5"},
                "transitions": {"ibft2": [{"block": 9, "xblockperiodmilliseconds": 20, "validators": ["%s"]}]}
                """.formatted(IDENTITY.self());
        String small = new Validators(1).genesisJson(config, List.of(IDENTITY.self()));
        return Stream.concat(
                Stream.of(small.getBytes(StandardCharsets.UTF_8), small.getBytes(StandardCharsets.UTF_16)),
                BesuChain.all().stream().map(chain -> chain.file("genesis.json")));
    }

    static Stream<byte[]> frames() {
        return Stream.of(Frame.Kind.values())
                .map(kind -> IDENTITY.sign(kind, Payloads.ofHeight(7)).encoded().array());
    }

    static Stream<byte[]> statuses() {
        URI url = URI.create("http://127.0.0.1:8745");
        List<Status.Link> links =
                List.of(new Status.Link(IDENTITY.self(), url, true), new Status.Link(Address.ZERO, null, false));
        return Stream.of(
                new Status(7, Instant.EPOCH, url, null, List.of()).encode(),
                new Status(7, Instant.EPOCH, url, "pekko://gossip@127.0.0.1:8845", links).encode());
    }

    static Stream<byte[]> payloads() {
        return Stream.of(
                Payloads.ofHeight(300),
                Payloads.ofTransactions(oneTransactionOfEachType().toList()),
                Payloads.ofMessage(RoundChange.by(Validators.keyOf("peer"), 1, 1, null)),
                Rlp.list(blocks().limit(2).toList()));
    }

    private static Stream<Transaction> oneTransactionOfEachType() {
        return onePer(
                BesuChain.all().stream()
                        .flatMap(chain -> chain.blocks().stream())
                        .flatMap(block -> block.transactions().stream()),
                transaction -> transaction.body().type());
    }

    private static <T> Stream<T> onePer(Stream<T> values, Function<T, Object> kind) {
        return values
                .collect(Collectors.toMap(kind, value -> value, (first, later) -> first, LinkedHashMap::new))
                .values()
                .stream();
    }
}
