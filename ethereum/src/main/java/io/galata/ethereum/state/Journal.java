package io.galata.ethereum.state;

import java.util.ArrayList;
import java.util.List;

/** How to undo each change of the running transaction, so that a failed call can be taken back. */
public final class Journal {
    private final List<Runnable> undos = new ArrayList<>();
    private boolean recording;

    Journal() {}

    /** A point to roll back to. Changes are recorded from the first mark until {@link #forget}. */
    public int mark() {
        recording = true;
        return undos.size();
    }

    public void record(Runnable undo) {
        if (recording) {
            undos.add(undo);
        }
    }

    public void rollBack(int mark) {
        while (undos.size() > mark) {
            undos.remove(undos.size() - 1).run();
        }
    }

    /** Makes the changes so far final. */
    public void forget() {
        undos.clear();
        recording = false;
    }
}
