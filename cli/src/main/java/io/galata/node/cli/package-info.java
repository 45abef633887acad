/**
 * The {@code galata} command: one class for each subcommand, which reads its flags and prints its result. The work is
 * done by the other packages of this module, by the node or by the simulator.
 */
package io.galata.node.cli;
