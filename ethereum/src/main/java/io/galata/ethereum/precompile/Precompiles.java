package io.galata.ethereum.precompile;

import static io.galata.ethereum.precompile.Priced.flat;
import static io.galata.ethereum.precompile.Priced.perItem;
import static io.galata.ethereum.precompile.Priced.perWord;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.precompile.bls.Bls12381;
import io.galata.ethereum.precompile.bls.PointEvaluation;
import io.galata.ethereum.precompile.bn254.Bn254;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which precompiled contracts each fork has, and at what price. */
public final class Precompiles {
    /** Oldest first. A later row for an address replaces the earlier one. */
    private static final List<Change> CHANGES = List.of(
            new Change(Fork.FRONTIER, 0x01, flat(3000, Signatures::recover)),
            new Change(Fork.FRONTIER, 0x02, perWord(60, 12, Digests::sha256)),
            new Change(Fork.FRONTIER, 0x03, perWord(600, 120, Digests::ripemd160)),
            new Change(Fork.FRONTIER, 0x04, perWord(15, 3, (input, checkpoint) -> input.clone())),
            new Change(Fork.BYZANTIUM, 0x05, ModExp.EIP_198),
            new Change(Fork.BYZANTIUM, 0x06, flat(500, Bn254::add)),
            new Change(Fork.BYZANTIUM, 0x07, flat(40_000, Bn254::multiply)),
            new Change(Fork.BYZANTIUM, 0x08, perItem(100_000, 80_000, Bn254.PAIR_SIZE, Bn254::checkPairing)),
            new Change(Fork.ISTANBUL, 0x06, flat(150, Bn254::add)),
            new Change(Fork.ISTANBUL, 0x07, flat(6000, Bn254::multiply)),
            new Change(Fork.ISTANBUL, 0x08, perItem(45_000, 34_000, Bn254.PAIR_SIZE, Bn254::checkPairing)),
            new Change(Fork.ISTANBUL, 0x09, new Priced(Blake2f::rounds, Blake2f::compress)),
            new Change(Fork.BERLIN, 0x05, ModExp.EIP_2565),
            new Change(Fork.CANCUN, 0x0a, flat(50_000, PointEvaluation::verify)),
            new Change(Fork.PRAGUE, 0x0b, flat(375, Bls12381::addG1)),
            new Change(Fork.PRAGUE, 0x0c, new Priced(MsmPrice.G1, Bls12381::msmG1)),
            new Change(Fork.PRAGUE, 0x0d, flat(600, Bls12381::addG2)),
            new Change(Fork.PRAGUE, 0x0e, new Priced(MsmPrice.G2, Bls12381::msmG2)),
            new Change(Fork.PRAGUE, 0x0f, perItem(37_700, 32_600, Bls12381.PAIR_SIZE, Bls12381::checkPairing)),
            new Change(Fork.PRAGUE, 0x10, flat(5500, Bls12381::mapToG1)),
            new Change(Fork.PRAGUE, 0x11, flat(23_800, Bls12381::mapToG2)),
            new Change(Fork.OSAKA, 0x05, ModExp.EIP_7883),
            new Change(Fork.OSAKA, 0x100, flat(6900, Signatures::verifyP256)));

    private static final List<Map<Address, Precompile>> BY_FORK =
            Arrays.stream(Fork.values()).map(Precompiles::collect).toList();

    private Precompiles() {}

    /** The contracts by address. The map is immutable, and its contracts are safe to share between threads. */
    @SuppressWarnings("EnumOrdinal")
    public static Map<Address, Precompile> at(Fork fork) {
        return BY_FORK.get(fork.ordinal());
    }

    private static Map<Address, Precompile> collect(Fork fork) {
        Map<Address, Precompile> contracts = new HashMap<>();
        for (Change change : CHANGES) {
            if (fork.isAtLeast(change.fork())) {
                contracts.put(address(change.number()), change.contract());
            }
        }
        return Collections.unmodifiableMap(contracts);
    }

    static Address address(int number) {
        return Address.of(Bytes.padded(BigInteger.valueOf(number), Address.SIZE));
    }

    private record Change(Fork fork, int number, Precompile contract) {}
}
