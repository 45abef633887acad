/**
 * Blocks, headers, receipts and logs, with their RLP. They are data: this package executes nothing and knows no
 * consensus rule.
 */
package io.galata.ethereum.block;
