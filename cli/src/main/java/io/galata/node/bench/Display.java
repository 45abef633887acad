package io.galata.node.bench;

import java.util.function.LongConsumer;

/** Shows how far each step has come. */
public interface Display {
    interface Step extends LongConsumer, AutoCloseable {
        @Override
        void close();
    }

    Step begin(String label, long total);
}
