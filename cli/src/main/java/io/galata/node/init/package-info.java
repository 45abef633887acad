/**
 * Founds a network: keys, certificates, the genesis file, configurations and Kubernetes manifests. It writes files, and
 * neither starts a node nor calls one.
 */
package io.galata.node.init;
