// Reading the shaping section.
// Spec: format.md "Shaping", "Bounds".
#include "dictionary.h"
#include "fields.h"
#include "shaping.h"

#include <math.h>

enum {
    MOST_STEPS = 160,
    MOST_BANKS = 8,
    MOST_LINKS = 48,
    LARGEST_SCALE = 40,
    FINEST_PRECISION = 24
};
enum { LARGEST_COEFFICIENT = 255, GAIN_ONE = 8, LINK_ONE = 32, LARGEST_LINK_TAP = 2047 };
enum { KNOT_PAIRS = KNOTS / 2 };

// Knots lie at plus and minus these many scales. Outer ones are rare, and get coarser steps.
static const double KNOT_PLACES[KNOT_PAIRS] = {0.4, 1.2, 2.5, 5};
static const double KNOT_STEPS[KNOT_PAIRS] = {1, 1, 1.75, 3.5};

typedef struct {
    Field odd[KNOT_PAIRS], even[KNOT_PAIRS];
} CurveFields;

typedef struct {
    Fields fields;
    Field scale, gain, gain_constant, links, plane, tap, steps, kind, precision, filters, gap;
    Field filter_scale;
    CurveFields tone, bank;
    int plane_count, scales[MAX_PLANES], precisions[2];
} Reader;

static double half_octaves(int count) {
    return exp2(count / 2.0);
}

// The curve through `values`, flat beyond its ends, as a sum of absolute values.
static Curve curve_through(const double *knots, const double *values) {
    Curve curve = {.offset = (float)((values[0] + values[KNOTS - 1]) / 2)};
    double slope_before = 0;
    for (int k = 0; k < KNOTS; k++) {
        double slope = k + 1 < KNOTS ? (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]) : 0;
        curve.knots[k] = (float)knots[k];
        curve.bends[k] = (float)((slope - slope_before) / 2);
        slope_before = slope;
    }
    return curve;
}

// A bank's filters add up to zero, so its curves need no constant: one even term is left out.
static Curve read_curve(Reader *reader, bool for_bank, double scale, double unit) {
    CurveFields *named = for_bank ? &reader->bank : &reader->tone;
    double knots[KNOTS], values[KNOTS];
    for (int i = 0; i < KNOT_PAIRS; i++) {
        int odd = txc_read_signed(&reader->fields, &named->odd[i], LARGEST_COEFFICIENT);
        int even = for_bank && i == 0
                       ? 0
                       : txc_read_signed(&reader->fields, &named->even[i], LARGEST_COEFFICIENT);
        knots[KNOT_PAIRS + i] = scale * KNOT_PLACES[i];
        knots[KNOT_PAIRS - 1 - i] = -scale * KNOT_PLACES[i];
        values[KNOT_PAIRS + i] = unit * KNOT_STEPS[i] * (even + odd);
        values[KNOT_PAIRS - 1 - i] = unit * KNOT_STEPS[i] * (even - odd);
    }
    return curve_through(knots, values);
}

static int read_plane(Reader *reader) {
    return txc_read_unsigned(&reader->fields, &reader->plane, 0, reader->plane_count - 1);
}

static Bank *read_bank(Reader *reader, int plane, double precision) {
    Fields *fields = &reader->fields;
    int count = txc_read_unsigned(fields, &reader->filters, 1, MOST_FILTERS);
    Bank *bank = txc_allocate(fields->session, 1, sizeof(Bank));
    if (!bank)
        return NULL;
    bank->count = (count + ROW_GROUP - 1) / ROW_GROUP * ROW_GROUP;
    for (int f = 0, index = 0, scale = reader->scales[plane]; f < count; f++) {
        index += txc_read_unsigned(fields, &reader->gap, 0, txc_dictionary_size() - 1 - index);
        scale = txc_read_change(fields, &reader->filter_scale, scale, LARGEST_SCALE);
        bank->curves[f] =
            read_curve(reader, true, half_octaves(scale), precision * half_octaves(scale));
        txc_dictionary_filter(index, bank->by_filter + f * FILTER_TAPS);
        for (int tap = 0; tap < FILTER_TAPS; tap++)
            bank->by_tap[tap * bank->count + f] = bank->by_filter[f * FILTER_TAPS + tap];
    }
    return bank;
}

