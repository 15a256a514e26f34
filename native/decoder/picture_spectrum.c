// Evaluates a layer's spectrum on a grid of frequencies, in integers wherever it steers the entropy
// coder.
// Spec: spec/pictures.md "Spectra".
#include "picture_spectrum.h"

#include "core_numbers.h"

#include <math.h>

enum {
    TURN = 2 * (GRID - 1),          // Points of the grid in one cycle a pixel.
    COSINE_BITS = 22,               // Fraction bits of a cosine.
    COEFFICIENT_BITS = 30,          // Bits kept of the largest term. Sums stay within 64 bits.
    MAX_LOG_VARIANCE = 40 * OCTAVE, // Either way, which keeps powers within a float.
};
// The step is as stored at this squared frequency, and is tilted by 16ths of an octave an octave.
enum {
    UNTILTED_LOG_SQUARE = 13 * OCTAVE / 2,
    MIN_TILTED_SQUARE = 2, // Lower squared frequencies count as this.
    TILT_DIVISOR = 32,     // Sixteenths of an octave, of a frequency that is squared.
};
// Without a model, variance falls as 1 / frequency^2, and is one squared step at this one.
enum { FLAT_LOG_SQUARE = 6 * OCTAVE };
// The most of an earlier plane that the model may predict in a later one.
static const double MAX_MODEL_SLOPE = 4;
// The squared frequencies, in points of the grid, at which the bands of grain meet.
static const int BAND_EDGES[GRAIN_BANDS - 1] = {8, 32, 128, 256, 512};

typedef float Grid[GRID][GRID];

// Holds the tables as they are made. They are too large for the stack of a host's thread.
typedef struct {
    int64_t sums[GRID][GRID];
    LogVariances p[2], q[2], from_model;
    int32_t expected[GRID][GRID];
    Grid steps, precisions, gains, slopes[LAYER_PLANES][LAYER_PLANES - 1];
} Grids;

// Returns the exponent at which the entry's terms are whole numbers, so that its sums are exact.
static int entry_exponent(const Model *model, int entry) {
    double largest = 0;
    for (const Term *term = model->terms; term < model->terms + model->term_count; term++)
        if (term->row == entry && term->column == entry)
            largest = fmax(largest, fabs(term->value));
    return (largest > 0 ? ilogb(largest) : 0) - COEFFICIENT_BITS;
}

// Returns the logarithm of an entry on the diagonal of Q, or of P, at (down, sign * across).
static void log_symbol(const Model *model, int entry, int sign, int64_t sums[GRID][GRID],
                       LogVariances *logs) {
    int64_t cosines[TURN];
    memset(sums, 0, GRID * sizeof *sums);
    for (int n = 0; n < TURN; n++)
        cosines[n] = llround(ldexp(cos(2 * PI * n / TURN), COSINE_BITS));
    int exponent = entry_exponent(model, entry), floor = OCTAVE * ilogb(model->floors[entry]);
    for (const Term *term = model->terms; term < model->terms + model->term_count; term++) {
        if (term->row != entry || term->column != entry)
            continue;
        int64_t whole =
            (int64_t)ldexp(term->value, -exponent) * (term->lag[DOWN] || term->lag[ACROSS] ? 2 : 1);
        for (int y = 0; y < GRID; y++)
            for (int x = 0; x < GRID; x++)
                sums[y][x] +=
                    whole *
                    cosines[(unsigned)(term->lag[DOWN] * y + sign * term->lag[ACROSS] * x) % TURN];
    }
    for (int y = 0; y < GRID; y++)
        for (int x = 0; x < GRID; x++) {
            int logarithm = exact_log((uint64_t)max_of(sums[y][x], 1));
            logs->at[y][x] = (int32_t)max_of(logarithm + OCTAVE * (exponent - COSINE_BITS), floor);
        }
}

// Finds the logarithm of a plane's variance at each point of the grid. A cosine transform cannot
// tell a diagonal from its mirror image, so this blends the two.
static void model_log_variances(const Model *model, int plane, Grids *grids) {
    LogVariances *p = grids->p, *q = grids->q, *logs = &grids->from_model;
    for (int side = 0; side < 2; side++) {
        log_symbol(model, model->plane_count, side ? -1 : 1, grids->sums, &p[side]);
        log_symbol(model, plane, side ? -1 : 1, grids->sums, &q[side]);
    }
    for (int y = 0; y < GRID; y++)
        for (int x = 0; x < GRID; x++) {
            int first = p[0].at[y][x] - q[0].at[y][x], second = p[1].at[y][x] - q[1].at[y][x];
            logs->at[y][x] =
                (int32_t)floor_divide(3 * max_of(first, second) + min_of(first, second), 4);
        }
}

