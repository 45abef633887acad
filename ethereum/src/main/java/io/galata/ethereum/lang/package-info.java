/** What the Java 17 language lacks, for every module to use. It uses no other package of Galata. */
package io.galata.ethereum.lang;
