package io.galata.node.init;

import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Files that are gathered in memory, and then written all or none, over nothing. */
public final class NewFiles {
    private record Content(String text, boolean isSecret) {}

    private final Map<String, Content> files = new TreeMap<>();

    public NewFiles text(String path, String text) {
        files.put(path, new Content(text, false));
        return this;
    }

    public NewFiles secret(String path, String text) {
        files.put(path, new Content(text, true));
        return this;
    }

    /** Into a folder that is empty or new. A new one appears whole, even if the process is killed. */
    void writeAs(Path folder) {
        try {
            if (Files.exists(folder)) {
                if (!Files.isDirectory(folder) || !entries(folder).isEmpty()) {
                    throw new UserError(folder + " is not an empty folder, and nothing in it is ever overwritten");
                }
                addTo(folder);
                return;
            }
            Path draft = draft(Objects.requireNonNull(folder.toAbsolutePath().getParent()));
            try {
                Files.move(draft, folder);
            } finally {
                UserFiles.deleteTree(draft);
            }
        } catch (IOException e) {
            throw new UserError("cannot write " + folder, e);
        }
    }

    /** Beside whatever the folder holds. */
    public void addTo(Path folder) {
        List<Path> moved = new ArrayList<>();
        try {
            Path draft = draft(folder.toAbsolutePath());
            try {
                for (Path entry : entries(draft)) {
                    moved.add(Files.move(entry, folder.resolve(entry.getFileName())));
                }
            } finally {
                UserFiles.deleteTree(draft);
            }
        } catch (IOException e) {
            moved.forEach(UserFiles::deleteTree);
            throw new UserError("cannot write to " + folder.toAbsolutePath(), e);
        }
    }

    private Path draft(Path parent) throws IOException {
        Path draft = Files.createTempDirectory(
                Files.createDirectories(parent),
                ".galata",
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x")));
        try {
            files.forEach((path, content) -> {
                byte[] bytes = content.text().getBytes(StandardCharsets.UTF_8);
                if (content.isSecret()) {
                    UserFiles.writeSecret(draft.resolve(path), bytes);
                } else {
                    UserFiles.write(draft.resolve(path), bytes);
                }
            });
            return draft;
        } catch (RuntimeException e) {
            UserFiles.deleteTree(draft);
            throw e;
        }
    }

    private static List<Path> entries(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        }
    }
}
