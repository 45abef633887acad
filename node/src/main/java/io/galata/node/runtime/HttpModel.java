package io.galata.node.runtime;

import java.lang.invoke.MethodHandles;
import java.util.List;
import org.apache.pekko.http.javadsl.model.Host;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.javadsl.model.Query;
import org.apache.pekko.http.javadsl.model.Uri;

/**
 * Some of Pekko HTTP's abstract classes make an instance of a subclass as they are initialised. If a peer's first
 * request initialises the subclass just then, the two threads wait for each other for good.
 */
final class HttpModel {
    static final List<Class<?>> CYCLIC = List.of(Uri.class, Host.class, Query.class, HttpEntity.ChunkStreamPart.class);

    private HttpModel() {}

    /** To be called before any port is bound. */
    static synchronized void initialise() {
        for (Class<?> type : CYCLIC) {
            try {
                MethodHandles.lookup().ensureInitialized(type);
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(type + " is not public", e);
            }
        }
    }
}
