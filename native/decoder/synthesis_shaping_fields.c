// Reads the shaping section.
// Spec: spec/README.md "Shaping", "Bounds"; spec/pictures.md "Picture shaping".
#include "container_fields.h"
#include "synthesis_dictionary.h"
#include "synthesis_shaping.h"

enum {
    MAX_STEPS = 160,       // In one level.
    MAX_BANKS = 8,         // In one level, which bounds its margin.
    MAX_LINKS = 48,        // In one level.
    MAX_SCALE = 40,        // Half octaves either way.
    FINEST_PRECISION = 24, // Half octaves below the scale.
    MAX_COEFFICIENT = 255, // Of a curve or a gain, in steps either way.
    GAIN_ONE = 8,          // Steps of a gain's term in one octave.
    LINK_ONE = 32,         // The stored tap of a link that stands for 1.
    MAX_LINK_TAP = 2047,   // Stored units either way.
};

// These are the kinds of step.
enum {
    TONE,
    BANK,
    WIDE_BANK,
    WIDE_BANK_COST = 3, // It needs the margin of three banks, and counts as that many.
};
enum { CALM_GAIN_ONE = 16 };

// Outer knots are rare, and get coarser steps.
static const double KNOT_STEPS[KNOT_PAIRS] = {1, 1, 1.75, 3.5};

typedef struct {
    Field odd[KNOT_PAIRS], even[KNOT_PAIRS];
} CurveFields;

typedef struct {
    Fields fields;
    Field scale, gain, gain_constant, links, plane, tap, steps, kind, precision, filters, gap;
    Field filter_scale, calm, activity;
    CurveFields tone, bank;
    bool is_synthesised_level, is_coded_level; // Of the level at hand.
    int plane_count, scales[MAX_PLANES], precisions[2];
} Reader;

// Holds a curve's even and odd parts at the knots above zero.
typedef struct {
    double even[KNOT_PAIRS], odd[KNOT_PAIRS];
} Parts;

// Reads a curve. A bank's filters add up to zero, so its curves need no constant: one even term is
// left out.
static Parts read_curve(Reader *reader, bool for_bank, double unit) {
    CurveFields *named = for_bank ? &reader->bank : &reader->tone;
    Parts parts = {{0}, {0}};
    for (int i = 0; i < KNOT_PAIRS; i++) {
        double step = unit * KNOT_STEPS[i];
        parts.odd[i] = step * txc_read_signed(&reader->fields, &named->odd[i], MAX_COEFFICIENT);
        if (i || !for_bank)
            parts.even[i] =
                step * txc_read_signed(&reader->fields, &named->even[i], MAX_COEFFICIENT);
    }
    return parts;
}

// Returns how much the slope falls at knot i of a curve that starts from `at_zero`, and ends flat.
static double bend_at(const double *values, double at_zero, int i) {
    double before = i ? (values[i] - values[i - 1]) / (KNOT_POSITIONS[i] - KNOT_POSITIONS[i - 1])
                      : (values[0] - at_zero) / KNOT_POSITIONS[0];
    if (i + 1 == KNOT_PAIRS)
        return before;
    return before - (values[i + 1] - values[i]) / (KNOT_POSITIONS[i + 1] - KNOT_POSITIONS[i]);
}

static Curve tone_of(Parts parts, double scale) {
    Curve curve = {.offset = (float)parts.even[KNOT_PAIRS - 1]};
    for (int i = 0; i < KNOT_PAIRS; i++) {
        double even = bend_at(parts.even, parts.even[0], i), odd = bend_at(parts.odd, 0, i);
        curve.knots[2 * i] = (float)(scale * KNOT_POSITIONS[i]);
        curve.knots[2 * i + 1] = -curve.knots[2 * i];
        curve.bends[2 * i] = (float)(-(even + odd) / (2 * scale));
        curve.bends[2 * i + 1] = (float)(-(even - odd) / (2 * scale));
    }
    return curve;
}

static void add_filter(int index, Parts parts, double scale, FilterBank *bank) {
    float taps[FILTER_TAPS];
    int symmetry = txc_dictionary_filter(index, taps);
    Filter *filter = &bank->filters[symmetry][bank->counts[symmetry]++];
    for (int i = 0; i < TAP_PAIRS; i++)
        filter->taps[i] = (float)(taps[i] / scale);
    // The same taps spread the result, so the curve makes up for their scale.
    for (int i = 0; i < KNOT_PAIRS; i++) {
        filter->even[i] = (float)(scale * bend_at(parts.even, 0, i));
        filter->odd[i] = (float)(scale * bend_at(parts.odd, 0, i));
    }
}

static int read_plane(Reader *reader) {
    return txc_read_unsigned(&reader->fields, &reader->plane, 0, reader->plane_count - 1);
}

