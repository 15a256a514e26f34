// Gathers the inputs of the three networks from what has been decoded, and runs them.
// Spec: spec/pictures.md "Networks".
#include "picture_contexts.h"

#define LANES 4
#include "kernels_vectors.h"

// A floor is added to each input before its logarithm is taken.
enum {
    SUM_FLOOR = MAGNITUDE_ONE / 2, // For a few magnitudes.
    MEAN_FLOOR = 2,                // For a mean of many.
    FACTOR_BITS = 12,              // Fraction bits of the factor for a block's own step.
    CODED_SHARE_ONE = 256,         // A block whose every diagonal is coded.
    ODDS_UNIT = OCTAVE / 8,        // Of the output of the network that ends a block.
    MAX_ODDS = 10 * OCTAVE,        // Either way, so that neither answer is impossible.
};

// Returns a small count as an input, in which each unit is a doubling.
static int32_t as_input(int count) {
    return MAGNITUDE_ONE << count;
}

static int coded_share_of(const Block *block, int plane) {
    return CODED_SHARE_ONE * block->diagonals[plane] / diagonal_count(block);
}

// Fills the place of the nearest frequency, along a side of another length, to each along this one.
static void fill_nearest(int side_log, int other_side_log, int stride, int32_t *places) {
    Integers indices = (Integers)lane_numbers();
    for (int i = 0; i < 1 << side_log; i += LANES, indices += LANES)
        store_integers(places + i, (indices << other_side_log >> side_log) * stride);
}

static void fill_lookup(const Tile *tile, const Block *block, const Block *other, int plane,
                        Lookup *lookup) {
    lookup->magnitudes = magnitudes_of(tile, other, plane);
    lookup->coded_share = coded_share_of(other, plane);
    fill_nearest(block->side_logs[DOWN], other->side_logs[DOWN], tile->magnitude_stride,
                 lookup->rows);
    fill_nearest(block->side_logs[ACROSS], other->side_logs[ACROSS], 1, lookup->columns);
}

// Finds the blocks above and to the left. A missing neighbour is replaced by the other. With none,
// the block looks at its own zeros.
static void find_neighbours(Contexts *c) {
    const Block *found[AXES] = {txc_neighbour(c->tile, c->block, DOWN),
                                txc_neighbour(c->tile, c->block, ACROSS)};
    c->neighbour_count = (found[DOWN] != NULL) + (found[ACROSS] != NULL);
    for (int axis = 0; axis < AXES; axis++) {
        const Block *other = found[axis] ? found[axis] : found[!axis] ? found[!axis] : c->block;
        fill_lookup(c->tile, c->block, other, c->plane, &c->neighbours[axis]);
    }
}

static void lay_out_rows(Contexts *c) {
    int stride = side_of(c->block, DOWN) + 2 * ROW_GUARD;
    int32_t *row = c->storage + ROW_GUARD;
    for (int source = 0; source < SOURCES; source++)
        for (int age = 0; age < AGES; age++, row += stride)
            c->recent[source][age] = row;
    for (int source = CODED; source <= EXPECTED; source++, row += stride)
        c->wide[source] = row;
    c->by_row = row;
    c->by_column = row + stride;
    TXC_ASSERT(c->by_column + side_of(c->block, ACROSS) <= c->storage + ROW_STORAGE);
    memset(c->storage, 0,
           (size_t)(c->by_column + side_of(c->block, ACROSS) - c->storage) * sizeof(int32_t));
}

static void rows_of_diagonal(const Block *block, int diagonal, int *first, int *count) {
    *first = (int)max_of(diagonal - side_of(block, ACROSS) + 1, 0);
    *count = (int)min_of(diagonal + 1, side_of(block, DOWN)) - *first;
}

// Each of the next three looks up one source along a diagonal, and returns the sum.
static int32_t gather_expected(const Contexts *c, int diagonal, int first, int end) {
    int32_t *restrict out = c->recent[EXPECTED][NEXT], sum = 0;
    const int32_t *expected = c->expected + diagonal;
    int64_t factor = c->step_factor;
    for (int u = first; u < end; u++)
        sum += out[u] =
            (int32_t)min_of(expected[c->table_rows[u] - u] * factor >> FACTOR_BITS, MAX_EXPECTED);
    return sum;
}

