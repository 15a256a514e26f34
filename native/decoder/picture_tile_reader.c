// Reads a tile's tree of blocks and their coefficients, adds grain, and inverts the transform.
// Spec: spec/pictures.md "Blocks", "Coefficients".
#include "picture_tile_reader.h"

#include "core_hash.h"
#include "picture_inverse.h"
#include "picture_multiples.h"

#include <math.h>

typedef struct {
    Fields fields;
    Tile *tile;
    Contexts *contexts;
    Grain grain;
    int tile_step;
} Reader;

// Returns the value of the region in which the block starts. A region's value comes with the first
// block that starts in it.
static int read_region(Reader *reader, RegionMap *map, const Block *block, int side, int most) {
    int y = block->start[DOWN] / side, x = block->start[ACROSS] / side;
    if (!map->is_known[y][x]) {
        map->last = (int8_t)txc_read_change(&reader->fields, &map->change, map->last, most);
        map->values[y][x] = map->last;
        map->is_known[y][x] = true;
    }
    return map->values[y][x];
}

static inline float read_sign(Fields *fields) {
    return 1 - 2 * (float)read_split(fields, fields->width >> 1);
}

static void read_diagonal(Reader *reader, const Block *block, int plane, float step_factor) {
    Tile *tile = reader->tile;
    Contexts *contexts = reader->contexts;
    const Tables *tables = tile->setup->tables;
    const float *steps = tile->setup->spectrum.planes[plane].steps;
    float *restrict coefficients = coefficients_of(tile, block, plane);
    uint16_t *restrict magnitudes = magnitudes_of(tile, block, plane);
    Diagonal read;
    tile->adaptive.state =
        txc_read_multiples(&reader->fields, contexts, tile->adaptive.state, &read);
    for (int n = 0; n < read.nonzero_count; n++) {
        int i = read.places[n], u = contexts->first + i, v = contexts->diagonal - u;
        float step = step_factor * steps[contexts->table_rows[u] + v];
        coefficients[u * tile->planes.row_stride + v] =
            (float)(1 - 2 * read.is_negative[n]) * step *
            size_in_steps(tables, scale_at(contexts, i), read.multiples[i]);
        magnitudes[u * tile->magnitude_stride + v] =
            (uint16_t)min_of(read.multiples[i], MAX_MAGNITUDE);
    }
    txc_record_diagonal(contexts, read.multiples);
}

// Reads a block's coefficients but for the mean. After the mean's diagonal and each one that is not
// all zero, a flag says whether more follow.
static void read_coefficients(Reader *reader, Block *block, int plane) {
    Contexts *contexts = reader->contexts;
    float step_factor = exp2f((float)block->step / OCTAVE);
    txc_begin_contexts(contexts, reader->tile, block, plane);
    while (contexts->diagonal + 1 < diagonal_count(block) &&
           (contexts->zero_diagonals ||
            !read_bit_with(&reader->fields, txc_probability_of_more(contexts)))) {
        txc_next_diagonal(contexts);
        read_diagonal(reader, block, plane, step_factor);
    }
    block->diagonals[plane] = (uint16_t)(contexts->diagonal + 1);
}

static void read_mean(Reader *reader, const Block *block, int plane) {
    Tile *tile = reader->tile;
    int index =
        read_index(&reader->fields,
                   cdf_of(tile->setup->tables, txc_scale_of_mean(reader->contexts), MEAN_SHAPE, 0));
    float change =
        index ? read_sign(&reader->fields) * (float)index * txc_mean_step(tile, block, plane) : 0;
    *coefficients_of(tile, block, plane) = txc_predicted_mean(tile, block, plane) + change;
    txc_record_mean(tile, block, plane, index);
    txc_remember_edges(tile, block, plane);
}

static void add_grain(const Reader *reader, const Block *block, int plane, int region_grain) {
    const Tile *tile = reader->tile;
    const Spectrum *spectrum = &tile->setup->spectrum;
    const PlaneSpectrum *plane_spectrum = &spectrum->planes[plane];
    ptrdiff_t stride = tile->planes.row_stride;
    float *coefficients = coefficients_of(tile, block, plane), kept[AXES][EDGE_TERMS];
    for (int i = 0; i < EDGE_TERMS; i++) {
        kept[DOWN][i] = coefficients[i * stride];
        kept[ACROSS][i] = coefficients[i];
    }
    GrainRow row = {.model_weight = exp2f((float)-region_grain),
                    .step_weight = GRAIN_STEP_WEIGHT * exp2f((float)(-2 * block->step) / OCTAVE),
                    .grain_strength = reader->grain.grain_strength,
                    .key = extend_key(reader->grain.key, plane)};
    for (int u = 0; u < side_of(block, DOWN); u++) {
        ptrdiff_t place = table_row(spectrum, block->side_logs, u);
        row.precisions = plane_spectrum->precisions + place;
        row.steps = plane_spectrum->steps + place;
        row.gains = plane_spectrum->grain_gains + place;
        row.counter = (uint32_t)((block->start[DOWN] + u) * TILE_SIDE + block->start[ACROSS]);
        tile->setup->transform->kernels->add_grain(
            &row, magnitudes_of(tile, block, plane) + u * tile->magnitude_stride,
            side_of(block, ACROSS), coefficients + u * stride);
    }
    for (int i = 0; i < EDGE_TERMS; i++) {
        coefficients[i * stride] = kept[DOWN][i];
        coefficients[i] = kept[ACROSS][i];
    }
}

