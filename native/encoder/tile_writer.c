// Transforms a tile's blocks, chooses their slopes and grain, and writes their coefficients.
#include "tile_writer.h"

#include "../decoder/picture_tile_reader.h"
#include "field_writer.h"
#include "trellis.h"

#include <math.h>

// Steps. A coefficient is limited to this, so that the trellis stays within the largest index.
static const float MAX_SIZE = 2 * MAX_INDEX - 8;
// Coefficients under this many steps are mostly sent as zero, so grain is measured on them.
static const float GRAIN_SIZE = 1.4f;
// At least this share of a region's grain is put down to the model, and not to the step.
static const float MIN_MODEL_SHARE = 0.3f;
// A region keeps the last one's grain unless it differs by this many octaves of variance.
static const float GRAIN_HYSTERESIS = 0.8f;

// Holds sums over a region's small coefficients: of 1, and of their squares in the model's variance
// and in squared steps.
typedef struct {
    float count, by_model, by_step;
} SmallCoefficients;

typedef struct {
    Writer writer;
    Tile *tile;
    TileJob *job;
    Contexts *contexts;
    Trellis trellis;
    float *prediction, *residual, *sizes;
    SmallCoefficients small[MAX_REGIONS][MAX_REGIONS];
    const uint8_t *choice;
    Block *next_block;
} Encoder;

static const float *steps_of(const Tile *tile, const Block *block, int plane, int u) {
    return tile->setup->spectrum.planes[plane].steps +
           table_row(&tile->setup->spectrum, block->side_logs, u);
}

static float step_factor(const Block *block) {
    return exp2f((float)block->step / OCTAVE);
}

static void add_blocks(Encoder *encoder, Block node) {
    if (!txc_fit_node(encoder->tile, &node))
        return;
    Choice choice = *encoder->choice++;
    for (int half = 0; half < 2 && choice >= HALVES_HEIGHT; half++)
        add_blocks(encoder, txc_half_of(node, choice == HALVES_HEIGHT ? DOWN : ACROSS, half));
    if (choice >= HALVES_HEIGHT)
        return;
    const TileJob *job = encoder->job;
    node.is_lapped = choice == LAPPED_LEAF || !encoder->tile->setup->layer->lapping_varies;
    int region =
        job->region_steps[node.start[DOWN] / STEP_REGION][node.start[ACROSS] / STEP_REGION];
    node.step = (int16_t)(job->step + REGION_STEP_UNIT * region);
    txc_add_block(encoder->tile, node);
}

// Fills what hangs over the tile's edge with its last pixels, which costs few bits.
static void pad(const Tile *tile) {
    Rect room = {.size = {tile->room[DOWN], tile->room[ACROSS]}};
    extend_planes(&tile->planes, room, (Rect){.size = {tile->size[DOWN], tile->size[ACROSS]}});
}

static void transform_block(const Tile *tile, const Block *block, int plane) {
    const Transform *transform = tile->setup->transform;
    int height = side_of(block, DOWN), width = side_of(block, ACROSS);
    float *values = coefficients_of(tile, block, plane);
    transform->kernels->multiply_matrices(
        (Matrix){values, tile->planes.row_stride},
        (Matrix){transform->transposed[block->side_logs[ACROSS]], width}, height, width, width,
        tile->scratch, width);
    transform->kernels->multiply_matrices(
        (Matrix){transform->cosines[block->side_logs[DOWN]], height},
        (Matrix){tile->scratch, width}, height, height, width, values, tile->planes.row_stride);
}

static void measure_small_coefficients(Encoder *encoder, const Block *block) {
    const Tile *tile = encoder->tile;
    const Spectrum *spectrum = &tile->setup->spectrum;
    SmallCoefficients *sums =
        &encoder->small[block->start[DOWN] / GRAIN_REGION][block->start[ACROSS] / GRAIN_REGION];
    float factor = step_factor(block);
    for (int u = 0; u < side_of(block, DOWN); u++) {
        const float *row = coefficients_of(tile, block, 0) + u * tile->planes.row_stride,
                    *steps = steps_of(tile, block, 0, u);
        const float *precisions =
            spectrum->planes[0].precisions + table_row(spectrum, block->side_logs, u);
        for (int v = u % 2; v < side_of(block, ACROSS); v += 2) {
            float size = fabsf(row[v]) / (steps[v] * factor), counts = size < GRAIN_SIZE;
            sums->count += counts;
            sums->by_model += counts * row[v] * row[v] * precisions[v];
            sums->by_step += counts * size * size;
        }
    }
}