static FilterBank *read_bank(Reader *reader, int plane, double precision) {
    Fields *fields = &reader->fields;
    int count = txc_read_unsigned(fields, &reader->filters, 1, MAX_FILTERS);
    FilterBank *bank = txc_allocate(fields->session, 1, sizeof(FilterBank));
    if (!bank)
        return NULL;
    int size = txc_dictionary_size(reader->is_coded_level || reader->is_synthesised_level);
    for (int f = 0, index = 0, scale = reader->scales[plane]; f < count; f++) {
        index += txc_read_unsigned(fields, &reader->gap, 0, size - 1 - index);
        scale = txc_read_change(fields, &reader->filter_scale, scale, MAX_SCALE);
        double unit = half_octaves(scale);
        add_filter(index, read_curve(reader, true, precision * unit), unit, bank);
    }
    return bank;
}

static void read_step(Reader *reader, const Shaping *shaping, Step *step) {
    int kind = txc_read_unsigned(&reader->fields, &reader->kind, TONE,
                                 reader->is_coded_level ? WIDE_BANK : BANK);
    bool is_bank = kind != TONE;
    step->is_wide = kind == WIDE_BANK;
    int *precision = &reader->precisions[is_bank];
    *precision = txc_read_change(&reader->fields, &reader->precision, *precision, FINEST_PRECISION);
    step->target = read_plane(reader);
    if (is_bank) {
        step->bank = read_bank(reader, step->target, half_octaves(-*precision));
        return;
    }
    step->source = read_plane(reader);
    double unit = half_octaves(-*precision) * shaping->scales[step->target];
    step->tone = tone_of(read_curve(reader, false, unit), shaping->scales[step->source]);
}

static float read_gain_term(Reader *reader, Field *field) {
    return (float)txc_read_signed(&reader->fields, field, MAX_COEFFICIENT) / GAIN_ONE;
}

static void read_gain(Reader *reader, Gain *gain) {
    gain->constant = read_gain_term(reader, &reader->gain_constant);
    gain->square_of_first = read_gain_term(reader, &reader->gain) / 2;
    for (int k = 0; k < reader->plane_count && k < GAIN_PLANES; k++)
        gain->slopes[k] = read_gain_term(reader, &reader->gain);
}

static void read_activity(Reader *reader, Shaping *shaping) {
    Fields *fields = &reader->fields;
    int calm = txc_read_unsigned(fields, &reader->calm, 0, CALM_GAIN_ONE);
    shaping->calm_gain = (float)calm / CALM_GAIN_ONE;
    shaping->activity_gain =
        (float)half_octaves(-txc_read_signed(fields, &reader->activity, MAX_SCALE));
}

static void read_links(Reader *reader, Shaping *shaping) {
    Fields *fields = &reader->fields;
    int count = txc_read_unsigned(fields, &reader->links, 0, MAX_LINKS);
    shaping->links = txc_allocate(fields->session, (uint64_t)count, sizeof(Link));
    while (shaping->links && shaping->link_count < count) {
        Link *link = &shaping->links[shaping->link_count++];
        link->source = read_plane(reader);
        link->target = read_plane(reader);
        float unit = shaping->scales[link->target] / shaping->scales[link->source] / LINK_ONE;
        for (int tap = 0; tap < LINK_TAPS; tap++)
            link->taps[tap] = unit * (float)txc_read_signed(fields, &reader->tap, MAX_LINK_TAP);
    }
}

static void read_shaping(Reader *reader, Shaping *shaping) {
    Fields *fields = &reader->fields;
    for (int k = 0; k < reader->plane_count; k++) {
        reader->scales[k] = txc_read_change(fields, &reader->scale, reader->scales[k], MAX_SCALE);
        shaping->scales[k] = (float)half_octaves(reader->scales[k]);
    }
    shaping->has_gains = txc_read_bits(fields, 1);
    for (int k = 0; shaping->has_gains && k < reader->plane_count; k++)
        read_gain(reader, &shaping->gains[k]);
    shaping->follows_activity = reader->is_synthesised_level && txc_read_bits(fields, 1);
    if (shaping->follows_activity)
        read_activity(reader, shaping);
    read_links(reader, shaping);
    int count = txc_read_unsigned(fields, &reader->steps, 0, MAX_STEPS), banks = 0;
    shaping->steps = txc_allocate(fields->session, (uint64_t)count, sizeof(Step));
    while (txc_is_ok(fields->session) && shaping->step_count < count) {
        Step *step = &shaping->steps[shaping->step_count++];
        read_step(reader, shaping, step);
        banks += step->is_wide ? WIDE_BANK_COST : step->bank != NULL;
        shaping->has_wide_banks |= step->is_wide;
        txc_require(fields, banks <= MAX_BANKS);
    }
}

bool txc_read_shapings(Session *session, Bytes section, int plane_count, int level_count,
                       bool is_of_picture, Shaping *shapings) {
    Reader reader = {.fields = txc_open_fields(session, section, "the shaping"),
                     .plane_count = plane_count};
    for (int level = level_count - 1; level >= 0; level--) {
        shapings[level] = (Shaping){0};
        reader.is_coded_level = is_of_picture && level == level_count - 1;
        reader.is_synthesised_level = is_of_picture && !reader.is_coded_level;
        if (txc_read_bits(&reader.fields, 1))
            read_shaping(&reader, &shapings[level]);
    }
    return txc_is_ok(session);
}
