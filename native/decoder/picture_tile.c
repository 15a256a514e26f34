// Keeps track of a tile's blocks, predicts their means and slopes, and laps their edges.
// Spec: spec/pictures.md "Blocks", "Lapping".
#include "picture_tile.h"

#include <math.h>

// How much of each first cosine counts toward the value at an edge.
static const float EDGE_WEIGHTS[EDGE_TERMS] = {1, 1.0f, 0.6f};
// Rows of magnitudes are longer by a cache line, or a diagonal would fall on a few sets of the
// cache.
enum { MAGNITUDE_SKEW = 32 };

int txc_tile_room(const Detail *detail, int axis) {
    return (int)min_of(txc_covering_side(detail->size[axis]), TILE_SIDE);
}

bool txc_allocate_tile(Session *session, const Detail *detail, Tile *tile) {
    for (int axis = 0; axis < AXES; axis++)
        tile->room[axis] = txc_tile_room(detail, axis);
    uint64_t area = (uint64_t)(tile->room[DOWN] * tile->room[ACROSS]),
             cells = area / (MIN_BLOCK_SIDE * MIN_BLOCK_SIDE);
    uint64_t longest = (uint64_t)max_of(tile->room[DOWN], tile->room[ACROSS]);
    tile->magnitude_stride = tile->room[ACROSS] + MAGNITUDE_SKEW;
    tile->magnitudes =
        txc_allocate(session, (uint64_t)(LAYER_PLANES * tile->room[DOWN] * tile->magnitude_stride),
                     sizeof(uint16_t));
    tile->block_at_cell = txc_allocate(session, cells, sizeof(uint16_t));
    tile->blocks = txc_allocate(session, cells, sizeof(Block));
    tile->scratch = txc_allocate(
        session, (uint64_t)min_of((int64_t)area, MAX_BLOCK_SIDE * MAX_BLOCK_SIDE) + 32 * longest,
        sizeof(float));
    return txc_is_ok(session);
}

void txc_begin_tile(Tile *tile, const LayerSetup *setup, const int size[AXES], Planes planes) {
    tile->setup = setup;
    tile->planes = planes;
    tile->block_count = 0;
    memcpy(tile->size, size, sizeof tile->size);
    memset(&tile->adaptive, 0, sizeof tile->adaptive);
}

bool txc_fit_node(const Tile *tile, Block *node) {
    for (int axis = 0; axis < AXES; axis++) {
        int extent = tile->size[axis] - node->start[axis];
        if (extent <= 0)
            return false;
        node->side_logs[axis] =
            (uint8_t)min_of(node->side_logs[axis], floor_log2((uint64_t)txc_covering_side(extent)));
    }
    return true;
}

Block txc_half_of(Block node, int axis, bool second) {
    node.side_logs[axis]--;
    node.start[axis] = (uint16_t)(node.start[axis] + (second ? side_of(&node, axis) : 0));
    return node;
}

static uint16_t *cell_at(const Tile *tile, int y, int x) {
    return tile->block_at_cell + y / MIN_BLOCK_SIDE * (tile->room[ACROSS] / MIN_BLOCK_SIDE) +
           x / MIN_BLOCK_SIDE;
}

Block *txc_add_block(Tile *tile, Block node) {
    // A block may hang over the tile's edge, into room that is there for it.
    for (int axis = 0; axis < AXES; axis++)
        TXC_ASSERT(node.start[axis] + side_of(&node, axis) <= tile->room[axis]);
    for (int y = 0; y < side_of(&node, DOWN); y += MIN_BLOCK_SIDE) {
        uint16_t *cells = cell_at(tile, node.start[DOWN] + y, node.start[ACROSS]);
        for (int x = 0; x < side_of(&node, ACROSS) / MIN_BLOCK_SIDE; x++)
            cells[x] = (uint16_t)tile->block_count;
    }
    tile->blocks[tile->block_count] = node;
    return &tile->blocks[tile->block_count++];
}

// Returns how many of the block's pixels along this axis lie within the tile.
static int extent_of(const Tile *tile, const Block *block, int axis) {
    return (int)min_of(side_of(block, axis), tile->size[axis] - block->start[axis]);
}

// Returns the block before this one along `axis`, `offset` pixels along their edge.
static const Block *block_before(const Tile *tile, const Block *block, int axis, int offset) {
    int place[AXES] = {block->start[DOWN], block->start[ACROSS]};
    place[axis]--;
    place[!axis] += offset;
    TXC_ASSERT(place[axis] < 0 || *cell_at(tile, place[DOWN], place[ACROSS]) < tile->block_count);
    return place[axis] < 0 ? NULL : &tile->blocks[*cell_at(tile, place[DOWN], place[ACROSS])];
}

const Block *txc_neighbour(const Tile *tile, const Block *block, int axis) {
    return block_before(tile, block, axis, extent_of(tile, block, !axis) / 2);
}

Flag *txc_lapped_flag(Tile *tile, const Block *block) {
    int score = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const Block *neighbour = txc_neighbour(tile, block, axis);
        score += neighbour && neighbour->is_lapped;
    }
    return &tile->adaptive.lapped[score];
}

