// Reads the lines section, fits its lines to a tile, and adds them to planes.
// Spec: spec/README.md "Lines".
#include "synthesis_lines.h"

#include "container_fields.h"
#include "core_numbers.h"

#include <stdlib.h>

enum {
    MAX_LINES = 1024,       // In one file, which bounds the work for each pixel.
    MAX_LINE_PERIOD = 4096, // Pixels.
    MAX_AMPLITUDE = 8192,   // In the section's unit.
    MAX_EXPONENT = 32,      // Of that unit, in half octaves either way.
};

enum {
    WEIGHT_STEPS = 4095,   // The weight of the strongest line, in judging a cut.
    SLIP_STEPS = 64,       // A line's error of phase is counted in these parts of a cycle.
    STRETCH_COST = 100,    // A stretch is counted in hundredths.
    MAX_STRETCH_SHARE = 6, // A pattern is stretched by at most one part in this many.
};

typedef struct {
    Field size, exponent, across, down, along, amplitude[MAX_PLANES];
} LineFields;

static void read_line(Fields *fields, LineFields *named, const Lines *lines, int plane_count,
                      float unit, Line *line) {
    const int *last = line == lines->items ? (int[AXES]){0} : line[-1].cycles;
    int step = txc_read_unsigned(fields, &named->across, 0, lines->period[ACROSS] - last[ACROSS]);
    line->cycles[ACROSS] = last[ACROSS] + step;
    line->cycles[DOWN] =
        step ? txc_read_signed(fields, &named->down, lines->period[DOWN])
             : txc_read_change(fields, &named->along, last[DOWN], lines->period[DOWN]);
    for (int k = 0; k < plane_count; k++)
        for (int part = 0; part < 2; part++) {
            int amplitude = txc_read_signed(fields, &named->amplitude[k], MAX_AMPLITUDE);
            line->amplitudes[k][part] = unit * (float)amplitude;
            line->power += k == 0 ? amplitude * amplitude : 0;
        }
}

bool txc_read_lines(Session *session, Bytes section, int plane_count, int level_count,
                    Lines *lines) {
    Fields fields = txc_open_fields(session, section, "the lines");
    LineFields named = {0};
    lines->level = txc_read_unsigned(&fields, &named.size, 0, level_count - 1);
    for (int axis = 0; axis < AXES; axis++)
        lines->period[axis] = txc_read_unsigned(&fields, &named.size, 1, MAX_LINE_PERIOD);
    lines->count = txc_read_unsigned(&fields, &named.size, 1, MAX_LINES);
    float unit = (float)half_octaves(txc_read_signed(&fields, &named.exponent, MAX_EXPONENT));
    lines->items = txc_allocate(session, (uint64_t)lines->count, sizeof(Line));
    for (int i = 0; i < lines->count && txc_is_ok(session); i++)
        read_line(&fields, &named, lines, plane_count, unit, &lines->items[i]);
    return txc_is_ok(session);
}

// Returns how badly the pattern fails to repeat when it is cut at `length` and stretched to `side`.
static int64_t cost_of_cut(const Lines *lines, int axis, int64_t strongest, int64_t length,
                           int64_t side) {
    int64_t period = lines->period[axis], mismatch = 0, total = 0;
    for (const Line *line = lines->items; line < lines->items + lines->count; line++) {
        int64_t weight = 1 + WEIGHT_STEPS * (int64_t)line->power / strongest;
        int64_t slip = modulo(length * line->cycles[axis] + period / 2, period) - period / 2;
        slip = floor_divide(SLIP_STEPS * slip, period);
        mismatch += weight * slip * slip;
        total += weight;
    }
    int64_t stretch = STRETCH_COST * (length - side);
    return mismatch + stretch * stretch * total / (2 * side * side);
}

// Rounding each line alone would pull harmonics out of step, so all are cut at one length.
void txc_fit_lines(Lines *lines, const int torus[AXES]) {
    int64_t strongest = 1;
    for (int i = 0; i < lines->count; i++)
        strongest = max_of(strongest, lines->items[i].power);
    for (int axis = 0; axis < AXES; axis++) {
        int64_t side = torus[axis], period = lines->period[axis], best = side, least = INT64_MAX;
        int64_t slack = min_of(side / MAX_STRETCH_SHARE, period / 2);
        for (int64_t length = side - slack; length <= side + slack; length++) {
            int64_t cost = cost_of_cut(lines, axis, strongest, length, side);
            best = cost < least ? length : best;
            least = min_of(cost, least);
        }
        for (Line *line = lines->items; line < lines->items + lines->count; line++)
            line->cycles[axis] =
                (int)floor_divide(2 * best * line->cycles[axis] + period, 2 * period);
        lines->period[axis] = (int)side;
    }
}

