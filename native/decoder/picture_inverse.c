// Plans the reflections of each fast inverse DCT, and inverts a block's rows and then its columns.
// Spec: spec/pictures.md "Blocks".
#include "picture_inverse.h"

#include "core_numbers.h"

// A line with no more coefficients than this is quicker by a matrix.
enum { MAX_FOR_MATRIX = 16 };

static void add_reflection(Inverse *inverse, uint8_t first, uint8_t second, double angle) {
    inverse->reflections[inverse->count++] =
        (Reflection){(float)cos(angle), (float)sin(angle), first, second};
}

// Plans a DCT of type III.
// `rows` tells which row of a strip holds each input, and is left telling it of each output.
static void plan_third(Inverse *inverse, uint8_t *rows, int side);

// Plans a DCT of type IV, as two of type III and half the side between two rounds of reflections.
static void plan_fourth(Inverse *inverse, uint8_t *rows, int side) {
    int half = side / 2;
    if (!half)
        return;
    uint8_t sums[MAX_BLOCK_SIDE / 4] = {rows[0]},
                                  differences[MAX_BLOCK_SIDE / 4] = {rows[side - 1]};
    for (int k = 1; k < half; k++) {
        sums[k] = rows[2 * k - 1];
        differences[half - k] = rows[2 * k];
        add_reflection(inverse, sums[k], differences[half - k], PI / 4);
    }
    plan_third(inverse, sums, half);
    plan_third(inverse, differences, half);
    for (int n = 0; n < half; n++) {
        double angle = PI * (2 * n + 1) / (4 * side);
        bool is_odd = n % 2;
        add_reflection(inverse, sums[n], differences[n], is_odd ? PI / 2 - angle : angle);
        rows[is_odd ? side - 1 - n : n] = sums[n];
        rows[is_odd ? n : side - 1 - n] = differences[n];
    }
}

// The even coefficients make the symmetric part of the line, and the odd ones the rest.
static void plan_third(Inverse *inverse, uint8_t *rows, int side) {
    int half = side / 2;
    if (!half)
        return;
    uint8_t evens[MAX_BLOCK_SIDE / 2] = {0}, odds[MAX_BLOCK_SIDE / 2] = {0};
    for (int k = 0; k < half; k++) {
        evens[k] = rows[2 * k];
        odds[k] = rows[2 * k + 1];
    }
    plan_third(inverse, evens, half);
    plan_fourth(inverse, odds, half);
    for (int n = 0; n < half; n++) {
        add_reflection(inverse, evens[n], odds[n], PI / 4);
        rows[n] = evens[n];
        rows[side - 1 - n] = odds[n];
    }
}

static void plan_inverse(Session *session, int side, Inverse *inverse) {
    uint64_t most = (uint64_t)(side * floor_log2((uint64_t)side));
    inverse->reflections = txc_allocate(session, most, sizeof(Reflection));
    if (!(inverse->order = txc_allocate(session, (uint64_t)side, sizeof(uint8_t))))
        return;
    for (int k = 0; k < side; k++)
        inverse->order[k] = (uint8_t)k;
    plan_third(inverse, inverse->order, side);
    TXC_ASSERT((uint64_t)inverse->count <= most);
}

void txc_plan_inverses(Session *session, Transform *transform) {
    for (int log = 0; log < SIDE_LOGS; log++)
        if (transform->cosines[log] && 1 << log > MAX_FOR_MATRIX)
            plan_inverse(session, 1 << log, &transform->inverses[log]);
}

// Describes the lines of a block along one axis: `count` of them, of which each has `used`
// coefficients.
typedef struct {
    Matrix coefficients;
    int side_log, used, count;
    float *out;
    ptrdiff_t out_stride;
} Pass;

// Inverts the lines whose coefficients lie in the first rows of `strip`.
static void reflect(const Transform *transform, const Pass *lines, float *strip) {
    const Inverse *inverse = &transform->inverses[lines->side_log];
    size_t unused = (size_t)((1 << lines->side_log) - lines->used);
    memset(strip + lines->used * STRIP, 0, unused * STRIP * sizeof *strip);
    transform->kernels->reflect_rows(inverse->reflections, inverse->count, strip);
}

static void invert_rows(const Transform *transform, const Pass *rows, float *strip) {
    const Kernels *kernels = transform->kernels;
    int width = 1 << rows->side_log;
    Matrix from = rows->coefficients, cosines = {transform->cosines[rows->side_log], width};
    if (rows->used <= MAX_FOR_MATRIX) {
        kernels->multiply_matrices(from, cosines, rows->count, rows->used, width, rows->out,
                                   rows->out_stride);
        return;
    }
    for (int y = 0; y < rows->count; y += STRIP, from.values += STRIP * from.stride) {
        int count = (int)min_of(STRIP, rows->count - y);
        kernels->transpose(from, NULL, count, rows->used, strip, STRIP);
        reflect(transform, rows, strip);
        kernels->transpose((Matrix){strip, STRIP}, transform->inverses[rows->side_log].order, width,
                           count, rows->out + y * rows->out_stride, rows->out_stride);
    }
}

static void invert_columns(const Transform *transform, const Pass *columns, float *strip) {
    int height = 1 << columns->side_log;
    Matrix from = columns->coefficients,
           cosines = {transform->transposed[columns->side_log], height};
    if (columns->used <= MAX_FOR_MATRIX || columns->count < STRIP) {
        transform->kernels->multiply_matrices(cosines, from, height, columns->used, columns->count,
                                              columns->out, columns->out_stride);
        return;
    }
    const uint8_t *order = transform->inverses[columns->side_log].order;
    for (int x = 0; x < columns->count; x += STRIP) {
        for (int u = 0; u < columns->used; u++)
            memcpy(strip + u * STRIP, from.values + u * from.stride + x, STRIP * sizeof *strip);
        reflect(transform, columns, strip);
        for (int y = 0; y < height; y++)
            memcpy(columns->out + y * columns->out_stride + x, strip + order[y] * STRIP,
                   STRIP * sizeof *strip);
    }
}

void txc_invert(const Transform *transform, const uint8_t side_logs[AXES], int used, float *values,
                ptrdiff_t stride, float *scratch) {
    int height = 1 << side_logs[DOWN], width = 1 << side_logs[ACROSS];
    int rows = (int)min_of(round_up(used, 4), height),
        columns = (int)min_of(round_up(used, 4), width);
    float *strip = scratch, *halfway = scratch + STRIP * max_of(height, width);
    ptrdiff_t skewed = width + SCRATCH_SKEW;
    invert_rows(transform,
                &(Pass){{values, stride}, side_logs[ACROSS], columns, rows, halfway, skewed},
                strip);
    invert_columns(transform,
                   &(Pass){{halfway, skewed}, side_logs[DOWN], rows, width, values, stride}, strip);
}
