// Defines what every form of the endless plane works out for a run of pixels: which pixels of the
// picture to mix, and how to change their colour.
// Spec: spec/endless.md "The plane".
#ifndef TXC_ENDLESS_MIX_H
#define TXC_ENDLESS_MIX_H

#include "container_frame.h"
#include "core_hash.h"
#include "core_planes.h"

enum {
    COLOURS = 3, // Red, green and blue.
    RUN = 96,    // Pixels of a row that are mixed at a time, few enough for the stack.
    OCTAVES = 2, // The separate streams of hashes that one seed has.
};
// A pixel mixes at most these four patches.
enum { TOP_LEFT, TOP_RIGHT, BOTTOM_LEFT, BOTTOM_RIGHT, CORNERS };
// With this added, an sRGB value is a power of its light, so a factor on it is one on the light.
static const float SRGB_OFFSET = 0.055f;

typedef struct {
    float weights[CORNERS][RUN];
    int in_picture[AXES][CORNERS][RUN];
    float blotches[RUN];
} Mix;

// Holds the last point of a grid before some position, and the share of the way to the next.
typedef struct {
    int64_t before;
    float share;
} Between;

static inline uint32_t hash_of(uint64_t seed, int octave, int64_t row, int64_t column) {
    uint32_t key = (uint32_t)seed ^ mix_bits((uint32_t)(seed >> 32));
    return mix_bits(mix_bits(mix_bits(key) + (uint32_t)(OCTAVES * row + octave)) +
                    (uint32_t)column);
}

// Returns one of `count` choices.
static inline int choice_of(uint32_t hash, int count) {
    return (uint16_t)hash % count;
}

// Returns where a pixel lies in a grid that has `points` in every `period` pixels. Each point is in
// the middle of its share of the period.
static inline Between between_points(int64_t position, int points, int period) {
    int64_t halves = (2 * position + 1) * points - period;
    int64_t before = floor_divide(halves, 2 * period);
    return (Between){before, (float)(halves - 2 * period * before) / (float)(2 * period)};
}

#endif
