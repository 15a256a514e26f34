// Synthesises the levels of a pyramid, each from the next coarser one.
#ifndef TXC_SYNTHESIS_LEVEL_H
#define TXC_SYNTHESIS_LEVEL_H

#include "container_file.h"
#include "synthesis_enlarge.h"
#include "synthesis_noise.h"

typedef struct Level {
    const struct Level *coarser;
    const Shaping *shaping;
    const Lines *lines;
    Band band; // Without planes if the level has no noise.
    Zoom zoom;
    int torus[AXES]; // Zero along an axis that does not repeat.
    int margin, pieces[AXES];
    // Where one piece spans a whole period, it wraps round in place of a margin. So a thin or tiny
    // tile costs no more than its area.
    bool wraps[AXES];
    Rect rect;     // What is synthesised.
    Rect held;     // What the next finer level reads. Beyond `rect`, that repeats.
    Planes planes; // Over `held`. None at the finest level, which goes straight to the surfaces.
} Level;

// Holds one worker's memory.
typedef struct {
    Planes planes, activity;
    BandScratch band;
    EnlargeScratch enlarge;
    ShapingScratch shaping;
} LevelScratch;

// Gives a level, which has its rectangle, this shaping or none, and cuts it into pieces.
void txc_plan_level(const Session *session, const Shaping *shaping, bool is_period, Level *level);

// Returns the pixels of the coarser level that this one is made from.
Rect txc_coarser_rect(const Level *level);

// Prepares the noise of level `number` from the file's model and the seed.
bool txc_prepare_noise(Session *session, const File *file, uint64_t seed, int number, Level *level);

// Allocates each worker's memory for rectangles of this size, with their margins. There are `extra`
// planes after the synthesised ones.
LevelScratch *txc_allocate_level_scratch(Session *session, size_t workers, int plane_count,
                                         int extra, const int size[AXES]);

// Synthesises `rect`, and returns its finished planes, which lie at the level's margin within the
// scratch planes.
Planes txc_synthesise_rect(const Kernels *kernels, const Level *level, Rect rect,
                           const LevelScratch *scratch);

// Synthesises `count` levels, from the last. The first goes to `surfaces`, unless that is NULL.
bool txc_synthesise_levels(Session *session, const Image *image, Level *levels, int count,
                           const txc_surface *surfaces);

#endif
