/**
 * Accounts, code and storage under one state root, with a journal that undoes a failed call. It reads through a
 * {@code NodeSource} and never writes to it: a commit returns the new nodes for the caller to store.
 */
package io.galata.ethereum.state;