int txc_predicted_slope(const Tile *tile, const Block *block, int plane) {
    int sum = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const Block *neighbour = txc_neighbour(tile, block, axis);
        sum += neighbour ? neighbour->slopes[plane] : 0;
    }
    return sum / 2;
}

void txc_add_prediction(const Tile *tile, const Block *block, int plane, int rows, float *out,
                        ptrdiff_t out_stride) {
    const Spectrum *spectrum = &tile->setup->spectrum;
    const Kernels *kernels = tile->setup->transform->kernels;
    float mean = *out;
    for (int earlier = 0; earlier < plane; earlier++) {
        const float *source = coefficients_of(tile, block, earlier);
        float shift = earlier ? 0 : (float)block->slopes[plane] / SLOPE_ONE;
        for (int u = 0; u < rows; u++) {
            const float *slopes =
                spectrum->planes[plane].slopes[earlier] + table_row(spectrum, block->side_logs, u);
            kernels->add_predicted(source + u * tile->planes.row_stride, slopes, shift,
                                   side_of(block, ACROSS), out + u * out_stride);
        }
    }
    *out = mean;
}

static float root_of_area(const Block *block) {
    return sqrtf((float)(side_of(block, DOWN) * side_of(block, ACROSS)));
}

// Returns the first cosines' part in the value at the near (-1) or far (1) edge across `axis`.
static float toward_edge(const Tile *tile, const Block *block, int plane, int axis, float side) {
    const float *values_here = coefficients_of(tile, block, plane);
    ptrdiff_t stride = axis == DOWN ? tile->planes.row_stride : 1;
    return EDGE_WEIGHTS[2] * values_here[2 * stride] - side * EDGE_WEIGHTS[1] * values_here[stride];
}

float txc_predicted_mean(const Tile *tile, const Block *block, int plane) {
    float sum = 0, root = root_of_area(block);
    int count = 0;
    for (int axis = 0; axis < AXES; axis++) {
        int cells = block->start[axis]
                        ? (extent_of(tile, block, !axis) + MIN_BLOCK_SIDE - 1) / MIN_BLOCK_SIDE
                        : 0;
        const float *edge =
            tile->adaptive.edges[plane][axis] + block->start[!axis] / MIN_BLOCK_SIDE;
        float inner_edge = toward_edge(tile, block, plane, axis, -1);
        for (int cell = 0; cell < cells; cell++)
            sum += root * edge[cell] - inner_edge;
        count += cells;
    }
    return count ? sum / (float)count : 0;
}

float txc_mean_step(const Tile *tile, const Block *block, int plane) {
    return MEAN_STEPS * tile->setup->spectrum.planes[plane].steps[MIN_BLOCK_SIDE] *
           exp2f((float)block->step / OCTAVE);
}

void txc_remember_edges(Tile *tile, const Block *block, int plane) {
    const float *values_here = coefficients_of(tile, block, plane);
    float root = root_of_area(block);
    for (int axis = 0; axis < AXES; axis++) {
        int log = block->side_logs[!axis], side = 1 << log;
        const float *cosines = tile->setup->transform->cosines[log];
        ptrdiff_t along = axis == DOWN ? 1 : tile->planes.row_stride;
        float middle = *values_here + toward_edge(tile, block, plane, axis, 1),
              scale = sqrtf((float)side) / 2;
        float *edge = tile->adaptive.edges[plane][axis] + block->start[!axis] / MIN_BLOCK_SIDE;
        for (int n = 0; n < side; n += MIN_BLOCK_SIDE) {
            float value = middle;
            for (int term = 1; term < EDGE_TERMS && side > MIN_BLOCK_SIDE; term++)
                value += values_here[term * along] * scale *
                         (cosines[term * side + n + 1] + cosines[term * side + n + 2]);
            edge[n / MIN_BLOCK_SIDE] = value / root;
        }
    }
}

static void lap_edge_before(const Tile *tile, const Block *block, int axis) {
    ptrdiff_t strides[AXES] = {tile->planes.row_stride, 1};
    int most = txc_overlap_within(tile->setup->layer->overlap, extent_of(tile, block, axis));
    for (int offset = 0, end = extent_of(tile, block, !axis); offset < end;) {
        const Block *other = block_before(tile, block, axis, offset);
        int next =
            (int)min_of(other->start[!axis] + side_of(other, !axis) - block->start[!axis], end);
        int overlap = other->is_lapped ? txc_overlap_within(most, side_of(other, axis)) : 0;
        for (int k = 0; k < tile->planes.count; k++) {
            float *after = coefficients_of(tile, block, k) + offset * strides[!axis];
            Edge edge = {after, strides[axis], strides[!axis], next - offset, overlap};
            txc_lap_edge(tile->setup->transform, edge, tile->scratch);
        }
        offset = next;
    }
}

void txc_lap_blocks(const Tile *tile, int axis) {
    for (const Block *block = tile->blocks; block < tile->blocks + tile->block_count; block++)
        if (block->is_lapped && block->start[axis])
            lap_edge_before(tile, block, axis);
}
