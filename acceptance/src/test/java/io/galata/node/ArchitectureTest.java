package io.galata.node;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.galata.protocol.validators.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("io.galata");
    private static final String[] PURE = {"io.galata.ethereum..", "io.galata.protocol.."};
    private static final String[] NODE = packagesOfNode("runtime", "setup", "storage", "sql", "log");
    private static final String[] CLI = packagesOfNode("cli", "init", "devnet", "bench", "archive", "client");

    @Test
    void dependenciesPointOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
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
                .definedBy(NODE)
                .layer("cli")
                .definedBy(CLI)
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
                .whereLayer("simulator")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("node")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .check(MAIN);
    }

    /** The two modules share the prefix io.galata.node, so a package's name does not show its module. */
    @Test
    void thePackagesOfNodeAndCliAreInTheirOwnModules() {
        assertThat(MAIN.that(resideInAnyPackage(NODE))).allMatch(type -> isIn("node", type));
        assertThat(MAIN.that(resideInAnyPackage(CLI))).allMatch(type -> isIn("cli", type));
    }

    @Test
    void theToolsThatCallANodeOrWriteItsFilesDoNotRunOne() {
        noClasses()
                .that()
                .resideInAnyPackage(packagesOfNode("client", "bench", "init", "setup"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.galata.node.runtime..", "io.galata.node.storage..", "org.apache.pekko..", "java.sql..")
                .orShould()
                .dependOnClassesThat(
                        resideInAnyPackage("io.galata.node.devnet..").and(not(nameMatching(".*\\.NewGenesis(\\$.*)?"))))
                .check(MAIN);
    }

    @Test
    void theToolsThatWorkOnFilesCallNoNode() {
        noClasses()
                .that()
                .resideInAnyPackage(packagesOfNode("archive", "init"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.galata.node.client..", "java.net.http..")
                .check(MAIN);
    }

    @Test
    void admissionAndDownloadKnowNoTransport() {
        noClasses()
                .that()
                .resideInAnyPackage("io.galata.sync.admission..", "io.galata.sync.download..", "io.galata.sync.share..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.galata.sync",
                        "io.galata.sync.wire..",
                        "io.galata.sync.peer..",
                        "io.galata.sync.gossip..",
                        "io.galata.sync.cluster..",
                        "java.net..",
                        "javax.net..",
                        "org.apache.pekko.http..",
                        "org.apache.pekko.cluster..",
                        "org.apache.pekko.remote..")
                .check(MAIN);
    }

    /** A switch over all the profiles is allowed too. The compiler puts its table in a class with a numbered name. */
    @Test
    void onlyTheGenesisDefaultsAndCertificatesNameAProfile() {
        assertThat(MAIN.get(Profile.class).getFieldAccessesToSelf())
                .filteredOn(access -> !access.getOrigin().getFullName().matches(".*\\$\\d+\\.<clinit>\\(\\)"))
                .map(access -> access.getOriginOwner().getName())
                .filteredOn(name -> !name.startsWith("io.galata.simulator."))
                .isNotEmpty()
                .allMatch(name ->
                        name.matches(".*\\.(Profile|ConsensusKeys|ConsensusSettings|PreparedCertificate\\$.*)"));
    }

    @Test
    void everyPackageSaysWhatItIsFor() throws IOException {
        Set<Path> packages = new TreeSet<>();
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path source : modules.map(module -> module.resolve("src/main/java"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(source)) {
                    files.filter(Files::isRegularFile).map(Path::getParent).forEach(packages::add);
                }
            }
        }
        assertThat(packages)
                .isNotEmpty()
                .allSatisfy(folder -> assertThat(folder.resolve("package-info.java"))
                        .content()
                        .startsWith("/**"));
    }

    @Test
    void noChainOfInstanceofForgetsACase() {
        assertThat(SealedChains.faultsIn(MAIN)).isEmpty();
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

    private static String[] packagesOfNode(String... names) {
        return Stream.of(names).map(name -> "io.galata.node." + name + "..").toArray(String[]::new);
    }

    private static boolean isIn(String module, JavaClass type) {
        String source = type.getSource().orElseThrow().getUri().toString();
        return source.contains("/" + module + "/target/") || source.contains("/io/galata/galata-" + module + "/");
    }
}