// Returns the most likely grain for a normal law, by the formula of the grain's variance.
static int likeliest_grain(const SmallCoefficients *sums, int last) {
    if (sums->count == 0)
        return last;
    float left =
        fmaxf(sums->count - GRAIN_STEP_WEIGHT * sums->by_step, MIN_MODEL_SHARE * sums->count);
    float grain = log2f(sums->by_model / left + 1e-9f);
    return fabsf(grain - (float)last) < GRAIN_HYSTERESIS
               ? last
               : clamped((int)lroundf(grain), -MAX_REGION_GRAIN, MAX_REGION_GRAIN);
}

static void write_region(Encoder *encoder, RegionMap *map, int y, int x, int value) {
    if (map->is_known[y][x])
        return;
    write_signed(&encoder->writer, &map->change, value - map->last);
    map->last = (int8_t)value;
    map->is_known[y][x] = true;
}

static void predict(const Encoder *encoder, const Block *block, int plane) {
    const Tile *tile = encoder->tile;
    int height = side_of(block, DOWN), width = side_of(block, ACROSS);
    memset(encoder->prediction, 0, (size_t)(height * width) * sizeof(float));
    txc_add_prediction(tile, block, plane, height, encoder->prediction, width);
    for (int u = 0; u < height; u++) {
        const float *restrict source =
            coefficients_of(tile, block, plane) + u * tile->planes.row_stride;
        const float *restrict prediction = encoder->prediction + u * width;
        float *restrict residual = encoder->residual + u * width;
        for (int v = 0; v < width; v++)
            residual[v] = source[v] - prediction[v];
    }
}

// Returns the least-squares change of slope, if the error that it removes pays for it.
static int slope_change(const Encoder *encoder, const Block *block, int plane) {
    const Tile *tile = encoder->tile;
    int width = side_of(block, ACROSS), diagonals = block->diagonals[0];
    float products = 0, squares = 1e-9f,
          step = steps_of(tile, block, plane, 1)[1] * step_factor(block);
    for (int u = 0; u < side_of(block, DOWN) && u < diagonals; u++) {
        const float *lead = coefficients_of(tile, block, 0) + u * tile->planes.row_stride;
        for (int v = !u; v < width && v < diagonals - u; v++) {
            products += lead[v] * encoder->residual[u * width + v];
            squares += lead[v] * lead[v];
        }
    }
    int usual = block->slopes[plane];
    float exact = fminf(fmaxf(SLOPE_ONE * products / squares, -2 * MAX_SLOPE), 2 * MAX_SLOPE);
    int change = clamped(usual + (int)lroundf(exact), -MAX_SLOPE, MAX_SLOPE) - usual;
    float slope = (float)change / SLOPE_ONE, removed = slope * (2 * products - slope * squares);
    float bits = (float)(2 + 2 * floor_log2((uint64_t)(change < 0 ? -change : change) + 1));
    return removed > encoder->job->slope_price * bits * step * step ? change : 0;
}

static void measure_sizes(const Encoder *encoder, const Block *block, int plane) {
    int width = side_of(block, ACROSS);
    float factor = step_factor(block);
    for (int u = 0; u < side_of(block, DOWN); u++) {
        const float *restrict steps = steps_of(encoder->tile, block, plane, u),
                              *restrict residual = encoder->residual + u * width;
        float *restrict sizes = encoder->sizes + u * width;
        for (int v = 0; v < width; v++) {
            float size = fabsf(residual[v]) / (steps[v] * factor);
            sizes[v] = size < MAX_SIZE ? size : MAX_SIZE;
        }
    }
}

static void write_signed_index(Writer *writer, const uint16_t *cdf, int index, bool is_negative) {
    write_index(writer, cdf, index);
    if (index)
        write_bits(writer, is_negative, 1);
}

// Writes one diagonal, and adds what a reader will get to `prediction`.
static void write_diagonal(Encoder *encoder, const Block *block, int plane,
                           const int32_t *indices) {
    Tile *tile = encoder->tile;
    Contexts *contexts = encoder->contexts;
    const Tables *tables = tile->setup->tables;
    int32_t multiples[MAX_BLOCK_SIDE];
    float factor = step_factor(block);
    for (int i = 0; i < contexts->count; i++) {
        int u = contexts->first + i, v = contexts->diagonal - u,
            place = u * side_of(block, ACROSS) + v;
        int scale = scale_at(contexts, i), quantiser = tile->adaptive.state % 2;
        bool is_negative = encoder->residual[place] < 0;
        write_signed_index(&encoder->writer,
                           cdf_of(tables, scale, shape_at(contexts, i), quantiser), indices[i],
                           is_negative);
        if (is_recording(&encoder->job->trace))
            record(&encoder->job->trace, contexts, i,
                   (TraceRow){.kind = TRACE_COEFFICIENT,
                              .quantiser = quantiser,
                              .index = indices[i],
                              .scaled_size = (int32_t)(SHIFT_ONE * encoder->sizes[place])});
        tile->adaptive.state = next_state(tile->adaptive.state, indices[i]);
        multiples[i] = multiple_of(indices[i], quantiser);
        if (!indices[i])
            continue;
        float value = factor * steps_of(tile, block, plane, u)[v] *
                      size_in_steps(tables, scale, multiples[i]);
        encoder->prediction[place] += is_negative ? -value : value;
        magnitudes_of(tile, block, plane)[u * tile->magnitude_stride + v] =
            (uint16_t)min_of(multiples[i], MAX_MAGNITUDE);
    }
    txc_record_diagonal(contexts, multiples);
}

