/**
 * What Galata nodes say to each other, and how often: signed frames, statuses and the transport's times. It opens no
 * socket and has no actor. Of this module it touches only {@code admission}, for the limits on a message's size.
 */
package io.galata.sync.wire;
