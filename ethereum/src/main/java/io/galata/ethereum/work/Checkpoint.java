package io.galata.ethereum.work;

/**
 * A place where long work can be stopped. Gas does not bound time on a chain with a gas limit of 2^53, so every loop
 * whose length a block can choose passes one after each small step.
 */
@FunctionalInterface
public interface Checkpoint {
    Checkpoint NONE = () -> {};

    /** Throws if the work is to stop. Whoever supplies the checkpoint chooses the exception, and catches it. */
    void pass();
}
