package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;

/** A second copy of the protocol and the simulator, in which one source file has been edited and compiled again. */
final class PatchedProtocol extends ClassLoader {
    private static final Path SOURCES = Path.of("../protocol/src/main/java/io/galata/protocol");

    private final Path folder;

    PatchedProtocol(Path folder, String file, String original, String replacement) throws IOException {
        super(PatchedProtocol.class.getClassLoader());
        this.folder = folder;
        String source = Files.readString(SOURCES.resolve(file));
        assertThat(source).as("the patch must still apply to " + file).containsOnlyOnce(original);
        Path patched =
                Files.writeString(folder.resolve(Path.of(file).getFileName()), source.replace(original, replacement));
        int exitCode = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", folder.toString(), patched.toString());
        assertThat(exitCode).as("the patched " + file + " must compile").isZero();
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
