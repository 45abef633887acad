package io.galata.node.setup;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** A fault that the operator can put right. Its message is all that they are shown: one line that names the cause. */
public final class UserError extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UserError(String message) {
        super(Secrets.mask(message));
    }

    public UserError(String what, Throwable cause) {
        super(Secrets.mask(what) + ": " + describe(cause), cause);
    }

    /** The innermost cause alone. A failed batch of SQL, for one, quotes every byte that it was to write. */
    public static String describeRoot(Throwable failure) {
        return failure.getCause() == null ? describe(failure) : describeRoot(failure.getCause());
    }

    /** The failure in one line, without the wrappers that it gathered on its way, and without passwords. */
    public static String describe(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null
                && (cause instanceof CompletionException
                        || cause instanceof ExecutionException
                        || cause instanceof UncheckedIOException)) {
            cause = cause.getCause();
        }
        if (cause instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (cause instanceof FileAlreadyExistsException) {
            return cause.getMessage() + " is in the way";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        return Secrets.mask(Objects.requireNonNullElse(cause.getMessage(), cause.toString()))
                .strip()
                .replaceAll("\\s*\\R\\s*", " ");
    }
}
