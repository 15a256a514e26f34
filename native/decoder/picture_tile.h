// Holds one layer of one tile, with the operations on its blocks that a reader and a writer share.
#ifndef TXC_PICTURE_TILE_H
#define TXC_PICTURE_TILE_H

#include "picture_spectrum.h"
#include "picture_tokens.h"

enum { TILE_CELLS = TILE_SIDE / MIN_BLOCK_SIDE };
// The step and the grain may change from one region of these sides to the next.
enum {
    STEP_REGION = 64,  // Pixels each way.
    GRAIN_REGION = 32, // Pixels each way.
    MAX_REGIONS = TILE_SIDE / GRAIN_REGION,
    MAX_TILE_STEP = 8 * OCTAVE,    // A tile's offset from its layer's step, either way.
    REGION_STEP_UNIT = OCTAVE / 8, // Of a region's offset from its tile's step.
    MAX_REGION_STEP = 16,          // In those units, either way.
    MAX_REGION_GRAIN = 12,         // Octaves of variance either way. The lowest means no grain.
    SLOPE_ONE = 16,                // The stored slope that stands for 1.
    MAX_SLOPE = 48,                // Stored units either way.
    MIN_FOR_SLOPES = 2,            // Nonzero coefficients before a block may have its own slopes.
};
// The first coefficients down and across predict the mean, so they get no grain.
enum { EDGE_TERMS = 3 };

// The mean has a plain quantiser, whose step is this many of the trellis's.
#define MEAN_STEPS 1.5f

typedef struct {
    uint16_t start[AXES];
    uint8_t side_logs[AXES];
    bool is_lapped;
    int8_t slopes[LAYER_PLANES];      // Added to the model's slope on the first plane.
    uint16_t diagonals[LAYER_PLANES]; // How many were coded, with the mean's.
    int16_t step;                     // A logarithm, added to the layer's.
} Block;

typedef struct {
    int8_t values[MAX_REGIONS][MAX_REGIONS], last;
    bool is_known[MAX_REGIONS][MAX_REGIONS];
    Field change;
} RegionMap;

// Holds what has been learnt from the tile's stream so far. Starts as zeros.
typedef struct {
    Field tile_step, slope[LAYER_PLANES];
    Flag split[SIDE_LOGS][SIDE_LOGS], halves_height[SIDE_LOGS][SIDE_LOGS], lapped[3];
    RegionMap steps, grains;
    int state, mean_magnitude[LAYER_PLANES];
    // For each plane, the picture's value along the last bottom edge and right edge at each cell.
    float edges[LAYER_PLANES][AXES][TILE_CELLS];
} AdaptiveState;

// Holds what all of a layer's tiles share.
typedef struct {
    const Layer *layer;
    const Tables *tables;
    const Transform *transform;
    Spectrum spectrum;
} LayerSetup;

// Holds one layer of a tile while it is read or written. `planes` hold a block's coefficients in
// the place of its pixels, and `magnitudes` likewise.
typedef struct {
    const LayerSetup *setup;
    int size[AXES], room[AXES], block_count, magnitude_stride;
    Planes planes;
    uint16_t *magnitudes, *block_at_cell;
    Block *blocks;
    float *scratch;
    AdaptiveState adaptive;
} Tile;

// Returns how far a tile's blocks can reach along an axis, with what hangs over the picture's edge.
int txc_tile_room(const Detail *detail, int axis);

// Allocates the memory for any tile of the picture, but for the planes.
bool txc_allocate_tile(Session *session, const Detail *detail, Tile *tile);

// Resets the tile for a new stream. It leaves the planes and the magnitudes as they are.
void txc_begin_tile(Tile *tile, const LayerSetup *setup, const int size[AXES], Planes planes);

// Halves the node while a half would lie outside the tile. Returns false if all of it does.
bool txc_fit_node(const Tile *tile, Block *node);

// Returns the first or the second half of a node along an axis.
Block txc_half_of(Block node, int axis, bool second);
// Records a node as the tile's next block, and returns it.
Block *txc_add_block(Tile *tile, Block node);

// Returns the block above (DOWN) or to the left (ACROSS) of the middle of this one, or NULL.
const Block *txc_neighbour(const Tile *tile, const Block *block, int axis);

// Returns the adaptive flag that codes whether this block is lapped.
Flag *txc_lapped_flag(Tile *tile, const Block *block);

// Returns the slope that this block's is coded as a change from.
int txc_predicted_slope(const Tile *tile, const Block *block, int plane);

// Adds to `out` what the earlier planes predict for the first `rows` rows, but for the mean.
void txc_add_prediction(const Tile *tile, const Block *block, int plane, int rows, float *out,
                        ptrdiff_t out_stride);

// Returns the first coefficient at which the block's edges meet its neighbours'.
float txc_predicted_mean(const Tile *tile, const Block *block, int plane);

// Returns what one index of the first coefficient is worth.
float txc_mean_step(const Tile *tile, const Block *block, int plane);

// Records the block's bottom and right edges, from which later blocks predict their means.
void txc_remember_edges(Tile *tile, const Block *block, int plane);

// Laps the edges that lie across this axis, between all the tile's blocks.
void txc_lap_blocks(const Tile *tile, int axis);

enum {
    ROOTS_PER_SIDE = TILE_SIDE / MAX_BLOCK_SIDE,
    ROOTS = ROOTS_PER_SIDE * ROOTS_PER_SIDE,
};

// Returns the root of one of the tile's trees, which are counted in row order.
static inline Block root_node(int root) {
    return (Block){.start = {(uint16_t)(root / ROOTS_PER_SIDE * MAX_BLOCK_SIDE),
                             (uint16_t)(root % ROOTS_PER_SIDE * MAX_BLOCK_SIDE)},
                   .side_logs = {MAX_BLOCK_SIDE_LOG, MAX_BLOCK_SIDE_LOG}};
}

static inline int side_of(const Block *block, int axis) {
    return 1 << block->side_logs[axis];
}

static inline float *coefficients_of(const Tile *tile, const Block *block, int plane) {
    return row_of(&tile->planes, plane, block->start[DOWN]) + block->start[ACROSS];
}

static inline uint16_t *magnitudes_of(const Tile *tile, const Block *block, int plane) {
    return tile->magnitudes +
           (plane * tile->room[DOWN] + block->start[DOWN]) * tile->magnitude_stride +
           block->start[ACROSS];
}

#endif
