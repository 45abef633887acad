package io.galata.node.init;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Keccak;
import io.galata.node.setup.Addresses;
import io.galata.node.setup.UserError;
import io.galata.protocol.header.BlsKey;
import java.util.Optional;
import org.web3j.crypto.Sign;

/** A validator that keeps its key to itself. */
public record Member(Address address, Optional<BlsKey> blsKey, Optional<String> host) {
    /** An address, public key or BLS key, with an optional {@code @HOST}; or an enode URL, whose ports are Besu's. */
    public static Member parse(String text) {
        String[] parts = text.strip()
                .replaceFirst("(?i)^enode://([^@]*@.*?)(:\\d+)?(\\?.*)?$", "$1")
                .split("@", 2);
        Optional<String> host = parts.length == 2 ? Optional.of(Hosts.check(parts[1])) : Optional.empty();
        String digits = Addresses.digits(parts[0]);
        if (digits.matches("\\p{XDigit}{" + 2 * BlsKey.SIZE + "}")) {
            BlsKey key = new BlsKey(Bytes.fromHex(digits));
            Address owner = key.owner().orElseThrow(() -> new UserError("a BLS key's proofs do not hold"));
            return new Member(owner, Optional.of(key), host);
        }
        Address address = digits.matches("(04)?\\p{XDigit}{128}")
                ? ofPublicKey(digits.substring(digits.length() - 128))
                : Addresses.parse(digits);
        if (address.equals(Address.ZERO)) {
            throw new UserError("the zero address has no key, and cannot validate");
        }
        return new Member(address, Optional.empty(), host);
    }

    private static Address ofPublicKey(String digits) {
        try {
            Sign.CURVE_PARAMS.getCurve().decodePoint(Hex.decode("04" + digits));
        } catch (IllegalArgumentException e) {
            throw new UserError("a public key is not a point of secp256k1: look for a typo");
        }
        return Address.from(Keccak.hash(Hex.decode(digits)));
    }
}