static void write_coefficients(Encoder *encoder, Block *block, int plane) {
    Contexts *contexts = encoder->contexts;
    measure_sizes(encoder, block, plane);
    int diagonals = txc_choose_indices(&encoder->trellis, contexts, encoder->tile, block, plane,
                                       encoder->sizes);
    const int32_t *indices = encoder->trellis.indices;
    txc_begin_contexts(contexts, encoder->tile, block, plane);
    while (contexts->diagonal + 1 < diagonal_count(block)) {
        bool is_last = contexts->diagonal + 1 == diagonals;
        if (!contexts->zero_diagonals)
            write_bit_with(&encoder->writer, txc_probability_of_more(contexts), is_last);
        if (!contexts->zero_diagonals && is_recording(&encoder->job->trace))
            record(&encoder->job->trace, contexts, 0,
                   (TraceRow){.kind = TRACE_ENDING, .index = !is_last});
        if (is_last)
            break;
        txc_next_diagonal(contexts);
        write_diagonal(encoder, block, plane, indices);
        indices += contexts->count;
    }
    block->diagonals[plane] = (uint16_t)diagonals;
}

// Replaces the source's coefficients by the reader's, but for the mean.
static void keep_result(const Encoder *encoder, const Block *block, int plane) {
    int width = side_of(block, ACROSS);
    float *block_values = coefficients_of(encoder->tile, block, plane),
          errors[MIN_BLOCK_SIDE] = {0};
    encoder->prediction[0] = *block_values;
    for (int u = 0; u < side_of(block, DOWN); u++) {
        float *restrict row = block_values + u * encoder->tile->planes.row_stride;
        const float *restrict result = encoder->prediction + u * width;
        for (int v = 0; v < width; v += MIN_BLOCK_SIDE)
            for (int i = 0; i < MIN_BLOCK_SIDE; i++) {
                errors[i] += (row[v + i] - result[v + i]) * (row[v + i] - result[v + i]);
                row[v + i] = result[v + i];
            }
    }
    encoder->job->squared_errors[plane] += errors[0] + errors[1] + errors[2] + errors[3];
}

static void write_mean(Encoder *encoder, const Block *block, int plane) {
    Tile *tile = encoder->tile;
    float *mean = coefficients_of(tile, block, plane),
          predicted = txc_predicted_mean(tile, block, plane);
    float step = txc_mean_step(tile, block, plane),
          size = fminf(fabsf(*mean - predicted) / step, MAX_INDEX - 1);
    int scale = txc_scale_of_mean(encoder->contexts), index = (int)size;
    const float *prices = encoder->trellis.prices[scale][MEAN_SHAPE][0];
    float saved = MEAN_STEPS * MEAN_STEPS * (2 * (size - (float)index) - 1);
    index += saved > prices[token_of(index + 1)] - prices[token_of(index)];
    write_signed_index(&encoder->writer, cdf_of(tile->setup->tables, scale, MEAN_SHAPE, 0), index,
                       *mean < predicted);
    if (is_recording(&encoder->job->trace))
        record(&encoder->job->trace, encoder->contexts, 0,
               (TraceRow){.kind = TRACE_MEAN, .index = index});
    float result = predicted + (*mean < predicted ? -step : step) * (float)index;
    encoder->job->squared_errors[plane] += (*mean - result) * (*mean - result);
    *mean = result;
    txc_record_mean(tile, block, plane, index);
    txc_remember_edges(tile, block, plane);
}

