package io.galata.protocol.genesis;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Finds the name that was meant. */
public final class Spelling {
    private Spelling() {}

    /** A key that lacks only its section, such as {@code min-gas-price}, is nearest of all. */
    public static String nearest(String typed, Collection<String> names) {
        return names.stream()
                .min(Comparator.comparing((String name) -> !name.endsWith("." + typed))
                        .thenComparingInt(name -> distance(typed, name))
                        .thenComparing(Comparator.naturalOrder()))
                .orElseThrow();
    }

    /** At most one mistake in four letters. */
    public static boolean isSlip(String typed, String name) {
        return distance(typed, name) <= Math.max(1, name.length() / 4);
    }

    /** How many letters must be added, dropped, changed or swapped with a neighbour. Case does not count. */
    private static int distance(String typed, String name) {
        char[] a = typed.toLowerCase(Locale.ROOT).toCharArray();
        char[] b = name.toLowerCase(Locale.ROOT).toCharArray();
        int[][] cost = new int[a.length + 1][b.length + 1];
        for (int i = 0; i <= a.length; i++) {
            for (int j = 0; j <= b.length; j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int changed = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i][j] = Math.min(changed, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length][b.length];
    }
}
