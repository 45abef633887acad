package io.galata.ethereum.lang;

/**
 * Ends a chain of {@code instanceof} over a sealed type, because Java 17 does not check that the chain is complete.
 * {@code ArchitectureTest} does: a method that throws this must test for every case of the type.
 */
public final class ForgottenCase extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    public ForgottenCase(Object unhandled) {
        super("No branch handles " + unhandled.getClass().getName());
    }
}
