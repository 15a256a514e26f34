// Walks over the blocks of each mipmap level, and hands their texels to the format's encoder.
// Spec: native.md "Blocks for the GPU".
#include "../txc.h"

#ifndef TXC_NO_BLOCKS
#include "gpu_texture.h"

#include "gpu_formats.h"
#include "mipmap_chain.h"

enum {
    BLOCK_ROWS_PER_JOB = 16, // Enough to be worth a thread.
    RUN_BLOCKS = 16,         // Blocks whose texels are loaded at a time.
    RUN_TEXELS = RUN_BLOCKS * BLOCK_SIDE,
};

typedef struct {
    const Filtering *filtering;
    const BlockFormat *format;
    AstcTables tables;
    int size[AXES];
    txc_surface pixels;
    uint8_t *blocks;
} Work;

static int blocks_along(int side) {
    return (side + BLOCK_SIDE - 1) / BLOCK_SIDE;
}

static uint64_t level_bytes(const BlockFormat *format, const int size[AXES]) {
    return (uint64_t)blocks_along(size[DOWN]) * (uint64_t)blocks_along(size[ACROSS]) *
           format->block_bytes;
}

size_t txc_texture_size(uint32_t format, uint32_t width, uint32_t height, uint32_t has_mipmaps) {
    if (!txc_block_format(format) || !width || !height || width > TXC_MAX_SIDE ||
        height > TXC_MAX_SIDE)
        return 0;
    Extent extent = {.size = {(int)height, (int)width}};
    uint64_t size = 0;
    for (int level = 0; level == 0 || (has_mipmaps && (width | height) >> level); level++)
        size += level_bytes(txc_block_format(format), extent_at(extent, level).size);
    return size == (size_t)size ? (size_t)size : 0;
}

static inline uint32_t byte_of(const uint8_t *pixel, int channel, int sample_bytes) {
    enum { DEEP_STEP = 257 };
    uint16_t deep;
    if (sample_bytes == 1)
        return pixel[channel];
    memcpy(&deep, pixel + channel * sample_bytes, sizeof deep);
    return (deep + DEEP_STEP / 2u) / DEEP_STEP;
}

__attribute__((always_inline)) static inline void
load_words(const uint8_t *pixels, int count, int channels, int sample_bytes, uint32_t *words) {
    int step = channels < 3 ? 0 : 1;
    for (int x = 0; x < count; x++, pixels += channels * sample_bytes)
        words[x] = byte_of(pixels, 0, sample_bytes) | byte_of(pixels, step, sample_bytes) << 8 |
                   byte_of(pixels, 2 * step, sample_bytes) << 16 |
                   (channels % 2 ? OPAQUE_VALUE : byte_of(pixels, channels - 1, sample_bytes))
                       << 24;
}

// Loads a run of a row as RGBA, with red lowest. Beyond the picture, its last texels repeat.
static void load_run(const Work *work, int y, int left, uint32_t words[RUN_TEXELS]) {
    int channels = work->filtering->channels, bytes = work->filtering->sample_bytes;
    int count = (int)min_of(RUN_TEXELS, work->size[ACROSS] - left);
    const uint8_t *pixels = (const uint8_t *)work->pixels.pixels + left * channels * bytes +
                            min_of(y, work->size[DOWN] - 1) * work->pixels.stride;
    // Constants let the compiler make quick loops of the common cases.
    if (bytes == 1 && channels == 3)
        load_words(pixels, count, 3, 1, words);
    else if (bytes == 1 && channels == 4)
        load_words(pixels, count, 4, 1, words);
    else
        load_words(pixels, count, channels, bytes, words);
    for (int x = count; x % BLOCK_SIDE; x++)
        words[x] = words[count - 1];
}

// Scales each texel's vector to unit length. Two channels can only stand for a vector of unit
// length, so the angle is what they must keep.
static void normalise(Texels *texels) {
    const float MIDDLE = OPAQUE_VALUE / 2.f;
    const float MIN_SQUARE = 1;
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Vector square = splat(MIN_SQUARE);
        for (int c = 0; c < ALPHA; c++)
            square += (texels->rows[c][y] - MIDDLE) * (texels->rows[c][y] - MIDDLE);
        for (int c = 0; c < 2; c++)
            texels->rows[c][y] =
                clamp(MIDDLE + (texels->rows[c][y] - MIDDLE) * MIDDLE * inverse_root(square), 0,
                      OPAQUE_VALUE);
    }
}

