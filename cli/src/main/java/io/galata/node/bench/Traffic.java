package io.galata.node.bench;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.Rlp;
import java.io.IOException;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes fresh senders, funds them, and signs all that they will send. */
record Traffic(Plan plan, Terms terms, Run run) {
    /** Transaction i is from sender i mod the number of senders. */
    List<Signed> prepare(Workload workload, int senders, int count) throws IOException {
        SecureRandom random = new SecureRandom();
        List<PrivateKey> keys = Stream.generate(() -> PrivateKey.generate(random))
                .limit(senders)
                .toList();
        long each = count / senders + 1L;
        long gas = workload == Workload.ERC20 ? Token.TRANSFER_GAS : Terms.TRANSFER_GAS;
        BigInteger needed = terms.costOf(gas).add(BigInteger.ONE).multiply(BigInteger.valueOf(each));

        Funder funder = new Funder(plan.first(), terms, plan.funder(), run);
        funder.send(
                "Funding senders", toEach(keys, to -> new Funder.Order(Terms.TRANSFER_GAS, to, needed, Bytes.EMPTY)));
        Address token = workload == Workload.ERC20 ? funder.deployToken() : null;
        if (token != null) {
            funder.send(
                    "Handing out tokens",
                    toEach(keys, to -> new Funder.Order(gas, token, BigInteger.ZERO, Token.transfer(to, each))));
        }

        AtomicLong done = new AtomicLong();
        try (Display.Step step = run.display().begin("Signing", count)) {
            return IntStream.range(0, count)
                    .parallel()
                    .mapToObj(i -> {
                        run.check();
                        step.accept(done.incrementAndGet());
                        PrivateKey key = keys.get(i % senders);
                        Address to = recipient(i % plan.recipients());
                        return new Signed(
                                token == null
                                        ? terms.sign(key, i / senders, gas, to, BigInteger.ONE, Bytes.EMPTY)
                                        : terms.sign(
                                                key, i / senders, gas, token, BigInteger.ZERO, Token.transfer(to, 1)));
                    })
                    .toList();
        }
    }

    private static List<Funder.Order> toEach(List<PrivateKey> keys, Function<Address, Funder.Order> order) {
        return keys.stream().map(PrivateKey::address).map(order).toList();
    }

    /** The same in every run. */
    private static Address recipient(int index) {
        return Address.of(Arrays.copyOf(Keccak.hash(Rlp.scalar(index)).array(), Address.SIZE));
    }
}
