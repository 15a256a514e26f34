// Makes each realisation by an inverse FFT of keyed noise, and sums them under overlapping windows.
// Spec: spec/README.md "Noise".
#include "synthesis_noise.h"

#include "core_hash.h"
#include "core_numbers.h"

#include <math.h>
#include <string.h>

// Between these frequencies, in cycles a pixel, a level takes over from the next coarser one.
static const double CROSSOVER_START = 0.135;
static const double CROSSOVER_END = 0.27;
// The variance of the uniform 16-bit noise that the kernel makes.
static const double NOISE_VARIANCE = 65536.0 * 65536.0 / 12;
// These keep a hostile file's numbers within the range of a float.
static const double MAX_VARIANCE = 1e12;
static const double MAX_WEIGHT = 1e4;

// Says where realisations lie along an axis. Number i fades in from anchor i to anchor i + 1, and
// out again by anchor i + 2. `count` anchors are spread over each `length` pixels.
typedef struct {
    int64_t length, count;
    bool repeats;
} Anchors;

// Returns the share of the power at this frequency that the coarser level carries.
static double coarser_share(int cycles, int period) {
    double frequency = (double)min_of(cycles, period - cycles) / period;
    double t = fmin(fmax((frequency - CROSSOVER_START) / (CROSSOVER_END - CROSSOVER_START), 0), 1);
    return 1 - t * t * (3 - 2 * t);
}

static ComplexRows allocate_complex(Session *session, int count) {
    float *values = txc_allocate(session, 2 * (uint64_t)count, sizeof(float));
    return (ComplexRows){values, values ? values + count : NULL};
}

static void prepare_axis(Band *band, int axis) {
    int period = band->period[axis];
    for (int n = 0; n < period; n++) {
        band->twiddles[axis].re[n] = (float)cos(2 * PI * n / period);
        band->twiddles[axis].im[n] = (float)sin(2 * PI * n / period);
        band->reversed[axis][n] =
            (uint8_t)(n ? band->reversed[axis][n / 2] / 2 + n % 2 * period / 2 : 0);
    }
}

static float bounded_weight(double weight) {
    return (float)fmin(fmax(weight, -MAX_WEIGHT), MAX_WEIGHT);
}

static void store_bin(Band *band, int bin, double share, const Factors *factors) {
    double scale = share / (band->period[DOWN] * band->period[ACROSS] * NOISE_VARIANCE);
    for (int k = 0; k < band->plane_count; k++) {
        band->amplitudes[k][bin] = (float)sqrt(scale * fmin(factors->variances[k], MAX_VARIANCE));
        for (int i = 0; i < k && k < band->coupled_count; i++) {
            band->weights[k][i].re[bin] = bounded_weight(factors->weights[k][i].re);
            band->weights[k][i].im[bin] = bounded_weight(factors->weights[k][i].im);
        }
    }
}

bool txc_prepare_band(Session *session, const Model *model, bool is_coarsest, uint64_t key,
                      Band *band) {
    int height = model->period[DOWN], width = model->period[ACROSS];
    *band = (Band){.plane_count = model->plane_count, .period = {height, width}, .key = key};
    band->coupled_count = model->is_coupled ? COUPLED_PLANES : 0;
    for (int k = 0; k < band->plane_count; k++) {
        band->amplitudes[k] = txc_allocate(session, (uint64_t)(height * width), sizeof(float));
        for (int i = 0; i < k && k < band->coupled_count; i++)
            band->weights[k][i] = allocate_complex(session, height * width);
    }
    for (int axis = 0; axis < AXES; axis++)
        band->twiddles[axis] = allocate_complex(session, band->period[axis]);
    if (!txc_is_ok(session))
        return false;
    prepare_axis(band, DOWN);
    prepare_axis(band, ACROSS);
    Waves waves;
    txc_fill_waves(&waves);
    // Bins run down first, so that one transposition leaves the field's rows running across.
    for (int bin = 1; bin < height * width; bin++) {
        int down = bin % height, across = bin / height;
        Factors factors;
        txc_factor_spectrum(model, &waves, down * MAX_PERIOD / height, across * MAX_PERIOD / width,
                            &factors);
        double share =
            is_coarsest ? 1 : 1 - coarser_share(down, height) * coarser_share(across, width);
        store_bin(band, bin, share, &factors);
    }
    return true;
}

bool txc_allocate_band_scratch(Session *session, int plane_count, const int size[AXES],
                               BandScratch *scratch) {
    scratch->sums = allocate_planes(session, plane_count, size[DOWN], size[ACROSS]);
    scratch->spectra = allocate_planes(session, plane_count, 2, MAX_PERIOD_AREA);
    for (int i = 0; i < 2; i++)
        scratch->fields[i] = allocate_planes(session, plane_count, 2, MAX_PERIOD_AREA);
    // Windows across: one for each realisation that can touch the rectangle, back to back.
    scratch->windows = allocate_planes(session, 1, 1, 2 * size[ACROSS]);
    return txc_is_ok(session);
}