static int log_square(int y, int x) {
    return exact_log((uint64_t)max_of(y * y + x * x, MIN_TILTED_SQUARE));
}

static void fill_slopes(const Model *model, Grid slopes[LAYER_PLANES][LAYER_PLANES - 1]) {
    Waves waves;
    Factors factors[2];
    txc_fill_waves(&waves);
    for (int y = 0; y < GRID; y++)
        for (int x = 0; x < GRID; x++) {
            for (int side = 0; side < 2; side++)
                txc_factor_spectrum(model, &waves, y * MAX_PERIOD / TURN,
                                    (side ? -x : x) * MAX_PERIOD / TURN, &factors[side]);
            for (int k = 0; k < model->plane_count; k++)
                for (int i = 0; i < k; i++) {
                    double slope = -(factors[0].weights[k][i].re + factors[1].weights[k][i].re) / 2;
                    slopes[k][i][y][x] =
                        (float)fmin(fmax(slope, -MAX_MODEL_SLOPE), MAX_MODEL_SLOPE);
                }
        }
}

// Returns a table laid out as PlaneSpectrum says. `grid` holds values of four bytes, of either
// type.
static void *spread_across(Session *session, const Spectrum *spectrum, const void *grid) {
    char *table = txc_allocate(session, (uint64_t)(GRID * spectrum->stride), sizeof(float));
    for (int y = 0; table && y < GRID; y++)
        for (int place = MIN_BLOCK_SIDE; place < spectrum->stride; place++) {
            int side_log = floor_log2((uint64_t)place),
                x = grid_place(place - (1 << side_log), side_log);
            memcpy(table + (size_t)(y * spectrum->stride + place) * sizeof(float),
                   (const char *)grid + (size_t)(y * GRID + x) * sizeof(float), sizeof(float));
        }
    return table;
}

static int band_of(int y, int x) {
    int band = 0;
    while (band < GRAIN_BANDS - 1 && y * y + x * x >= BAND_EDGES[band])
        band++;
    return band;
}

static void prepare_plane(Session *session, const Layer *layer, int k, const LogVariances *logs,
                          Grids *grids, Spectrum *spectrum) {
    const LayerPlane *plane = &layer->planes[k];
    for (int y = 0; y < GRID; y++)
        for (int x = 0; x < GRID; x++) {
            int tilt = (int)floor_divide(layer->tilt * (log_square(y, x) - UNTILTED_LOG_SQUARE),
                                         TILT_DIVISOR);
            int step = layer->step + plane->step_offset + tilt;
            int variance =
                logs ? logs->at[y][x] : 2 * layer->step + FLAT_LOG_SQUARE - log_square(y, x);
            variance = clamped(variance, -MAX_LOG_VARIANCE, MAX_LOG_VARIANCE);
            int in_steps = (int)floor_divide(variance, 2) - step + MAGNITUDE_ONE_BITS * OCTAVE;
            grids->expected[y][x] =
                (int32_t)exact_power(clamped(in_steps, 0, exact_log(MAX_EXPECTED)));
            grids->steps[y][x] = exp2f((float)step / OCTAVE);
            grids->precisions[y][x] = exp2f((float)-variance / OCTAVE);
            grids->gains[y][x] = exp2f((float)plane->grain_gains[band_of(y, x)] / 4);
        }
    spectrum->planes[k].expected = spread_across(session, spectrum, grids->expected);
    spectrum->planes[k].steps = spread_across(session, spectrum, grids->steps);
    spectrum->planes[k].precisions = spread_across(session, spectrum, grids->precisions);
    spectrum->planes[k].grain_gains = spread_across(session, spectrum, grids->gains);
}

bool txc_prepare_spectrum(Session *session, const Detail *detail, const Layer *layer,
                          const LogVariances *given, Spectrum *spectrum) {
    spectrum->stride = 2 * min_of(txc_covering_side(detail->size[ACROSS]), MAX_BLOCK_SIDE);
    Grids *grids = txc_allocate(session, 1, sizeof(Grids));
    if (!grids)
        return false;
    if (layer->model && layer->plane_count > 1)
        fill_slopes(layer->model, grids->slopes);
    for (int k = 0; k < layer->plane_count; k++) {
        if (layer->model)
            model_log_variances(layer->model, k, grids);
        prepare_plane(session, layer, k,
                      layer->model ? &grids->from_model
                      : given      ? &given[layer->first_plane + k]
                                   : NULL,
                      grids, spectrum);
        for (int i = 0; i < k; i++)
            spectrum->planes[k].slopes[i] = spread_across(session, spectrum, grids->slopes[k][i]);
    }
    return txc_is_ok(session);
}