// Zeroes one plane of a block. Done block by block, this also fetches the memory that is about to
// be used.
static void clear_block(const Tile *tile, const Block *block, int plane) {
    float *coefficients = coefficients_of(tile, block, plane);
    uint16_t *magnitudes = magnitudes_of(tile, block, plane);
    int height = side_of(block, DOWN), width = side_of(block, ACROSS);
    for (int u = 0; u < height;
         u++, coefficients += tile->planes.row_stride, magnitudes += tile->magnitude_stride)
        for (int v = 0; v < width; v += MIN_BLOCK_SIDE) {
            memset(coefficients + v, 0, MIN_BLOCK_SIDE * sizeof *coefficients);
            memset(magnitudes + v, 0, MIN_BLOCK_SIDE * sizeof *magnitudes);
        }
}

static void read_block(Reader *reader, Block *block) {
    Tile *tile = reader->tile;
    AdaptiveState *adaptive = &tile->adaptive;
    const Layer *layer = tile->setup->layer;
    block->is_lapped =
        !layer->lapping_varies || txc_read_flag(&reader->fields, txc_lapped_flag(tile, block));
    int step = layer->step_varies
                   ? read_region(reader, &adaptive->steps, block, STEP_REGION, MAX_REGION_STEP)
                   : 0;
    block->step = (int16_t)(reader->tile_step + REGION_STEP_UNIT * step);
    int grain = layer->grain_varies
                    ? read_region(reader, &adaptive->grains, block, GRAIN_REGION, MAX_REGION_GRAIN)
                    : 0;
    bool has_grain = reader->grain.grain_strength > 0 && grain > -MAX_REGION_GRAIN,
         has_slopes = false;
    int used[LAYER_PLANES];
    for (int k = 0; k < layer->plane_count; k++) {
        int slope = k ? txc_predicted_slope(tile, block, k) : 0;
        block->slopes[k] =
            (int8_t)(has_slopes
                         ? txc_read_change(&reader->fields, &adaptive->slope[k], slope, MAX_SLOPE)
                         : slope);
        clear_block(tile, block, k);
        read_coefficients(reader, block, k);
        has_slopes |=
            k == 0 && layer->slopes_vary && reader->contexts->nonzero_count >= MIN_FOR_SLOPES;
        used[k] =
            has_grain ? MAX_BLOCK_SIDE : (int)max_of(block->diagonals[k], k ? used[k - 1] : 0);
        if (has_grain)
            add_grain(reader, block, k, grain);
        if (k)
            txc_add_prediction(tile, block, k, (int)min_of(used[k - 1], side_of(block, DOWN)),
                               coefficients_of(tile, block, k), tile->planes.row_stride);
        read_mean(reader, block, k);
    }
    for (int k = 0; k < layer->plane_count; k++)
        txc_invert(tile->setup->transform, block->side_logs, used[k],
                   coefficients_of(tile, block, k), tile->planes.row_stride, tile->scratch);
}

static void read_node(Reader *reader, Block node) {
    if (!txc_is_ok(reader->fields.session) || !txc_fit_node(reader->tile, &node))
        return;
    AdaptiveState *adaptive = &reader->tile->adaptive;
    int down = node.side_logs[DOWN], across = node.side_logs[ACROSS];
    bool is_tall = down > MIN_BLOCK_SIDE_LOG, is_wide = across > MIN_BLOCK_SIDE_LOG;
    if (!(is_tall || is_wide) || !txc_read_flag(&reader->fields, &adaptive->split[down][across])) {
        read_block(reader, txc_add_block(reader->tile, node));
        return;
    }
    bool halves_height =
        is_tall &&
        (!is_wide || txc_read_flag(&reader->fields, &adaptive->halves_height[down][across]));
    for (int half = 0; half < 2; half++)
        read_node(reader, txc_half_of(node, halves_height ? DOWN : ACROSS, half));
}

void txc_read_tile(Session *session, Bytes stream, Grain grain, Tile *tile, Contexts *contexts) {
    if (!stream.size) {
        clear_planes(&tile->planes, tile->room[DOWN]);
        return;
    }
    Reader reader = {txc_open_fields(session, stream, "a tile"), tile, contexts, grain, 0};
    reader.tile_step = txc_read_signed(&reader.fields, &tile->adaptive.tile_step, MAX_TILE_STEP);
    for (int root = 0; root < ROOTS; root++)
        read_node(&reader, root_node(root));
    if (txc_is_ok(session)) {
        txc_lap_blocks(tile, DOWN);
        txc_lap_blocks(tile, ACROSS);
    }
}
