// Spec: format-pictures.md "Networks".
#include "contexts.h"

// Added before a logarithm is taken, to a few magnitudes and to a mean of many.
enum { SUM_FLOOR = MAGNITUDE_ONE / 2, MEAN_FLOOR = 2 };
enum { FACTOR_BITS = 12, REACH_ONE = 256, ODDS_UNIT = OCTAVE / 8, LONGEST_ODDS = 10 * OCTAVE };

// A small count as an input: each unit doubles it.
static int32_t as_input(int count) {
    return MAGNITUDE_ONE << count;
}

static int reach_of(const Block *block, int plane) {
    return REACH_ONE * block->diagonals[plane] / diagonal_count(block);
}

static void look_at(const Tile *tile, const Block *block, const Block *other, int plane,
                    Lookup *lookup) {
    lookup->magnitudes = magnitudes_of(tile, other, plane);
    lookup->reach = reach_of(other, plane);
    for (int u = 0; u < side_of(block, DOWN); u++)
        lookup->rows[u] =
            (u << other->side_logs[DOWN] >> block->side_logs[DOWN]) * tile->room[ACROSS];
    for (int v = 0; v < side_of(block, ACROSS); v++)
        lookup->columns[v] = v << other->side_logs[ACROSS] >> block->side_logs[ACROSS];
}