static void write_block(Encoder *encoder, Block *block) {
    Tile *tile = encoder->tile;
    AdaptiveState *adaptive = &tile->adaptive;
    const Layer *layer = tile->setup->layer;
    int y = block->start[DOWN], x = block->start[ACROSS];
    if (layer->lapping_varies)
        write_flag(&encoder->writer, txc_lapped_flag(tile, block), block->is_lapped);
    if (layer->step_varies)
        write_region(encoder, &adaptive->steps, y / STEP_REGION, x / STEP_REGION,
                     encoder->job->region_steps[y / STEP_REGION][x / STEP_REGION]);
    if (layer->grain_varies)
        write_region(encoder, &adaptive->grains, y / GRAIN_REGION, x / GRAIN_REGION,
                     likeliest_grain(&encoder->small[y / GRAIN_REGION][x / GRAIN_REGION],
                                     adaptive->grains.last));
    bool has_slopes = false;
    for (int k = 0; k < layer->plane_count; k++) {
        block->slopes[k] = (int8_t)(k ? txc_predicted_slope(tile, block, k) : 0);
        predict(encoder, block, k);
        if (has_slopes) {
            int change = slope_change(encoder, block, k);
            write_signed(&encoder->writer, &adaptive->slope[k], change);
            block->slopes[k] = (int8_t)(block->slopes[k] + change);
            if (change)
                predict(encoder, block, k);
        }
        write_coefficients(encoder, block, k);
        has_slopes |=
            k == 0 && layer->slopes_vary && encoder->contexts->nonzero_count >= MIN_FOR_SLOPES;
        keep_result(encoder, block, k);
        write_mean(encoder, block, k);
    }
}

static void write_node(Encoder *encoder, Block node) {
    if (!txc_fit_node(encoder->tile, &node))
        return;
    AdaptiveState *adaptive = &encoder->tile->adaptive;
    Choice choice = *encoder->choice++;
    int down = node.side_logs[DOWN], across = node.side_logs[ACROSS];
    bool is_tall = down > MIN_BLOCK_SIDE_LOG, is_wide = across > MIN_BLOCK_SIDE_LOG;
    if (is_tall || is_wide)
        write_flag(&encoder->writer, &adaptive->split[down][across], choice >= HALVES_HEIGHT);
    if (choice < HALVES_HEIGHT) {
        write_block(encoder, encoder->next_block++);
        return;
    }
    if (is_tall && is_wide)
        write_flag(&encoder->writer, &adaptive->halves_height[down][across],
                   choice == HALVES_HEIGHT);
    for (int half = 0; half < 2; half++)
        write_node(encoder, txc_half_of(node, choice == HALVES_HEIGHT ? DOWN : ACROSS, half));
}

static void transform_tile(Encoder *encoder) {
    Tile *tile = encoder->tile;
    encoder->choice = encoder->job->tree;
    for (int root = 0; root < ROOTS; root++)
        add_blocks(encoder, root_node(root));
    txc_lap_blocks(tile, ACROSS);
    txc_lap_blocks(tile, DOWN);
    pad(tile);
    for (const Block *block = tile->blocks; block < tile->blocks + tile->block_count; block++) {
        for (int k = 0; k < tile->planes.count; k++)
            transform_block(tile, block, k);
        if (tile->setup->layer->grain_varies)
            measure_small_coefficients(encoder, block);
    }
}

static void search_tree(Session *session, const Tile *tile, TileJob *job) {
    const Layer *layer = tile->setup->layer;
    float steps[LAYER_PLANES];
    for (int k = 0; k < layer->plane_count; k++)
        steps[k] = exp2f((float)(layer->step + layer->planes[k].step_offset + job->step) / OCTAVE);
    pad(tile);
    job->tree_size = txc_search_partition(session, tile, &job->search, steps, job->tree);
}

bool txc_write_tile(Session *session, Tile *tile, TileJob *job) {
    int area = (int)(min_of(tile->room[DOWN], MAX_BLOCK_SIDE) *
                     min_of(tile->room[ACROSS], MAX_BLOCK_SIDE));
    Encoder encoder = {
        .writer = start_writing(job->stream), .tile = tile, .job = job, .next_block = tile->blocks};
    encoder.contexts = txc_allocate(session, 1, sizeof(Contexts));
    encoder.prediction = txc_allocate(session, (uint64_t)area, sizeof(float));
    encoder.residual = txc_allocate(session, (uint64_t)area, sizeof(float));
    encoder.sizes = txc_allocate(session, (uint64_t)area, sizeof(float));
    if (txc_prepare_trellis(session, tile->setup->tables, job->bit_price, area, &encoder.trellis) &&
        !job->tree_size)
        search_tree(session, tile, job);
    if (!txc_is_ok(session))
        return false;
    transform_tile(&encoder);
    write_signed(&encoder.writer, &tile->adaptive.tile_step, job->step);
    encoder.choice = job->tree;
    for (int root = 0; root < ROOTS; root++)
        write_node(&encoder, root_node(root));
    job->stream_size = finish_writing(&encoder.writer);
    return true;
}
