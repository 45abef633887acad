package io.galata.protocol;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One of the chains that Besu 26.8.0 produced with throwaway keys. */
public record BesuChain(String name) {
    public static List<BesuChain> all() {
        return Stream.of("berlin-free-gas", "london-votes", "shanghai-cancun", "prague")
                .map(BesuChain::new)
                .toList();
    }

    public Genesis genesis() {
        return GenesisFile.parse(file("genesis.json"));
    }

    /** From block 0 to the head. */
    public List<IbftBlock> blocks() {
        List<IbftBlock> blocks = new ArrayList<>();
        for (RlpReader in = new RlpReader(file("blocks.rlp")); in.hasNext(); ) {
            blocks.add(IbftBlock.read(in));
        }
        return blocks;
    }

    public JsonNode expected() {
        return json("chains/" + name + "/expected.json");
    }

    public JsonNode keys() {
        return json("chains/" + name + "/keys.json");
    }

    public byte[] file(String file) {
        return resource("chains/" + name + "/" + file);
    }

    public static JsonNode json(String path) {
        try {
            return new ObjectMapper().readTree(resource(path));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] resource(String path) {
        try (InputStream in = BesuChain.class.getResourceAsStream("/besu/" + path)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
