package io.galata.gateway.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a node of its own, and stops it. */
abstract class NodeTestBase {
    @TempDir
    Path folder;

    TestNode node;

    void start(String settings) {
        start(TestNode.FREE_GAS, settings);
    }

    void start(String forks, String settings) {
        node = TestNode.start(folder, forks, settings);
    }

    @AfterEach
    void stop() {
        if (node != null) {
            node.close();
        }
    }

    static List<String> each(JsonNode array, String pointer) {
        return array.valueStream().map(item -> item.at(pointer).asText()).toList();
    }
}