static Anchors anchors_of(int period, int torus) {
    int spacing = period / 2;
    return torus ? (Anchors){torus, (torus + spacing - 1) / spacing, true}
                 : (Anchors){spacing, 1, false};
}

static int64_t anchor(Anchors anchors, int64_t index) {
    return floor_divide(index * anchors.length, anchors.count);
}

// Returns the last anchor at or before this position.
static int64_t anchor_before(Anchors anchors, int64_t position) {
    return floor_divide((position + 1) * anchors.count - 1, anchors.length);
}

static int64_t identity(Anchors anchors, int64_t realisation) {
    return anchors.repeats ? modulo(realisation, anchors.count) : realisation;
}

// Holds the part of a realisation that lies within a rectangle, along one axis.
typedef struct {
    int in_realisation, in_rect, count;
} Overlap;

static Overlap overlap_of(Anchors anchors, int64_t realisation, Rect rect, int axis) {
    int64_t start = max_of(anchor(anchors, realisation), rect.start[axis]);
    int64_t end = min_of(anchor(anchors, realisation + 2), rect.start[axis] + rect.size[axis]);
    return (Overlap){(int)(start - anchor(anchors, realisation)), (int)(start - rect.start[axis]),
                     (int)(end - start)};
}

// Fills the weights with which a realisation fades in and out. The squares of neighbouring windows
// add up to one, which keeps the variance even.
static void fill_window(Anchors anchors, int64_t realisation, Overlap overlap, float *window) {
    int rise = (int)(anchor(anchors, realisation + 1) - anchor(anchors, realisation));
    int fall = (int)(anchor(anchors, realisation + 2) - anchor(anchors, realisation + 1));
    for (int i = 0; i < overlap.count; i++) {
        double t = overlap.in_realisation + i + 0.5;
        window[i] = (float)(t < rise ? sin(PI / 2 * t / rise) : cos(PI / 2 * (t - rise) / fall));
    }
}

static ComplexRows complex_rows_of(const Planes *planes, int plane) {
    return (ComplexRows){row_of(planes, plane, 0), row_of(planes, plane, 1)};
}

// Makes two independent realisations, as the real and imaginary parts of one complex transform.
static void synthesise_pair(const Kernels *kernels, const Band *band, uint64_t key, int rows_used,
                            const BandScratch *scratch, const Planes *fields) {
    int height = band->period[DOWN], width = band->period[ACROSS], area = height * width;
    int spacing = 1 << floor_log2((uint64_t)(height / rows_used));
    for (int k = 0; k < band->plane_count; k++) {
        ComplexRows spectrum = complex_rows_of(&scratch->spectra, k);
        kernels->make_noise(extend_key(key, k), band->amplitudes[k], area, spectrum);
        for (int i = 0; i < k && k < band->coupled_count; i++)
            kernels->subtract_product(band->weights[k][i], complex_rows_of(&scratch->spectra, i),
                                      area, spectrum);
    }
    for (int k = 0; k < band->plane_count; k++) {
        ComplexRows spectrum = complex_rows_of(&scratch->spectra, k),
                    field = complex_rows_of(fields, k);
        kernels->transform_columns(spectrum, width, height, 1, band->twiddles[ACROSS]);
        kernels->transpose((Matrix){spectrum.re, height}, band->reversed[ACROSS], width, height,
                           field.re, width);
        kernels->transpose((Matrix){spectrum.im, height}, band->reversed[ACROSS], width, height,
                           field.im, width);
        kernels->transform_columns(field, height, width, spacing, band->twiddles[DOWN]);
    }
}

// Holds one realisation's fields, and its overlap and weights along each axis.
typedef struct {
    const Planes *fields;
    int part;
    Overlap overlaps[AXES];
    // Zeros after the window across make the kernel's overrun harmless.
    float windows[AXES][MAX_PERIOD + OVERRUN];
} Realisation;

static void add_realisation(const Kernels *kernels, const Band *band,
                            const Realisation *realisation, const Planes *sums) {
    Overlap down = realisation->overlaps[DOWN], across = realisation->overlaps[ACROSS];
    // The kernel reads on into the field's next row, and adds that times the window's zeros.
    TXC_ASSERT(down.in_realisation + down.count <= band->period[DOWN]);
    TXC_ASSERT(across.in_realisation + across.count <= band->period[ACROSS]);
    TXC_ASSERT(has_room(sums, down.in_rect + down.count, across.in_rect + across.count));
    for (int k = 0; k < band->plane_count; k++)
        for (int y = 0; y < down.count; y++) {
            int row = band->reversed[DOWN][down.in_realisation + y];
            const float *values =
                row_of(realisation->fields, k, realisation->part) + row * band->period[ACROSS];
            kernels->add_windowed(values + across.in_realisation, realisation->windows[ACROSS],
                                  realisation->windows[DOWN][y], across.count,
                                  row_of(sums, k, down.in_rect + y) + across.in_rect);
        }
}

