package io.galata.gateway.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ChunkRoomTest {
    private static final int MIB = 1 << 20;

    private final ChunkRoom room = new ChunkRoom(2 * MIB);

    @Test
    void largeChunksShareTheRoomAndKeepNoSmallOneOut() {
        ChunkRoom.Share first = begun();
        ChunkRoom.Share second = begun();
        assertThat(first.grow(2 * MIB)).isTrue();
        assertThat(second.grow(ChunkRoom.FREE_BYTES)).isTrue();
        assertThat(second.grow(1)).isFalse();

        second.close();
        first.delivered();
        assertThat(first.grow(2 * MIB)).isTrue();
    }

    @Test
    void otherBodiesAreNotCounted() {
        assertThat(room.share().grow(3 * MIB)).isTrue();
        assertThat(begun().grow(2 * MIB)).isTrue();
    }

    private ChunkRoom.Share begun() {
        ChunkRoom.Share share = room.share();
        share.begin();
        return share;
    }
}
