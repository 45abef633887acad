package io.galata.sync.peer;

import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * Picks which of the URLs that others tell of to try at one tick. Each teller has a few tries of its own, drawn at random,
 * so false URLs keep no true one from being tried, and nobody can set this node dialling without end.
 */
final class Leads {
    static final int FROM_ONE_TELLER = 4;
    static final int STRANGERS_HEARD = 4;

    private Leads() {}

    static Stream<URI> ofOneTeller(Stream<URI> urls) {
        return draw(urls.distinct().toList(), FROM_ONE_TELLER);
    }

    static <T> Stream<T> someStrangers(Collection<T> tellers) {
        return draw(tellers, STRANGERS_HEARD);
    }

    private static <T> Stream<T> draw(Collection<T> all, int most) {
        List<T> shuffled = new ArrayList<>(all);
        Collections.shuffle(shuffled, ThreadLocalRandom.current());
        return shuffled.stream().limit(most);
    }
}
