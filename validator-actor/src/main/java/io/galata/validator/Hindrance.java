package io.galata.validator;

import io.galata.ethereum.bytes.Address;

/** Something that kept a validator from doing its part at a height. Only an {@link Observer} can tell if it lasts. */
public sealed interface Hindrance {
    /** It signs nothing at this height. */
    record SatOut(String reason) implements Hindrance {}

    /** The round actor failed, and starts again. Failures of the signing log are not among these: its owner reports them. */
    record Crashed(Throwable cause) implements Hindrance {}

    /** It could not build a block, or look for something to put in one. */
    record NotBuilt(String cause) implements Hindrance {}

    record RefusedProposal(Address proposer, String reason) implements Hindrance {}

    /** Any problem for which the round actor has logged a warning. */
    record Warned(String problem) implements Hindrance {}
}
