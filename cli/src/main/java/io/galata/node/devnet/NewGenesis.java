package io.galata.node.devnet;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;

/** The genesis file of a new network: the newest fork from block 0, free gas, and compact blocks on demand. */
public final class NewGenesis {
    public static final long DEFAULT_CHAIN_ID = 1337;

    private static final BigInteger MILLION_ETHER = BigInteger.TEN.pow(24);

    private NewGenesis() {}

    public static Bytes extraData(List<Address> validators) {
        return new ExtraData(Bytes.of(new byte[32]), validators, null, 0, List.of()).encode();
    }

    public static byte[] of(long chainId, ValidatorSet validators, List<Address> funded) {
        String alloc = funded.stream()
                .map(address -> "    \"%s\": { \"balance\": \"%s\" }".formatted(address, MILLION_ETHER))
                .collect(Collectors.joining(",\n"));
        return """
                {
                  "config": {
                    "chainId": %s,
                    "londonBlock": 0,
                    "shanghaiTime": 0,
                    "cancunTime": 0,
                    "pragueTime": 0,
                    "osakaTime": 0,
                    "zeroBaseFee": true,
                    "ibft2": {
                      "profile": "compact",
                      "compactrevision": 2,
                      "blockperiodmilliseconds": 0,
                      "emptyblockperiodseconds": 60,
                      "epochlength": 30000,
                      "requesttimeoutseconds": 4
                    }
                  },
                  "timestamp": "0x0",
                  "gasLimit": "0x3b9aca00",
                  "difficulty": "0x1",
                  "baseFeePerGas": "0x0",
                  "mixHash": "%s",
                  "extraData": "%s",
                  "alloc": {
                %s
                  }
                }
                """.formatted(chainId, IbftHeader.MIX_HASH, extraData(validators.members()), alloc)
                .getBytes(StandardCharsets.UTF_8);
    }
}
