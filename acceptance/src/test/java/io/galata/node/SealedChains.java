package io.galata.node;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import io.galata.ethereum.lang.ForgottenCase;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks what Java 17 does not: that a chain of {@code instanceof} over a sealed type names every case. */
final class SealedChains {
    /** With fewer tests than this, a method asks a question rather than handles each case. */
    private static final int CHAIN = 3;

    private SealedChains() {}

    static List<String> faultsIn(JavaClasses classes) {
        return classes.stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .flatMap(method -> faultIn(method).map(fault -> method.getFullName() + " " + fault).stream())
                .sorted()
                .toList();
    }

    private static Optional<String> faultIn(JavaCodeUnit method) {
        Set<Class<?>> tested = method.getInstanceofChecks().stream()
                .map(check -> check.getRawType().reflect())
                .collect(Collectors.toSet());
        Optional<Class<?>> subject = tested.stream()
                .flatMap(SealedChains::sealedParents)
                .max(Comparator.<Class<?>>comparingLong(root -> casesTested(root, tested))
                        .thenComparing(root -> -missing(root, tested).count()));
        boolean guarded = method.getConstructorCallsFromSelf().stream()
                .anyMatch(call -> call.getTargetOwner().isEquivalentTo(ForgottenCase.class));
        if (!guarded) {
            return subject.filter(root -> casesTested(root, tested) >= CHAIN)
                    .map(root -> "goes through " + root.getSimpleName() + " and does not end with ForgottenCase");
        }
        if (subject.isEmpty()) {
            return Optional.of("tests for no case of a sealed type");
        }
        List<String> forgotten =
                missing(subject.get(), tested).map(Class::getSimpleName).toList();
        return forgotten.isEmpty() ? Optional.empty() : Optional.of("forgets " + forgotten);
    }

    private static Stream<Class<?>> sealedParents(Class<?> type) {
        return Stream.concat(Stream.of(type.getInterfaces()), Stream.<Class<?>>of(type.getSuperclass()))
                .filter(Objects::nonNull)
                .filter(Class::isSealed)
                .flatMap(parent -> Stream.concat(Stream.of(parent), sealedParents(parent)));
    }

    private static long casesTested(Class<?> root, Set<Class<?>> tested) {
        return tested.stream()
                .filter(type -> type != root && root.isAssignableFrom(type))
                .count();
    }

    private static Stream<Class<?>> missing(Class<?> root, Set<Class<?>> tested) {
        return Stream.of(root.getPermittedSubclasses())
                .filter(type -> !tested.contains(type))
                .flatMap(type -> type.isSealed() ? missing(type, tested) : Stream.of(type));
    }
}
