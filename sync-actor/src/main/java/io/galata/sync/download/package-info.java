/**
 * Fetches the blocks that this node lacks, from any transport that offers a {@link
 * io.galata.sync.download.BlockSource}. Of this module it touches only {@code share}, and it knows no frame, URL or
 * socket.
 */
package io.galata.sync.download;
