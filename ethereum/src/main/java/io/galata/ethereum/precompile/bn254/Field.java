package io.galata.ethereum.precompile.bn254;

/** An immutable element of the field that a curve is drawn over. */
interface Field<F extends Field<F>> {
    F plus(F other);

    F minus(F other);

    F times(F other);

    F squared();

    F twice();

    F negated();

    boolean isZero();
}