static int32_t gather_around(const Contexts *c, int diagonal, int first, int end) {
    const Lookup *above = &c->neighbours[DOWN], *left = &c->neighbours[ACROSS];
    const uint16_t *upper = above->magnitudes, *former = left->magnitudes;
    int32_t *restrict out = c->recent[AROUND][NEXT], sum = 0;
    out[first - 1] = 0;
    for (int u = first, v = diagonal - first; u < end; u++, v--)
        sum += out[u] =
            MAGNITUDE_ONE / 2 *
            (upper[above->rows[u] + above->columns[v]] + former[left->rows[u] + left->columns[v]]);
    return sum;
}

static int32_t gather_earlier(const Contexts *c, int diagonal, int first, int end) {
    const uint16_t *lead = magnitudes_of(c->tile, c->block, 0);
    const uint16_t *last = magnitudes_of(c->tile, c->block, c->plane - 1);
    int32_t *restrict out = c->recent[EARLIER][NEXT], sum = 0;
    ptrdiff_t pace = c->tile->magnitude_stride - 1, place = first * pace + diagonal;
    out[first - 1] = 0;
    for (int u = first; u < end; u++, place += pace)
        sum += out[u] = MAGNITUDE_ONE / 2 * (lead[place] + last[place]);
    return sum;
}

// Looks up what the model, the neighbours and the earlier planes have on the next diagonal.
static void gather_next(Contexts *c, int diagonal) {
    int first, count;
    rows_of_diagonal(c->block, diagonal, &first, &count);
    int end = first + count, divisor = count > 0 ? count : 1;
    c->sums[EXPECTED][1] = gather_expected(c, diagonal, first, end) / divisor;
    c->sums[AROUND][1] = gather_around(c, diagonal, first, end) / divisor;
    if (c->plane)
        c->sums[EARLIER][1] = gather_earlier(c, diagonal, first, end) / divisor;
}

static void advance(Contexts *c) {
    for (int source = 0; source < SOURCES; source++) {
        int32_t **rows = c->recent[source], *oldest = rows[SECOND_LAST];
        rows[SECOND_LAST] = rows[LAST];
        rows[LAST] = rows[PRESENT];
        rows[PRESENT] = rows[NEXT];
        rows[NEXT] = oldest;
        c->sums[source][0] = c->sums[source][1];
    }
    rows_of_diagonal(c->block, ++c->diagonal, &c->first, &c->count);
    gather_next(c, c->diagonal + 1);
}

// Its arguments are copies, which the compiler can keep in registers.
static void fill_table_rows(Spectrum spectrum, Block block, int32_t *rows) {
    for (int u = 0; u < side_of(&block, DOWN); u++)
        rows[u] = (int32_t)table_row(&spectrum, block.side_logs, u);
}

void txc_begin_contexts(Contexts *c, const Tile *tile, const Block *block, int plane) {
    const Spectrum *spectrum = &tile->setup->spectrum;
    c->tile = tile;
    c->block = block;
    c->plane = plane;
    c->diagonal = -1;
    c->zero_diagonals = c->nonzero_count = c->latest_nonzeros = 0;
    c->step_factor = (int)exact_power(FACTOR_BITS * OCTAVE - block->step);
    memset(c->sums, 0, sizeof c->sums);
    memset(c->means, 0, sizeof c->means);
    memset(c->first_diagonals, 0, sizeof c->first_diagonals);
    c->expected = spectrum->planes[plane].expected;
    fill_table_rows(*spectrum, *block, c->table_rows);
    find_neighbours(c);
    lay_out_rows(c);
    gather_next(c, 0);
    advance(c);
}

// Returns the mean of the four nearest positions on the last diagonal.
static inline Integers mean_near(const int32_t *row) {
    return (load_integers(row - 2) + load_integers(row - 1) + load_integers(row) +
            load_integers(row + 1)) >>
           2;
}

// Returns the sum of a position and the one before it.
static inline Integers sum_of_two(const int32_t *row) {
    return load_integers(row - 1) + load_integers(row);
}