static float angle_of(const Lines *lines, const Line *line, int axis, int64_t position) {
    int64_t period = lines->period[axis];
    return (float)(2 * PI * (double)modulo(line->cycles[axis] * position, period) / (double)period);
}

// Adds lines that share their cycles across, and so add up to one wave in each row.
static void add_group(const Kernels *kernels, const Lines *lines, const Line *first,
                      const Line *end, Rect rect, const Planes *scratch, const Planes *out) {
    float *cosines = row_of(scratch, 0, 0), *sines = row_of(scratch, 0, 1);
    for (int x = 0; x < rect.size[ACROSS]; x++) {
        float angle = angle_of(lines, first, ACROSS, rect.start[ACROSS] + x);
        cosines[x] = (float)cos(angle);
        sines[x] = (float)sin(angle);
    }
    bool is_flat_across = first->cycles[ACROSS] % lines->period[ACROSS] == 0;
    for (int y = 0; y < rect.size[DOWN]; y++) {
        float re[MAX_PLANES] = {0}, im[MAX_PLANES] = {0};
        for (const Line *line = first; line < end; line++) {
            // In a small tile a line can lose all its cycles. It must not shift the colour.
            if (is_flat_across && line->cycles[DOWN] % lines->period[DOWN] == 0)
                continue;
            float angle = angle_of(lines, line, DOWN, rect.start[DOWN] + y);
            float cosine = (float)cos(angle), sine = (float)sin(angle);
            for (int k = 0; k < out->count; k++) {
                re[k] += line->amplitudes[k][0] * cosine - line->amplitudes[k][1] * sine;
                im[k] += line->amplitudes[k][0] * sine + line->amplitudes[k][1] * cosine;
            }
        }
        for (int k = 0; k < out->count; k++) {
            kernels->add_scaled(cosines, re[k], rect.size[ACROSS], row_of(out, k, y));
            kernels->add_scaled(sines, -im[k], rect.size[ACROSS], row_of(out, k, y));
        }
    }
}

// Converts a line to pixels that are `factor` times as large. Returns false if it is too fine for
// them.
static bool move_line(const Lines *lines, int factor, const int torus[AXES], Line *line) {
    double turn = 0;
    for (int axis = 0; axis < AXES; axis++) {
        int period = lines->period[axis];
        int cycles = (int)modulo(line->cycles[axis] + period / 2, period) - period / 2;
        if (2 * (int64_t)abs(cycles) * factor >= period)
            return false;
        // A large pixel's centre lies (factor - 1) / 2 small ones beyond that of the first in it.
        turn += PI * cycles * (factor - 1) / period;
        line->cycles[axis] = torus[axis] ? cycles : cycles * factor;
    }
    float cosine = (float)cos(turn), sine = (float)sin(turn);
    for (int k = 0; k < MAX_PLANES; k++) {
        float re = line->amplitudes[k][0], im = line->amplitudes[k][1];
        line->amplitudes[k][0] = re * cosine - im * sine;
        line->amplitudes[k][1] = re * sine + im * cosine;
    }
    return true;
}

void txc_move_lines(Lines *lines, int level, const int torus[AXES]) {
    int kept = 0;
    for (int i = 0; i < lines->count; i++)
        if (move_line(lines, 1 << (level - lines->level), torus, &lines->items[i]))
            lines->items[kept++] = lines->items[i];
    lines->count = kept;
    lines->level = level;
    lines->are_moved = true;
    if (torus[DOWN])
        memcpy(lines->period, torus, sizeof lines->period);
}

void txc_add_lines(const Kernels *kernels, const Lines *lines, Rect rect, const Planes *scratch,
                   const Planes *out) {
    const Line *first = lines->items, *last = lines->items + lines->count;
    while (first < last) {
        const Line *end = first;
        while (end < last && end->cycles[ACROSS] == first->cycles[ACROSS])
            end++;
        add_group(kernels, lines, first, end, rect, scratch, out);
        first = end;
    }
}
