package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.simulator.Violation.Property;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/** A second copy of the protocol and the simulator, in which one source file has been edited and compiled again. */
final class PatchedProtocol extends ClassLoader {
    private static final Path SOURCES = Path.of("../protocol/src/main/java/io/galata/protocol");

    private final Path folder;

    /** @param original must stand in the file once; a space in it matches any white space, or none */
    PatchedProtocol(Path folder, String file, String original, String replacement) throws IOException {
        super(PatchedProtocol.class.getClassLoader());
        this.folder = folder;
        String source = Files.readString(SOURCES.resolve(file));
        Matcher place = Pattern.compile(Stream.of(original.strip().split("\\s+"))
                        .map(Pattern::quote)
                        .collect(Collectors.joining("\\s*")))
                .matcher(source);
        assertThat(place.results().count())
                .as("the places in %s where `%s` stands", file, original)
                .isOne();
        Path patched = Files.writeString(
                folder.resolve(Path.of(file).getFileName()), place.replaceFirst(Matcher.quoteReplacement(replacement)));
        int exitCode = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", folder.toString(), patched.toString());
        assertThat(exitCode).as("the patched " + file + " must compile").isZero();
    }

    /** @param property null for any */
    Optional<Finding> firstFinding(
            Profile profile, OptionalInt validators, boolean outcomesOnly, @Nullable Property property, int mostSeeds)
            throws ReflectiveOperationException {
        Optional<?> found = (Optional<?>) loadClass(Hunt.class.getName())
                .getMethod("first", String.class, OptionalInt.class, boolean.class, String.class, int.class)
                .invoke(
                        null,
                        profile.name(),
                        validators,
                        outcomesOnly,
                        property == null ? "" : property.name(),
                        mostSeeds);
        return found.map(Map.Entry.class::cast)
                .map(entry -> new Finding((Long) entry.getKey(), (String) entry.getValue()));
    }

    record Finding(long seed, String violation) {}

    /** Runs inside the patched copy, so only the JDK's types may go in and out. */
    public static final class Hunt {
        public static Optional<Map.Entry<Long, String>> first(
                String profile, OptionalInt validators, boolean outcomesOnly, String property, int mostSeeds) {
            Simulator simulator = new Simulator(Profile.valueOf(profile), validators, outcomesOnly);
            for (long seed = 1; seed <= mostSeeds; seed++) {
                Outcome outcome = simulator.run(seed);
                Optional<Violation> violation = outcome.violation()
                        .filter(found ->
                                property.isEmpty() || found.property().name().equals(property));
                if (violation.isPresent()) {
                    assertThat(outcome.trace()).isNotEmpty();
                    // Some removals fail only after ten simulated minutes, which are slow to run a third time.
                    if (outcomesOnly) {
                        assertThat(outcome.trace())
                                .isEqualTo(simulator.trace(seed).trace());
                    }
                    return Optional.of(Map.entry(seed, violation.get().getMessage()));
                }
            }
            return Optional.empty();
        }
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("io.galata.protocol.") && !name.startsWith("io.galata.simulator.")) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        String file = name.replace('.', '/') + ".class";
        Path patched = folder.resolve(file);
        try (InputStream in = Files.exists(patched) ? Files.newInputStream(patched) : getResourceAsStream(file)) {
            byte[] bytes = in.readAllBytes();
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }
}