// Fills each coefficient's local inputs. These loops run on into the rest of a vector, whose
// results are never used.
static void fill_own_inputs(Contexts *c) {
    int first = c->first, count = c->count;
    const int32_t *last = c->recent[CODED][LAST] + first,
                  *second = c->recent[CODED][SECOND_LAST] + first;
    const int32_t *wide = c->wide[CODED] + first, *wide_expected = c->wide[EXPECTED] + first;
    const int32_t *rows = c->by_row + first, *expected = c->recent[EXPECTED][PRESENT] + first;
    const int32_t *columns = c->by_column + side_of(c->block, ACROSS) - 1 - (c->diagonal - first);
    // The rows are read up to ROW_GUARD places beyond the block, where they hold zeros.
    TXC_ASSERT(first >= 0 && count > 0 && first + count <= side_of(c->block, DOWN));
    TXC_ASSERT(first > 0 || (last[-1] == 0 && second[-1] == 0 && second[-ROW_GUARD] == 0));
    int32_t(*restrict local)[ROW_ROOM] = c->local;
    for (int i = 0; i < count; i += LANES) {
        store_integers(local[ON_LAST_DIAGONAL] + i, SUM_FLOOR + sum_of_two(last + i));
        store_integers(local[ON_SECOND_LAST_DIAGONAL] + i,
                       SUM_FLOOR + load_integers(second + i - 2) + sum_of_two(second + i));
        store_integers(local[WIDELY_CODED] + i, MEAN_FLOOR + mean_near(wide + i));
        store_integers(local[WIDELY_EXPECTED] + i, MEAN_FLOOR + mean_near(wide_expected + i));
        store_integers(local[IN_ITS_ROW] + i, MEAN_FLOOR + load_integers(rows + i));
        store_integers(local[IN_ITS_COLUMN] + i, MEAN_FLOOR + load_integers(columns + i));
        store_integers(local[EXPECTED_HERE] + i, MEAN_FLOOR + load_integers(expected + i));
        store_integers(local[DISTANCE_FROM_EDGES] + i, as_input(2) + (Integers){0});
    }
    // The first two rows and columns lack some of their neighbours.
    for (int near = 0; near < 2; near++) {
        if (near >= first && near < first + count)
            local[DISTANCE_FROM_EDGES][near - first] >>= 2 - near;
        if (c->diagonal - near >= first && c->diagonal - near < first + count)
            local[DISTANCE_FROM_EDGES][c->diagonal - near - first] >>= 2 - near;
    }
    for (int source = AROUND, input = AROUND_HERE; source <= EARLIER; source++, input += 2) {
        const int32_t *before = c->recent[source][LAST] + first,
                      *after = c->recent[source][NEXT] + first;
        const int32_t *present = c->recent[source][PRESENT] + first;
        for (int i = 0; i < count; i += LANES) {
            store_integers(local[input] + i, SUM_FLOOR / 2 + load_integers(present + i));
            store_integers(local[input + 1] + i,
                           SUM_FLOOR + sum_of_two(before + i) + sum_of_two(after + i + 1));
        }
    }
}

// Fills the inputs that all three networks begin with. Returns where the others go.
static int32_t *fill_common_inputs(Contexts *c) {
    int32_t *input = c->shared;
    *input++ = side_of(c->block, DOWN) * side_of(c->block, ACROSS);
    *input++ = as_input(c->plane);
    *input++ = as_input(c->neighbour_count);
    *input++ = MAGNITUDE_ONE * (1 + c->diagonal);
    *input++ = MEAN_FLOOR + c->means[CODED];
    return input;
}

static int run_alone(const Contexts *c, const PairedNetwork *network) {
    return c->tile->setup->transform->kernels->run_shared_network(network, c->shared);
}

void txc_next_diagonal(Contexts *c) {
    advance(c);
    fill_own_inputs(c);
    int32_t *input = fill_common_inputs(c);
    for (int source = EXPECTED; source < SOURCES; source++) {
        *input++ = MEAN_FLOOR + c->means[source];
        *input++ = MEAN_FLOOR + c->sums[source][0];
    }
    *input = MAGNITUDE_ONE * (1 + c->zero_diagonals);
    c->tile->setup->transform->kernels->run_network(&c->tile->setup->tables->coefficient, c->shared,
                                                    c->local[0], ROW_ROOM, c->count, c->choices[0]);
}

// Makes the row a running mean where `is_used`: three parts `past` and one part `value`.
static inline void blend_into(int32_t *row, Integers is_used, Integers past, Integers value) {
    store_integers(row, choose_integers(is_used, (3 * past + value) >> 2, load_integers(row)));
}