static void place_down(Anchors anchors, int64_t row, Rect rect, Realisation *realisation) {
    realisation->overlaps[DOWN] = overlap_of(anchors, row, rect, DOWN);
    fill_window(anchors, row, realisation->overlaps[DOWN], realisation->windows[DOWN]);
}

static void place_across(Overlap overlap, const float *window, Realisation *realisation) {
    realisation->overlaps[ACROSS] = overlap;
    memcpy(realisation->windows[ACROSS], window, (size_t)overlap.count * sizeof(float));
    memset(realisation->windows[ACROSS] + overlap.count, 0, OVERRUN * sizeof(float));
}

// Adds one row of realisations to the sums. With `adds_twin`, the next row is the same ones again
// and is added too. It lags by one, so that each pixel's terms are summed in the order of their
// rows all the same.
static void add_row_of_realisations(const Kernels *kernels, const Band *band,
                                    const Anchors anchors[AXES], int64_t row, bool adds_twin,
                                    Rect rect, const BandScratch *scratch) {
    Realisation realisation = {.fields = scratch->fields}, twin = realisation;
    place_down(anchors[DOWN], row, rect, &realisation);
    if (adds_twin)
        place_down(anchors[DOWN], row + 1, rect, &twin);
    int rows_used = (int)(anchor(anchors[DOWN], row + 2) - anchor(anchors[DOWN], row));
    uint64_t row_key = extend_key(band->key, identity(anchors[DOWN], row));
    const float *window = scratch->windows.values;
    int64_t first = anchor_before(anchors[ACROSS], rect.start[ACROSS]) - 1, pair = INT64_MIN;
    int64_t last = anchor_before(anchors[ACROSS], rect.start[ACROSS] + rect.size[ACROSS] - 1);
    for (int64_t column = first; column <= last; column++) {
        int64_t number = identity(anchors[ACROSS], column);
        if (floor_divide(number, 2) != pair) {
            pair = floor_divide(number, 2);
            realisation.fields = &scratch->fields[adds_twin && twin.fields == scratch->fields];
            synthesise_pair(kernels, band, extend_key(row_key, pair), rows_used, scratch,
                            realisation.fields);
        }
        realisation.part = (int)modulo(number, 2);
        place_across(overlap_of(anchors[ACROSS], column, rect, ACROSS), window, &realisation);
        add_realisation(kernels, band, &realisation, &scratch->sums);
        if (adds_twin) {
            add_realisation(kernels, band, &twin, &scratch->sums);
            twin.fields = realisation.fields;
            twin.part = realisation.part;
            place_across(realisation.overlaps[ACROSS], window, &twin);
        }
        window += realisation.overlaps[ACROSS].count;
    }
    add_realisation(kernels, band, &twin, &scratch->sums);
}

static void store_windows_across(Anchors anchors, Rect rect, float *windows) {
    int64_t last = anchor_before(anchors, rect.start[ACROSS] + rect.size[ACROSS] - 1);
    for (int64_t column = anchor_before(anchors, rect.start[ACROSS]) - 1; column <= last;
         column++) {
        Overlap overlap = overlap_of(anchors, column, rect, ACROSS);
        TXC_ASSERT(overlap.count >= 0 && overlap.count <= MAX_PERIOD);
        fill_window(anchors, column, overlap, windows);
        windows += overlap.count;
    }
}

Planes txc_synthesise_band(const Kernels *kernels, const Band *band, const int torus[AXES],
                           Rect rect, const BandScratch *scratch) {
    Anchors anchors[AXES];
    for (int axis = 0; axis < AXES; axis++)
        anchors[axis] = anchors_of(band->period[axis], torus[axis]);
    clear_planes(&scratch->sums, rect.size[DOWN]);
    store_windows_across(anchors[ACROSS], rect, scratch->windows.values);
    int64_t last = anchor_before(anchors[DOWN], rect.start[DOWN] + rect.size[DOWN] - 1);
    bool are_twins = anchors[DOWN].repeats && anchors[DOWN].count == 1;
    for (int64_t row = anchor_before(anchors[DOWN], rect.start[DOWN]) - 1; row <= last;
         row += 1 + are_twins)
        add_row_of_realisations(kernels, band, anchors, row, are_twins && row < last, rect,
                                scratch);
    return scratch->sums;
}