// A missing neighbour is replaced by the other. With none, the block looks at its own zeros.
static void find_neighbours(Contexts *c) {
    const Block *found[AXES] = {txc_neighbour(c->tile, c->block, DOWN),
                                txc_neighbour(c->tile, c->block, ACROSS)};
    c->neighbour_count = (found[DOWN] != NULL) + (found[ACROSS] != NULL);
    for (int axis = 0; axis < AXES; axis++) {
        const Block *other = found[axis] ? found[axis] : found[!axis] ? found[!axis] : c->block;
        look_at(c->tile, c->block, other, c->plane, &c->neighbours[axis]);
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
    *first = (int)greatest_of(diagonal - side_of(block, ACROSS) + 1, 0);
    *count = (int)least_of(diagonal + 1, side_of(block, DOWN)) - *first;
}

// Looks up what the model, the neighbours and the earlier planes have on the next diagonal.
static void gather_next(Contexts *c, int diagonal) {
    int first, count, room = c->tile->room[ACROSS];
    rows_of_diagonal(c->block, diagonal, &first, &count);
    const Lookup *above = &c->neighbours[DOWN], *left = &c->neighbours[ACROSS];
    const uint16_t *lead = magnitudes_of(c->tile, c->block, 0);
    const uint16_t *last = magnitudes_of(c->tile, c->block, c->plane ? c->plane - 1 : 0);
    int32_t *restrict expected = c->recent[EXPECTED][NEXT], *restrict around =
                                                                c->recent[AROUND][NEXT];
    int32_t *restrict earlier = c->recent[EARLIER][NEXT], sums[SOURCES] = {0};
    around[first - 1] = earlier[first - 1] = 0;
    for (int u = first, v = diagonal - first; u < first + count; u++, v--) {
        int64_t scaled = (int64_t)c->expected_rows[u][v] * c->step_factor >> FACTOR_BITS;
        sums[EXPECTED] += expected[u] = (int32_t)least_of(scaled, LARGEST_EXPECTED);
        sums[AROUND] += around[u] = MAGNITUDE_ONE / 2 *
                                    (above->magnitudes[above->rows[u] + above->columns[v]] +
                                     left->magnitudes[left->rows[u] + left->columns[v]]);
    }
    for (int u = first, v = diagonal - first; c->plane && u < first + count; u++, v--)
        sums[EARLIER] += earlier[u] = MAGNITUDE_ONE / 2 * (lead[u * room + v] + last[u * room + v]);
    for (int source = EXPECTED; source < SOURCES; source++)
        c->sums[source][1] = count > 0 ? sums[source] / count : 0;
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

void txc_begin_contexts(Contexts *c, const Tile *tile, const Block *block, int plane) {
    const Spectrum *spectrum = &tile->tools->spectrum;
    c->tile = tile;
    c->block = block;
    c->plane = plane;
    c->diagonal = -1;
    c->silence = c->nonzero_count = c->latest_nonzeros = 0;
    c->step_factor = (int)exact_power(FACTOR_BITS * OCTAVE - block->step);
    memset(c->sums, 0, sizeof c->sums);
    memset(c->means, 0, sizeof c->means);
    memset(c->first_diagonals, 0, sizeof c->first_diagonals);
    for (int u = 0; u < side_of(block, DOWN); u++)
        c->expected_rows[u] =
            spectrum->planes[plane].expected + table_row(spectrum, block->side_logs, u);
    find_neighbours(c);
    lay_out_rows(c);
    gather_next(c, 0);
    advance(c);
}

// Of the four nearest places on the last diagonal.
static inline int32_t mean_near(const int32_t *row) {
    return (row[-2] + row[-1] + row[0] + row[1]) >> 2;
}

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
    for (int i = 0; i < count; i++) {
        local[ON_LAST_DIAGONAL][i] = SUM_FLOOR + last[i - 1] + last[i];
        local[ON_SECOND_LAST_DIAGONAL][i] = SUM_FLOOR + second[i - 2] + second[i - 1] + second[i];
        local[WIDELY_CODED][i] = MEAN_FLOOR + mean_near(wide + i);
        local[WIDELY_EXPECTED][i] = MEAN_FLOOR + mean_near(wide_expected + i);
        local[IN_ITS_ROW][i] = MEAN_FLOOR + rows[i];
        local[IN_ITS_COLUMN][i] = MEAN_FLOOR + columns[i];
        local[EXPECTED_HERE][i] = MEAN_FLOOR + expected[i];
        local[DISTANCE_FROM_EDGES][i] = as_input(2);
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
        for (int i = 0; i < count; i++) {
            local[input][i] = SUM_FLOOR / 2 + present[i];
            local[input + 1][i] = SUM_FLOOR + before[i - 1] + before[i] + after[i] + after[i + 1];
        }
    }
}

// The inputs that all three networks begin with. Returns where the others go.
static int32_t *fill_common_inputs(Contexts *c) {
    int32_t *input = c->shared;
    *input++ = side_of(c->block, DOWN) * side_of(c->block, ACROSS);
    *input++ = as_input(c->plane);
    *input++ = as_input(c->neighbour_count);
    *input++ = MAGNITUDE_ONE * (1 + c->diagonal);
    *input++ = MEAN_FLOOR + c->means[CODED];
    return input;
}

static int run_alone(Contexts *c, const Network *network) {
    int32_t output;
    c->tile->tools->transform->kernels->run_network(network, c->shared, NULL, 0, 0, &output);
    return output;
}

void txc_next_diagonal(Contexts *c) {
    advance(c);
    fill_own_inputs(c);
    int32_t *input = fill_common_inputs(c);
    for (int source = EXPECTED; source < SOURCES; source++) {
        *input++ = MEAN_FLOOR + c->means[source];
        *input++ = MEAN_FLOOR + c->sums[source][0];
    }
    *input = MAGNITUDE_ONE * (1 + c->silence);
    c->tile->tools->transform->kernels->run_network(&txc_trained.coefficient, c->shared,
                                                    c->local[0], ROW_ROOM, c->count, c->choices[0]);
}

void txc_learn_diagonal(Contexts *c, const int32_t *multiples) {
    int first = c->first, count = c->count, sum = 0, nonzeros = 0;
    int32_t *restrict magnitudes = c->recent[CODED][PRESENT] + first, *restrict rows =
                                                                          c->by_row + first;
    int32_t *restrict columns =
        c->by_column + side_of(c->block, ACROSS) - 1 - (c->diagonal - first);
    int32_t *restrict wide = c->wide[CODED] + first, *restrict wide_expected =
                                                         c->wide[EXPECTED] + first;
    const int32_t *expected = c->recent[EXPECTED][PRESENT] + first;
    for (int i = 0; i < count; i++) {
        int32_t magnitude =
            MAGNITUDE_ONE * (multiples[i] < LARGEST_MAGNITUDE ? multiples[i] : LARGEST_MAGNITUDE);
        magnitudes[i] = magnitude;
        rows[i] = (3 * rows[i] + magnitude) >> 2;
        columns[i] = (3 * columns[i] + magnitude) >> 2;
        wide[i] = (3 * (c->local[WIDELY_CODED][i] - MEAN_FLOOR) + magnitude) >> 2;
        wide_expected[i] = (3 * (c->local[WIDELY_EXPECTED][i] - MEAN_FLOOR) + expected[i]) >> 2;
        sum += magnitude;
        nonzeros += magnitude > 0;
    }
    wide[-1] = wide_expected[-1] = 0;
    c->sums[CODED][0] = sum / count;
    // The first diagonals have no past to lean on.
    int weight = (int)least_of(c->diagonal, 4);
    for (int source = 0; source < SOURCES; source++)
        c->means[source] = ((weight - 1) * c->means[source] + c->sums[source][0]) / weight;
    if (c->diagonal <= 2)
        c->first_diagonals[c->diagonal - 1] = sum;
    c->latest_nonzeros = nonzeros;
    c->nonzero_count += nonzeros;
    c->silence = nonzeros ? 0 : c->silence + 1;
}

uint32_t txc_chance_of_more(Contexts *c) {
    int32_t *input = fill_common_inputs(c);
    *input++ = MAGNITUDE_ONE * (1 + c->latest_nonzeros);
    *input++ = 1 + c->nonzero_count;
    *input++ = 1 + REACH_ONE * (c->diagonal + 1) / diagonal_count(c->block);
    *input++ = 1 + c->neighbours[DOWN].reach + c->neighbours[ACROSS].reach;
    *input++ = 1 + (c->plane ? reach_of(c->block, c->plane - 1) : 0);
    *input++ = MEAN_FLOOR + c->sums[EXPECTED][1];
    *input = MEAN_FLOOR + c->sums[AROUND][1] + c->sums[EARLIER][1];
    int odds = clamped(ODDS_UNIT * run_alone(c, &txc_trained.ending), -LONGEST_ODDS, LONGEST_ODDS);
    int64_t even = exact_power(2 * LONGEST_ODDS), weight = exact_power(2 * LONGEST_ODDS + odds);
    return (uint32_t)(CERTAINTY * weight / (weight + even));
}

int txc_scale_of_mean(Contexts *c) {
    int32_t *input = fill_common_inputs(c);
    *input++ = SUM_FLOOR + c->first_diagonals[0];
    *input++ = SUM_FLOOR + c->first_diagonals[1];
    *input++ = SUM_FLOOR + MAGNITUDE_ONE * (c->neighbours[DOWN].magnitudes[0] +
                                            c->neighbours[ACROSS].magnitudes[0]);
    *input++ = SUM_FLOOR +
               (c->plane ? MAGNITUDE_ONE * *magnitudes_of(c->tile, c->block, c->plane - 1) : 0);
    *input++ = MEAN_FLOOR + c->tile->learnt.usual_mean[c->plane];
    *input++ = 1 + c->neighbours[DOWN].reach + c->neighbours[ACROSS].reach;
    *input = MEAN_FLOOR +
             (int32_t)least_of((int64_t)c->expected_rows[0][1] * c->step_factor >> FACTOR_BITS,
                               LARGEST_EXPECTED);
    return clamped(run_alone(c, &txc_trained.mean), 0, SCALES - 1);
}

void txc_learn_mean(Tile *tile, const Block *block, int plane, int index) {
    int magnitude = (int)least_of(2 * (int64_t)index, LARGEST_MAGNITUDE),
        *usual = &tile->learnt.usual_mean[plane];
    *magnitudes_of(tile, block, plane) = (uint16_t)magnitude;
    *usual = (7 * *usual + MAGNITUDE_ONE * magnitude) / 8;
}
