// Provides what the block encoders share: fitting a ramp of colours between two endpoints to 4 x 4
// texels, and packing bits.
#ifndef TXC_GPU_RAMPS_H
#define TXC_GPU_RAMPS_H

#include <stdbool.h>
#include <stdint.h>

#define LANES 4
#include "kernels_vectors.h"

enum {
    BLOCK_SIDE = 4, // Texels.
    BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE,
    CHANNELS = 4,
    ALPHA = 3,
    FINE_LEVELS = 16,   // Steps of the finest ramp.
    OPAQUE_VALUE = 255, // The largest 8-bit value.
};

// Holds a block by channel and row, from 0 to 255. Other vectors here have a lane for each channel.
typedef struct {
    Vector rows[CHANNELS][BLOCK_SIDE];
} Texels;

typedef struct {
    Vector mean, scatter[CHANNELS];
} Moments;

// Holds the line that lies nearest to some channels of the texels. `residuals` are squared errors.
typedef struct {
    Vector mean, direction, projections[BLOCK_SIDE], residuals;
} PrincipalAxis;

// Holds two endpoints, and the squared error to expect before they are rounded.
typedef struct {
    Vector endpoints[2];
    float error;
} Ramp;

// Holds a block with what the encoders of all four channels first find out about it.
typedef struct {
    Texels texels;
    Moments moments;
    PrincipalAxis axis;
    Ramp ramp; // Of FINE_LEVELS along the axis.
} FittedBlock;

typedef struct {
    Integers rows[BLOCK_SIDE];
} Indices;

// Splits a block into a ramp for one channel, and a ramp for the others.
typedef struct {
    int channel;
    Vector mask; // One for each of the others.
    PrincipalAxis own, others;
} TwoRamps;

typedef struct {
    uint64_t words[2];
    int count;
} Bits;

static inline float sum_of(Vector vector) {
    return (vector[0] + vector[1]) + (vector[2] + vector[3]);
}

static inline Vector rounded(Vector vector) {
    return __builtin_convertvector(nearest_integers(vector), Vector);
}

static inline void put_bits(Bits *bits, uint64_t value, int count) {
    int word = bits->count / 64, shift = bits->count % 64;
    bits->words[word] |= value << shift;
    if (shift + count > 64)
        bits->words[1] |= value >> (64 - shift);
    bits->count += count;
}

// Stores a word with its lowest byte first.
static inline void store_word(uint64_t word, uint8_t *bytes) {
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

// Returns the mean and the scatter matrix of the texels.
Moments txc_moments_of(const Texels *texels);

// Returns the principal axis of the channels where `mask` is one.
PrincipalAxis txc_fit_axis(const Texels *texels, const Moments *moments, Vector mask);

// Returns the endpoints of `levels` even steps along the axis.
Ramp txc_fit_ramp(const PrincipalAxis *axis, int levels);

// Fits blocks whose texels are loaded.
void txc_fit_blocks(FittedBlock *blocks, int count);

// Finds the least and the greatest of four rows.
void txc_find_range(const Vector rows[BLOCK_SIDE], float range[2]);

// Returns whether alpha varies, and is clear or solid somewhere. That needs steps chosen by alpha.
bool txc_has_alpha_edge(const Texels *texels, const Moments *moments);

// Sets apart alpha if it has such an edge, and else the channel without which the others lie
// nearest to a line.
TwoRamps txc_split(const Texels *texels, const Moments *moments, bool has_alpha_edge);

// Returns the two ramps of a split as one pair of endpoints.
Ramp txc_fit_split(const Texels *texels, const TwoRamps *split, int own_levels, int other_levels);

// Returns the nearest of `levels` even steps between the endpoints, by the channels where `mask` is
// one.
Indices txc_nearest_steps(const Texels *texels, const Vector endpoints[2], Vector mask, int levels);

// Packs the indices in `width` bits each, with the first texel's lowest.
uint64_t txc_pack_indices(const Indices *indices, int width);

#endif
