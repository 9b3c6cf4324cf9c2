// Finds the board's old blocks anywhere in the new contents, as rsync does, so that an insertion
// does not make everything after it look changed.
#include "uploader/frames.h"
#include <stdlib.h>

enum { FILTER_BITS = 16 };

typedef struct {
    Digest digest;
    uint32_t offset;
} Block;

typedef struct {
    Block *blocks; // Sorted by rolling hash.
    size_t count;
    uint8_t *filter; // By the top bits of a hash, whether any block may have it.
} Blocks;

static int compare_blocks(const void *left, const void *right) {
    const Digest a = ((const Block *)left)->digest;
    const Digest b = ((const Block *)right)->digest;
    return (a.rolling > b.rolling) - (a.rolling < b.rolling);
}

static Blocks index_blocks(Arena *arena, Bytes digests, uint32_t block_size) {
    const size_t count = digests.size / LINK_DIGEST_SIZE;
    const Blocks index = {NEW_ARRAY(arena, Block, count), count,
                          NEW_ARRAY(arena, uint8_t, 1 << FILTER_BITS)};
    for (size_t i = 0; i < count; i++) {
        const uint8_t *const at = digests.data + i * LINK_DIGEST_SIZE;
        index.blocks[i] = (Block){{get32(at), get32(at + 4)}, (uint32_t)i * block_size};
        index.filter[index.blocks[i].digest.rolling >> (32 - FILTER_BITS)] = 1;
    }
    qsort(index.blocks, count, sizeof(Block), compare_blocks);
    return index;
}

static int64_t find_block(const Blocks *index, uint32_t rolling, Bytes window) {
    const Block key = {.digest.rolling = rolling};
    const Block *const found =
        index->filter[rolling >> (32 - FILTER_BITS)]
            ? bsearch(&key, index->blocks, index->count, sizeof key, compare_blocks)
            : NULL;
    return found && found->digest.crc == checksum_crc(0, window) ? (int64_t)found->offset : -1;
}

static void add_stretch(Arena *arena, Stretches *stretches, Stretch next) {
    Stretch *const last = stretches->count ? &stretches->items[stretches->count - 1] : NULL;
    if (last && next.source == (last->source < 0 ? -1 : last->source + last->size))
        last->size += next.size;
    else if (next.size)
        PUSH(arena, *stretches, next);
}

Stretches find_stretches(Arena *arena, Bytes contents, Bytes digests, uint32_t block_size) {
    const Blocks index = index_blocks(arena, digests, block_size);
    Stretches stretches = {0};
    uint32_t oldest_factor = 1;
    for (uint32_t i = 0; i < block_size; i++)
        oldest_factor *= ROLLING_FACTOR;
    uint32_t start = 0; // Of the window, whose hash is `rolling`.
    uint32_t rolling = 0;
    for (uint32_t end = 0; index.count && end < contents.size;) {
        rolling = rolling * ROLLING_FACTOR + contents.data[end++];
        if (end - start > block_size) {
            add_stretch(arena, &stretches, (Stretch){start, 1, -1});
            rolling -= contents.data[start++] * oldest_factor;
        }
        const int64_t source =
            end - start == block_size
                ? find_block(&index, rolling, (Bytes){contents.data + start, block_size})
                : -1;
        if (source < 0)
            continue;
        add_stretch(arena, &stretches, (Stretch){start, block_size, source});
        start = end;
        rolling = 0;
    }
    add_stretch(arena, &stretches, (Stretch){start, (uint32_t)contents.size - start, -1});
    return stretches;
}