void txc_record_diagonal(Contexts *c, const int32_t *multiples) {
    int first = c->first, count = c->count;
    int32_t *magnitudes = c->recent[CODED][PRESENT] + first, *rows = c->by_row + first;
    int32_t *columns = c->by_column + side_of(c->block, ACROSS) - 1 - (c->diagonal - first);
    int32_t *wide = c->wide[CODED] + first, *wide_expected = c->wide[EXPECTED] + first;
    const int32_t *expected = c->recent[EXPECTED][PRESENT] + first;
    Integers sums = {0}, counts = {0};
    for (int i = 0; i < count; i += LANES) {
        Integers is_used = (Integers)lane_numbers() < count - i,
                 multiple = load_integers(multiples + i) & is_used;
        Integers magnitude = MAGNITUDE_ONE * choose_integers(multiple < MAX_MAGNITUDE, multiple,
                                                             MAX_MAGNITUDE + (Integers){0});
        store_integers(magnitudes + i,
                       choose_integers(is_used, magnitude, load_integers(magnitudes + i)));
        blend_into(rows + i, is_used, load_integers(rows + i), magnitude);
        blend_into(columns + i, is_used, load_integers(columns + i), magnitude);
        blend_into(wide + i, is_used, load_integers(c->local[WIDELY_CODED] + i) - MEAN_FLOOR,
                   magnitude);
        blend_into(wide_expected + i, is_used,
                   load_integers(c->local[WIDELY_EXPECTED] + i) - MEAN_FLOOR,
                   load_integers(expected + i));
        sums += magnitude;
        counts -= magnitude > 0;
    }
    int sum = sums[0] + sums[1] + sums[2] + sums[3],
        nonzeros = counts[0] + counts[1] + counts[2] + counts[3];
    wide[-1] = wide_expected[-1] = 0;
    c->sums[CODED][0] = sum / count;
    // The first diagonals have no past to lean on.
    int weight = (int)min_of(c->diagonal, 4);
    for (int source = 0; source < SOURCES; source++) {
        int32_t total = (weight - 1) * c->means[source] + c->sums[source][0];
        c->means[source] = weight == 4 ? total >> 2 : total / weight;
    }
    if (c->diagonal <= 2)
        c->first_diagonals[c->diagonal - 1] = sum;
    c->latest_nonzeros = nonzeros;
    c->nonzero_count += nonzeros;
    c->zero_diagonals = nonzeros ? 0 : c->zero_diagonals + 1;
}

uint32_t txc_probability_of_more(Contexts *c) {
    int32_t *input = fill_common_inputs(c);
    *input++ = MAGNITUDE_ONE * (1 + c->latest_nonzeros);
    *input++ = 1 + c->nonzero_count;
    *input++ = 1 + CODED_SHARE_ONE * (c->diagonal + 1) / diagonal_count(c->block);
    *input++ = 1 + c->neighbours[DOWN].coded_share + c->neighbours[ACROSS].coded_share;
    *input++ = 1 + (c->plane ? coded_share_of(c->block, c->plane - 1) : 0);
    *input++ = MEAN_FLOOR + c->sums[EXPECTED][1];
    *input = MEAN_FLOOR + c->sums[AROUND][1] + c->sums[EARLIER][1];
    int odds =
        clamped(ODDS_UNIT * run_alone(c, &c->tile->setup->tables->ending), -MAX_ODDS, MAX_ODDS);
    int64_t even = exact_power(2 * MAX_ODDS), weight = exact_power(2 * MAX_ODDS + odds);
    return (uint32_t)(PROBABILITY_ONE * weight / (weight + even));
}

int txc_scale_of_mean(Contexts *c) {
    int32_t *input = fill_common_inputs(c);
    *input++ = SUM_FLOOR + c->first_diagonals[0];
    *input++ = SUM_FLOOR + c->first_diagonals[1];
    *input++ = SUM_FLOOR + MAGNITUDE_ONE * (c->neighbours[DOWN].magnitudes[0] +
                                            c->neighbours[ACROSS].magnitudes[0]);
    *input++ = SUM_FLOOR +
               (c->plane ? MAGNITUDE_ONE * *magnitudes_of(c->tile, c->block, c->plane - 1) : 0);
    *input++ = MEAN_FLOOR + c->tile->adaptive.mean_magnitude[c->plane];
    *input++ = 1 + c->neighbours[DOWN].coded_share + c->neighbours[ACROSS].coded_share;
    *input =
        MEAN_FLOOR +
        (int32_t)min_of((int64_t)c->expected[c->table_rows[0] + 1] * c->step_factor >> FACTOR_BITS,
                        MAX_EXPECTED);
    return clamped(run_alone(c, &c->tile->setup->tables->mean), 0, SCALES - 1);
}

void txc_record_mean(Tile *tile, const Block *block, int plane, int index) {
    int magnitude = (int)min_of(2 * (int64_t)index, MAX_MAGNITUDE),
        *usual = &tile->adaptive.mean_magnitude[plane];
    *magnitudes_of(tile, block, plane) = (uint16_t)magnitude;
    *usual = (7 * *usual + MAGNITUDE_ONE * magnitude) / 8;
}