// Loads the block at x of a run, as its format wants it.
static void load_block(const Work *work, uint32_t words[BLOCK_SIDE][RUN_TEXELS], int x,
                       Texels *texels) {
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Integers row = load_integers((const int32_t *)words[y] + x);
#pragma GCC unroll 4
        for (int c = 0; c < CHANNELS; c++)
            texels->rows[c][y] = __builtin_convertvector(row >> 8 * c & OPAQUE_VALUE, Vector);
    }
    const Filtering *filtering = work->filtering;
    if (work->format->blackens_clear_texels && !(filtering->opacities >> (filtering->channels - 1)))
        for (int y = 0; y < BLOCK_SIDE; y++)
            texels->rows[ALPHA][y] = splat(OPAQUE_VALUE);
    if (filtering->is_normal && work->format->drops_normal_z)
        normalise(texels);
}

// Returns whether the block at x has the texels of the one before it, as in an atlas's empty parts.
static bool repeats_last(uint32_t words[BLOCK_SIDE][RUN_TEXELS], int x) {
    Integers changes = {0};
    for (int y = 0; y < BLOCK_SIDE; y++) {
        const int32_t *row = (const int32_t *)words[y] + x;
        changes |= load_integers(row) ^ load_integers(row - BLOCK_SIDE);
    }
    return !(changes[0] | changes[1] | changes[2] | changes[3]);
}

static void encode_run(const Work *work, int top, int left, uint8_t *blocks) {
    uint32_t words[BLOCK_SIDE][RUN_TEXELS];
    for (int y = 0; y < BLOCK_SIDE; y++)
        load_run(work, top + y, left, words[y]);
    int count = (int)min_of(RUN_BLOCKS, blocks_along(work->size[ACROSS] - left)), new_count = 0;
    FittedBlock fitted[RUN_BLOCKS];
    bool is_new[RUN_BLOCKS];
    for (int n = 0; n < count; n++)
        if ((is_new[n] = !n || !repeats_last(words, n * BLOCK_SIDE)))
            load_block(work, words, n * BLOCK_SIDE, &fitted[new_count++].texels);
    if (work->format->needs_fit)
        txc_fit_blocks(fitted, new_count);
    size_t size = work->format->block_bytes;
    const FittedBlock *next = fitted;
    for (int n = 0; n < count; n++, blocks += size)
        if (is_new[n])
            work->format->encode(&work->tables, next++, blocks);
        else
            memcpy(blocks, blocks - size, size);
}

static void encode_rows(void *opaque, size_t job, size_t worker) {
    const Work *work = opaque;
    int first = (int)job * BLOCK_ROWS_PER_JOB, across = blocks_along(work->size[ACROSS]);
    (void)worker;
    for (int row = first; row < first + BLOCK_ROWS_PER_JOB && row < blocks_along(work->size[DOWN]);
         row++)
        for (int column = 0; column < across; column += RUN_BLOCKS)
            encode_run(work, row * BLOCK_SIDE, column * BLOCK_SIDE,
                       work->blocks + (size_t)(row * across + column) * work->format->block_bytes);
}

bool txc_make_texture(Session *session, const Filtering *filtering, Extent extent,
                      txc_surface pixels, const txc_texture *texture) {
    Work work = {.filtering = filtering,
                 .format = txc_block_format(texture->format),
                 .pixels = pixels,
                 .blocks = texture->blocks};
    if (work.format->needs_astc_tables)
        txc_fill_astc_tables(&work.tables);
    if (texture->is_flipped)
        work.pixels = (txc_surface){
            (uint8_t *)pixels.pixels + (extent.size[DOWN] - 1) * pixels.stride, -pixels.stride};
    MipChain chain = {.extent = extent};
    if (texture->has_mipmaps)
        chain = txc_begin_chain(filtering, extent, work.pixels);
    for (;;) {
        memcpy(work.size, chain.extent.size, sizeof work.size);
        size_t jobs =
            (size_t)(blocks_along(work.size[DOWN]) + BLOCK_ROWS_PER_JOB - 1) / BLOCK_ROWS_PER_JOB;
        if (!txc_run(session, encode_rows, &work, jobs) || !texture->has_mipmaps ||
            !has_next_level(&chain))
            return txc_is_ok(session);
        work.blocks += level_bytes(work.format, work.size);
        work.pixels = txc_next_level(session, &chain);
    }
}
#endif
