package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpModelTest {
    /** So that a newer Pekko cannot add one unnoticed. */
    @Test
    void everyOpenClassThatHoldsAnInstanceOfItselfIsInitialisedBeforehand() {
        List<String> cyclic = new ClassFileImporter()
                .importPackages("org.apache.pekko.http.javadsl.model").stream()
                        .filter(type ->
                                !type.isInterface() && !type.getModifiers().contains(JavaModifier.FINAL))
                        .filter(type -> type.getFields().stream()
                                .anyMatch(field -> field.getModifiers().contains(JavaModifier.STATIC)
                                        && field.getRawType().equals(type)))
                        .map(JavaClass::getName)
                        .toList();

        assertThat(HttpModel.CYCLIC).map(Class::getName).containsExactlyInAnyOrderElementsOf(cyclic);
    }
}
