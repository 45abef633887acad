package io.galata.node.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.Chains;
import io.galata.node.TestDevnet;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.web3j.abi.EventEncoder;
import org.web3j.abi.FunctionEncoder;
import org.web3j.abi.TypeDecoder;
import org.web3j.abi.datatypes.Address;
import org.web3j.abi.datatypes.Function;
import org.web3j.abi.datatypes.Type;
import org.web3j.abi.datatypes.generated.Uint256;
import org.web3j.crypto.Credentials;
import org.web3j.protocol.Web3j;
import org.web3j.protocol.core.DefaultBlockParameterName;
import org.web3j.protocol.core.methods.request.EthFilter;
import org.web3j.protocol.core.methods.request.Transaction;
import org.web3j.protocol.core.methods.response.EthCall;
import org.web3j.protocol.core.methods.response.EthLog;
import org.web3j.protocol.core.methods.response.EthSendTransaction;
import org.web3j.protocol.core.methods.response.TransactionReceipt;
import org.web3j.protocol.http.HttpService;
import org.web3j.protocol.websocket.WebSocketService;
import org.web3j.tx.RawTransactionManager;
import org.web3j.tx.response.PollingTransactionReceiptProcessor;

/**
 * Web3j against a running node. Token.bin is acceptance/clients/contracts/Token.sol, on OpenZeppelin's ERC-20 (MIT licence), as
 * solc compiles it by default; acceptance/clients/run checks that.
 */
class Web3jTest {
    private static final Address RECIPIENT = new Address("0x" + "ee".repeat(20));
    private static final String TRANSFER_EVENT = EventEncoder.buildEventSignature("Transfer(address,address,uint256)");

    @TempDir
    private Path folder;

    private Web3j web3j;
    private Credentials owner;

    @Test
    void withFreeGasFromAnEmptyAccount() throws Exception {
        try (TestDevnet network = new TestDevnet(folder.resolve("devnet"), 1)) {
            assertThat(useAToken(network, Validators.keyOf("pauper")).getEffectiveGasPrice())
                    .isEqualTo("0x0");
        }
    }

    @Test
    void withABaseFee() throws Exception {
        Validators validators = new Validators(1);
        PrivateKey payer = Validators.keyOf("payer");
        String config =
                "\"chainId\": 2026, \"londonBlock\": 0, \"osakaTime\": 0, \"ibft2\": {\"requesttimeoutseconds\": 4}";
        Path genesis = Files.writeString(
                folder.resolve("genesis.json"), validators.genesisJson(config, List.of(payer.address())));
        Path key = Files.writeString(
                folder.resolve("key"), Hex.encode(validators.key(0).secret()));
        try (TestDevnet network =
                new TestDevnet(folder.resolve("devnet"), OptionalInt.empty(), Optional.of(genesis), List.of(key))) {
            assertThat(useAToken(network, payer).getEffectiveGasPrice()).isNotEqualTo("0x0");
        }
    }

    /** Gives the receipt of the transfer. */
    private TransactionReceipt useAToken(TestDevnet network, PrivateKey key) throws Exception {
        String url = network.rpc(0).url().toString();
        owner = Credentials.create(Hex.encode(key.secret()));
        web3j = Web3j.build(new HttpService(url));
        WebSocketService socket = new WebSocketService(url.replace("http", "ws"), false);
        socket.connect();
        try {
            String token = send(null, bytecode(), false).getContractAddress();
            var heard = Web3j.build(socket)
                    .logsNotifications(List.of(token), List.of(TRANSFER_EVENT))
                    .test();

            TransactionReceipt receipt = send(token, transfer(7), true);
            assertThat(amount(call(token, encode("balanceOf", RECIPIENT)).getValue()))
                    .isEqualTo(7);

            EthCall overdraft = call(token, transfer(5000));
            String revertData = overdraft.getError().getData().replace("\"", "");
            assertThat(overdraft.isReverted()).isTrue();
            assertThat(revertData)
                    .isEqualTo(encode(
                            "ERC20InsufficientBalance",
                            new Address(owner.getAddress()),
                            new Uint256(993),
                            new Uint256(5000)));

            EthFilter all = new EthFilter(DefaultBlockParameterName.EARLIEST, DefaultBlockParameterName.LATEST, token)
                    .addSingleTopic(TRANSFER_EVENT);
            assertThat(web3j.ethGetLogs(all).send().getLogs())
                    .map(log -> amount(((EthLog.LogObject) log).getData()))
                    .containsExactly(1000L, 7L);
            Chains.eventually()
                    .until(() -> heard.values().stream()
                            .anyMatch(event -> event.getParams()
                                    .getResult()
                                    .getTransactionHash()
                                    .equals(receipt.getTransactionHash())));
            return receipt;
        } finally {
            socket.close();
        }
    }

    /** Pays what the node suggests, in a transaction of type 2 or a legacy one. */
    private TransactionReceipt send(String to, String data, boolean dynamicFee) throws Exception {
        long chainId = web3j.ethChainId().send().getChainId().longValue();
        RawTransactionManager manager = new RawTransactionManager(web3j, owner, chainId);
        BigInteger gas = web3j.ethEstimateGas(unsigned(to, data)).send().getAmountUsed();
        BigInteger price = web3j.ethGasPrice().send().getGasPrice();
        BigInteger tip = web3j.ethMaxPriorityFeePerGas().send().getMaxPriorityFeePerGas();
        EthSendTransaction sent = dynamicFee
                ? manager.sendEIP1559Transaction(chainId, tip, price.add(tip), gas, to, data, BigInteger.ZERO)
                : manager.sendTransaction(price, gas, to, data, BigInteger.ZERO);
        assertThat(sent.getError()).isNull();
        TransactionReceipt receipt = new PollingTransactionReceiptProcessor(web3j, 200, 900)
                .waitForTransactionReceipt(sent.getTransactionHash());
        assertThat(receipt.isStatusOK()).isTrue();
        return receipt;
    }

    private EthCall call(String to, String data) throws IOException {
        return web3j.ethCall(unsigned(to, data), DefaultBlockParameterName.LATEST)
                .send();
    }

    private Transaction unsigned(String to, String data) {
        return Transaction.createEthCallTransaction(owner.getAddress(), to, data);
    }

    private static String transfer(long amount) {
        return encode("transfer", RECIPIENT, new Uint256(amount));
    }

    private static String encode(String name, Type<?>... arguments) {
        return FunctionEncoder.encode(new Function(name, List.of(arguments), List.of()));
    }

    private static long amount(String word) {
        return TypeDecoder.decodeNumeric(word.substring(2), Uint256.class)
                .getValue()
                .longValueExact();
    }

    private static String bytecode() throws IOException {
        try (InputStream in = Web3jTest.class.getResourceAsStream("Token.bin")) {
            return new String(in.readAllBytes(), StandardCharsets.US_ASCII).strip();
        }
    }
}
