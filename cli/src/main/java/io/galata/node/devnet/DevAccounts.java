package io.galata.node.devnet;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import java.util.List;
import java.util.stream.IntStream;
import org.web3j.crypto.Bip32ECKeyPair;
import org.web3j.crypto.MnemonicUtils;

/** The accounts that Hardhat and Foundry use by default. Everyone knows these keys. */
public final class DevAccounts {
    static final String MNEMONIC = "test test test test test test test test test test test junk";

    private static final int COUNT = 10;
    private static final int HARDENED = Bip32ECKeyPair.HARDENED_BIT;

    private DevAccounts() {}

    public static List<PrivateKey> keys() {
        Bip32ECKeyPair master = Bip32ECKeyPair.generateKeyPair(MnemonicUtils.generateSeed(MNEMONIC, ""));
        Bip32ECKeyPair wallet =
                Bip32ECKeyPair.deriveKeyPair(master, new int[] {44 | HARDENED, 60 | HARDENED, HARDENED, 0});
        return IntStream.range(0, COUNT)
                .mapToObj(i -> PrivateKey.of(Bytes.padded(
                        Bip32ECKeyPair.deriveKeyPair(wallet, new int[] {i}).getPrivateKey(), 32)))
                .toList();
    }
}
