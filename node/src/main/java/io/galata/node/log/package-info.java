/**
 * The format of the log: plain or JSON lines, with passwords masked. It touches only Logback and the settings.
 */
package io.galata.node.log;
