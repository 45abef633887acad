/**
 * The tools that limit what one sender can make a node spend: queue space, thread time, log lines, and the time to send
 * a request's headers. The gateway and the node use them too. It touches no other package of this module.
 */
package io.galata.sync.share;
