// Searches for a tile's tree of blocks. The whole tile is transformed with each allowed shape in
// turn. Each block's cost then leads, by dynamic programming, to the best tree. Lapping between
// unlike blocks is not looked at.
#include "partition.h"

#include <math.h>

#define LANES 4
#include "../decoder/kernels_vectors.h"

enum {
    SHAPE_ROW = 8,       // Bits for each height, in a set of shapes.
    EDGE_SHAPES_LOG = 4, // Blocks of up to 16 pixels may always fill a tile's far sides.
};
// The mean is predicted from the neighbours, with about this share of its difference left.
static const float MEAN_SHARE = 0.6f;

typedef struct {
    float leaves[2], best;
    uint8_t choice;
    bool is_solved;
} Node;

typedef struct {
    const Tile *tile;
    const SearchSettings *settings;
    uint64_t shapes[2];
    Node *nodes[SIDE_LOGS][SIDE_LOGS];
    Planes sideways, across_done, work, strip, sums;
} Search;

static uint64_t shape_bit(int down, int across) {
    return (uint64_t)1 << (SHAPE_ROW * (down - MIN_BLOCK_SIDE_LOG) + across - MIN_BLOCK_SIDE_LOG);
}

static bool fits(const Tile *tile, int axis, int log) {
    return 1 << log <= txc_covering_side(tile->size[axis]);
}

static Node *node_at(const Search *search, int down, int across, int y, int x) {
    return &search->nodes[down][across]
                         [(y >> down) * (search->tile->room[ACROSS] >> across) + (x >> across)];
}

static void transpose(const Planes *from, int plane, int height, int width, const Planes *to) {
    for (int y = 0; y < height; y += 4)
        for (int x = 0; x < width; x += 4) {
            Quad rows[4];
            for (int i = 0; i < 4; i++)
                rows[i] = load_quad(row_of(from, plane, y + i) + x);
            for (int i = 0; i < 4; i++)
                store_quad(row_of(to, 0, x + i) + y,
                           (Quad){rows[0][i], rows[1][i], rows[2][i], rows[3][i]});
        }
}

// Returns `source` itself, or a copy of it that is lapped between its runs of `side` rows.
static const Planes *lapped_rows(const Search *search, const Planes *source, int axis, int side,
                                 bool is_lapped) {
    const Tile *tile = search->tile;
    if (!is_lapped)
        return source;
    int width = tile->room[!axis];
    copy_planes(source, (int[AXES]){round_up(tile->size[axis], side), width}, &search->work);
    for (int y = side; y < tile->size[axis]; y += side) {
        int overlap = txc_overlap_within(tile->setup->layer->overlap,
                                         (int)min_of(side, tile->size[axis] - y));
        Edge edge = {row_of(&search->work, 0, y), search->work.row_stride, 1, width, overlap};
        txc_lap_edge(tile->setup->transform, edge, tile->scratch);
    }
    return &search->work;
}

static void transform_rows(const Search *search, const Planes *source, int y, int log, int width,
                           const Planes *out) {
    const Transform *transform = search->tile->setup->transform;
    transform->kernels->multiply_matrices((Matrix){transform->cosines[log], 1 << log},
                                          (Matrix){row_of(source, 0, y), source->row_stride},
                                          1 << log, 1 << log, width, out->values, out->row_stride);
}

// Returns the sum of log2(1 + weight * value^2). A float's bits are close to its logarithm.
static float cost_of_block(const float *values, ptrdiff_t stride, int height, int width,
                           float weight) {
    enum {
        DROPPED_BITS = 12,
        OCTAVE_AFTER = 1 << (23 - DROPPED_BITS),
    };
    Integers sums = {0}, one = (Integers)splat(1);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += LANES) {
            Vector value = load(values + y * stride + x);
            sums += ((Integers)(1 + weight * value * value) - one) >> DROPPED_BITS;
        }
    return ((float)sums[0] + (float)sums[1] + (float)sums[2] + (float)sums[3]) / OCTAVE_AFTER;
}

static void cost_shape(const Search *search, int down, int across, bool is_lapped, float weight) {
    const Tile *tile = search->tile;
    const Planes *source = lapped_rows(search, &search->across_done, DOWN, 1 << down, is_lapped);
    float *means = search->sums.values, *strip = search->strip.values;
    for (int y = 0; y < tile->size[DOWN]; y += 1 << down) {
        transform_rows(search, source, y, down, round_up(tile->size[ACROSS], 1 << across),
                       &search->strip);
        for (int x = 0, i = 0; x < tile->size[ACROSS]; x += 1 << across, i++) {
            float mean = strip[x],
                  left = i   ? means[i - 1]
                         : y ? means[i]
                             : mean,
                  above = y ? means[i] : left;
            strip[x] = MEAN_SHARE * (mean - (left + above) / 2);
            means[i] = mean;
            node_at(search, down, across, y, x)->leaves[is_lapped] +=
                cost_of_block(strip + x, search->strip.row_stride, 1 << down, 1 << across, weight);
        }
    }
}

