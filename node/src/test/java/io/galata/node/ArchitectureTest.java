package io.galata.node;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("io.galata");
    private static final String[] PURE = {"io.galata.ethereum..", "io.galata.protocol.."};

    @Test
    void dependenciesPointOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("ethereum")
                .definedBy("io.galata.ethereum..")
                .layer("protocol")
                .definedBy("io.galata.protocol..")
                .layer("chain")
                .definedBy("io.galata.chain..")
                .layer("validator")
                .definedBy("io.galata.validator..")
                .layer("sync")
                .definedBy("io.galata.sync..")
                .layer("simulator")
                .definedBy("io.galata.simulator..")
                .layer("gateway")
                .definedBy("io.galata.gateway..")
                .layer("node")
                .definedBy("io.galata.node..")
                .whereLayer("ethereum")
                .mayNotAccessAnyLayer()
                .whereLayer("protocol")
                .mayOnlyAccessLayers("ethereum")
                .whereLayer("chain")
                .mayOnlyAccessLayers("protocol", "ethereum")
                .whereLayer("validator")
                .mayOnlyAccessLayers("protocol", "ethereum")
                .whereLayer("sync")
                .mayOnlyAccessLayers("protocol", "ethereum")
                .whereLayer("simulator")
                .mayOnlyAccessLayers("protocol", "ethereum")
                .whereLayer("node")
                .mayNotBeAccessedByAnyLayer()
                .check(MAIN);
    }

    @Test
    void thePureModulesHaveNoActorsDatabaseOrIo() {
        noClasses()
                .that()
                .resideInAnyPackage(PURE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.pekko..",
                        "java.sql..",
                        "javax.sql..",
                        "java.nio.file..",
                        "java.net..",
                        "org.slf4j..")
                .check(MAIN);
    }

    @Test
    void thePureModulesReadNoClock() {
        noClasses()
                .that()
                .resideInAnyPackage(PURE)
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(InstantSource.class)
                .check(MAIN);
    }

    @Test
    void nothingUsesJavaSerialisation() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.Object(In|Out)putStream")
                .check(MAIN);
    }
}
