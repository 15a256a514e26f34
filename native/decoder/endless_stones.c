// Reads the stones section, and works out the factor that changes each stone's tone.
// Spec: spec/endless.md "Stones".
#include "endless_stones.h"

#include "container_fields.h"

enum {
    MAX_STONES = 1023,    // In the picture.
    MAX_LABEL_SIDE = 256, // Labels along each side of their map.
};

static int bits_for(int largest) {
    return floor_log2((uint64_t)largest) + 1;
}

static void read_list(Fields *fields, Stones *stones) {
    Field kind_field = {0};
    int first = 0, count = 0;
    for (int n = 0; n < stones->count && txc_is_ok(fields->session); n++) {
        Stone *stone = &stones->list[n];
        if (n == first + count) {
            first = n;
            count = txc_read_unsigned(fields, &kind_field, 1, stones->count - n);
        }
        stone->kind_first = first;
        stone->kind_count = count;
        for (int axis = 0; axis < AXES; axis++) {
            stone->centre[axis] = (int)txc_read_bits(fields, bits_for(stones->shape[axis] - 1));
            txc_require(fields, stone->centre[axis] < stones->shape[axis]);
        }
        for (int c = 0; c < COLOURS; c++)
            stone->tone[c] = (int)txc_read_bits(fields, 8);
    }
}

// Reads the labels. Most are the same as one of their neighbours.
static void read_labels(Fields *fields, Stones *stones) {
    enum { LEFT, ABOVE, ABOVE_RIGHT, NEIGHBOURS };
    enum { CONTEXTS = 8 }; // Which of three pairs of neighbours are equal.
    Flag is_same[NEIGHBOURS][CONTEXTS] = {0};
    int width = stones->shape[ACROSS];
    for (int n = 0; n < stones->shape[DOWN] * width && txc_is_ok(fields->session); n++) {
        uint16_t *label = &stones->labels[n];
        int near[NEIGHBOURS] = {n ? label[-1] : 0, n >= width ? label[-width] : 0,
                                n >= width - 1 ? label[1 - width] : 0};
        int above_left = n > width ? label[-1 - width] : 0, found = -1;
        int context = 4 * (near[LEFT] == near[ABOVE]) + 2 * (near[LEFT] == above_left) +
                      (near[ABOVE] == near[ABOVE_RIGHT]);
        for (int k = 0; k < NEIGHBOURS && found < 0; k++) {
            bool is_repeat = k && (near[k] == near[LEFT] || near[k] == near[k - 1]);
            if (!is_repeat && txc_read_flag(fields, &is_same[k][context]))
                found = near[k];
        }
        found = found < 0 ? (int)txc_read_bits(fields, bits_for(stones->count)) : found;
        *label = txc_require(fields, found <= stones->count) ? (uint16_t)found : 0;
    }
}

bool txc_read_stones(Session *session, Bytes section, const int size[AXES], Stones *stones) {
    Fields fields = txc_open_fields(session, section, "the stones");
    Field count = {0};
    for (int axis = 0; axis < AXES; axis++) {
        stones->size[axis] = size[axis];
        stones->shape[axis] = txc_read_unsigned(&fields, &count, 2, MAX_LABEL_SIDE);
    }
    stones->count = txc_read_unsigned(&fields, &count, 1, MAX_STONES);
    stones->list = txc_allocate(session, (uint64_t)stones->count, sizeof(Stone));
    stones->labels = txc_allocate(session, (uint64_t)(stones->shape[DOWN] * stones->shape[ACROSS]),
                                  sizeof(uint16_t));
    read_list(&fields, stones);
    read_labels(&fields, stones);
    return txc_is_ok(session);
}

// Finds the factors on red, green and blue at one point of the labels' grid in the plane.
static void factors_at(const Stones *stones, uint64_t seed, const int64_t point[AXES],
                       float factors[COLOURS]) {
    const int *shape = stones->shape;
    int label = stones->labels[modulo(point[DOWN], shape[DOWN]) * shape[ACROSS] +
                               modulo(point[ACROSS], shape[ACROSS])];
    for (int c = 0; c < COLOURS; c++)
        factors[c] = 1;
    if (!label)
        return;
    const Stone *stone = &stones->list[label - 1];
    int64_t repeat[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        repeat[axis] =
            floor_divide(point[axis] - stone->centre[axis] + shape[axis] / 2, shape[axis]);
    }
    uint32_t hash = mix_bits(hash_of(seed, 0, repeat[DOWN], repeat[ACROSS]) + (uint32_t)label);
    const Stone *other = &stones->list[stone->kind_first + choice_of(hash, stone->kind_count)];
    for (int c = 0; c < COLOURS; c++)
        factors[c] = ((float)other->tone[c] + SRGB_OFFSET * UINT8_MAX) /
                     ((float)stone->tone[c] + SRGB_OFFSET * UINT8_MAX);
}

static void blend_factors(const float *from, const float *to, float share, float *factors) {
    for (int c = 0; c < COLOURS; c++)
        factors[c] = from[c] + share * (to[c] - from[c]);
}

// Finds the factors along one row of the labels' grid, at each column of the run.
static void fill_label_row(const Stones *stones, uint64_t seed, const Between *places, int count,
                           int64_t row, float factors[RUN][COLOURS]) {
    float ends[2][COLOURS];
    for (int x = 0; x < count; x++) {
        for (int n = 0; n < 2 && (!x || places[x].before != places[x - 1].before); n++)
            factors_at(stones, seed, (int64_t[AXES]){row, places[x].before + n}, ends[n]);
        blend_factors(ends[0], ends[1], places[x].share, factors[x]);
    }
}

void txc_find_stone_columns(const Stones *stones, Rect rect, StoneColumns *columns) {
    columns->row = INT64_MIN;
    for (int x = 0; x < rect.size[ACROSS]; x++)
        columns->places[x] =
            between_points(rect.start[ACROSS] + x, stones->shape[ACROSS], stones->size[ACROSS]);
}

void txc_fill_tones(const Stones *stones, uint64_t seed, StoneColumns *columns, Rect run,
                    float factors[RUN][COLOURS]) {
    Between place = between_points(run.start[DOWN], stones->shape[DOWN], stones->size[DOWN]);
    for (int n = 0; n < 2 && place.before != columns->row; n++)
        fill_label_row(stones, seed, columns->places, run.size[ACROSS], place.before + n,
                       columns->factors[n]);
    columns->row = place.before;
    for (int x = 0; x < run.size[ACROSS]; x++)
        blend_factors(columns->factors[0][x], columns->factors[1][x], place.share, factors[x]);
}