static void cost_shapes_of_width(const Search *search, int across, bool is_lapped, float weight) {
    const Tile *tile = search->tile;
    bool is_transformed = false;
    for (int down = MIN_BLOCK_SIDE_LOG; down < SIDE_LOGS && fits(tile, DOWN, down); down++) {
        if (!(search->shapes[is_lapped] & shape_bit(down, across)))
            continue;
        if (!is_transformed) {
            const Planes *source =
                lapped_rows(search, &search->sideways, ACROSS, 1 << across, is_lapped);
            for (int x = 0; x < tile->size[ACROSS]; x += 1 << across) {
                Planes columns = planes_from(&search->across_done, 0, x);
                transform_rows(search, source, x, across, tile->room[DOWN], &search->strip);
                transpose(&search->strip, 0, 1 << across, tile->room[DOWN], &columns);
            }
            is_transformed = true;
        }
        cost_shape(search, down, across, is_lapped, weight);
    }
}

static void consider(Node *node, float cost, Choice choice) {
    if (cost < node->best) {
        node->best = cost;
        node->choice = (uint8_t)choice;
    }
}

static float solve(const Search *search, Block block) {
    if (!txc_fit_node(search->tile, &block))
        return 0;
    int down = block.side_logs[DOWN], across = block.side_logs[ACROSS];
    Node *node = node_at(search, down, across, block.start[DOWN], block.start[ACROSS]);
    if (node->is_solved)
        return node->best;
    node->is_solved = true;
    node->best = INFINITY;
    const SearchSettings *settings = search->settings;
    if (search->shapes[true] & shape_bit(down, across))
        consider(node, node->leaves[true] + settings->leaf_price, LAPPED_LEAF);
    if (search->shapes[false] & shape_bit(down, across))
        consider(node, node->leaves[false] * (1 + settings->plain_price) + settings->leaf_price,
                 PLAIN_LEAF);
    // Either order of splits can give the same blocks. Always preferring one keeps the flags cheap.
    for (int turn = 0, axis = down >= across ? DOWN : ACROSS; turn < AXES; turn++, axis = !axis)
        if (block.side_logs[axis] > MIN_BLOCK_SIDE_LOG) {
            float halves = solve(search, txc_half_of(block, axis, false)) +
                           solve(search, txc_half_of(block, axis, true));
            consider(node, halves * (1 + 1e-5f * (float)turn),
                     axis == DOWN ? HALVES_HEIGHT : HALVES_WIDTH);
        }
    return node->best;
}

static uint8_t *list_choices(const Search *search, Block block, uint8_t *tree) {
    if (!txc_fit_node(search->tile, &block))
        return tree;
    Choice choice = node_at(search, block.side_logs[DOWN], block.side_logs[ACROSS],
                            block.start[DOWN], block.start[ACROSS])
                        ->choice;
    *tree++ = (uint8_t)choice;
    for (int half = 0; half < 2 && choice >= HALVES_HEIGHT; half++)
        tree = list_choices(
            search, txc_half_of(block, choice == HALVES_HEIGHT ? DOWN : ACROSS, half), tree);
    return tree;
}

// Sets the shapes to search. A tile whose size is not round has narrow nodes at its far sides,
// which small shapes can fill.
static void allow_shapes(Search *search) {
    const int *size = search->tile->size;
    memcpy(search->shapes, search->settings->shapes, sizeof search->shapes);
    for (int down = MIN_BLOCK_SIDE_LOG; down <= EDGE_SHAPES_LOG; down++)
        for (int across = MIN_BLOCK_SIDE_LOG; across <= EDGE_SHAPES_LOG; across++)
            if (size[DOWN] % MAX_BLOCK_SIDE || size[ACROSS] % MAX_BLOCK_SIDE)
                search->shapes[search->shapes[true] != 0] |= shape_bit(down, across);
}

static bool allocate_search(Session *session, Search *search) {
    const int *room = search->tile->room;
    int longest = (int)max_of(room[DOWN], room[ACROSS]);
    for (int down = MIN_BLOCK_SIDE_LOG; down < SIDE_LOGS; down++)
        for (int across = MIN_BLOCK_SIDE_LOG; across < SIDE_LOGS; across++)
            search->nodes[down][across] = txc_allocate(
                session, (uint64_t)((room[DOWN] >> down) * (room[ACROSS] >> across)), sizeof(Node));
    search->sideways = allocate_planes(session, 1, room[ACROSS], room[DOWN]);
    search->across_done = allocate_planes(session, 1, room[DOWN], room[ACROSS]);
    search->work = allocate_planes(session, 1, longest, longest);
    search->strip = allocate_planes(session, 1, (int)min_of(longest, MAX_BLOCK_SIDE), longest);
    search->sums = allocate_planes(session, 1, 1, TILE_CELLS);
    return txc_is_ok(session);
}

size_t txc_search_partition(Session *session, const Tile *tile, const SearchSettings *settings,
                            const float *steps, uint8_t *tree) {
    Search search = {.tile = tile, .settings = settings};
    if (!allocate_search(session, &search))
        return 0;
    allow_shapes(&search);
    for (int k = 0; k < settings->plane_count; k++) {
        transpose(&tile->planes, k, tile->room[DOWN], tile->room[ACROSS], &search.sideways);
        for (int across = MIN_BLOCK_SIDE_LOG; across < SIDE_LOGS && fits(tile, ACROSS, across);
             across++)
            for (int is_lapped = 0; is_lapped < 2; is_lapped++)
                cost_shapes_of_width(&search, across, is_lapped,
                                     settings->sharpness / (steps[k] * steps[k]));
    }
    uint8_t *end = tree;
    for (int root = 0; root < ROOTS; root++) {
        solve(&search, root_node(root));
        end = list_choices(&search, root_node(root), end);
    }
    return (size_t)(end - tree);
}