static void read_step(Reader *reader, const Shaping *shaping, Step *step) {
    bool is_bank = txc_read_unsigned(&reader->fields, &reader->kind, 0, 1);
    int *precision = &reader->precisions[is_bank];
    *precision = txc_read_change(&reader->fields, &reader->precision, *precision, FINEST_PRECISION);
    step->target = read_plane(reader);
    if (is_bank) {
        step->bank = read_bank(reader, step->target, half_octaves(-*precision));
        return;
    }
    step->source = read_plane(reader);
    step->tone = read_curve(reader, false, shaping->scales[step->source],
                            half_octaves(-*precision) * shaping->scales[step->target]);
}

static float read_gain_term(Reader *reader, Field *field) {
    return (float)txc_read_signed(&reader->fields, field, LARGEST_COEFFICIENT) / GAIN_ONE;
}

static void read_gain(Reader *reader, Gain *gain) {
    gain->constant = read_gain_term(reader, &reader->gain_constant);
    gain->square_of_first = read_gain_term(reader, &reader->gain) / 2;
    for (int k = 0; k < reader->plane_count && k < GAIN_PLANES; k++)
        gain->slopes[k] = read_gain_term(reader, &reader->gain);
}

static void read_links(Reader *reader, Shaping *shaping) {
    Fields *fields = &reader->fields;
    int count = txc_read_unsigned(fields, &reader->links, 0, MOST_LINKS);
    shaping->links = txc_allocate(fields->session, (uint64_t)count, sizeof(Link));
    while (shaping->links && shaping->link_count < count) {
        Link *link = &shaping->links[shaping->link_count++];
        link->source = read_plane(reader);
        link->target = read_plane(reader);
        float unit = shaping->scales[link->target] / shaping->scales[link->source] / LINK_ONE;
        for (int tap = 0; tap < LINK_TAPS; tap++)
            link->taps[tap] = unit * (float)txc_read_signed(fields, &reader->tap, LARGEST_LINK_TAP);
    }
}

static void read_shaping(Reader *reader, Shaping *shaping) {
    Fields *fields = &reader->fields;
    for (int k = 0; k < reader->plane_count; k++) {
        reader->scales[k] =
            txc_read_change(fields, &reader->scale, reader->scales[k], LARGEST_SCALE);
        shaping->scales[k] = (float)half_octaves(reader->scales[k]);
    }
    shaping->has_gains = txc_read_bits(fields, 1);
    for (int k = 0; shaping->has_gains && k < reader->plane_count; k++)
        read_gain(reader, &shaping->gains[k]);
    read_links(reader, shaping);
    int count = txc_read_unsigned(fields, &reader->steps, 0, MOST_STEPS), banks = 0;
    shaping->steps = txc_allocate(fields->session, (uint64_t)count, sizeof(Step));
    while (txc_is_ok(fields->session) && shaping->step_count < count) {
        Step *step = &shaping->steps[shaping->step_count++];
        read_step(reader, shaping, step);
        banks += step->bank != NULL;
        txc_require(fields, banks <= MOST_BANKS);
    }
}

bool txc_read_shapings(Session *session, Bytes section, int plane_count, int level_count,
                       Shaping *shapings) {
    Reader reader = {.fields = txc_open_fields(session, section, "the shaping"),
                     .plane_count = plane_count};
    for (int level = level_count - 1; level >= 0; level--) {
        shapings[level] = (Shaping){0};
        if (txc_read_bits(&reader.fields, 1))
            read_shaping(&reader, &shapings[level]);
    }
    return txc_is_ok(session);
}
