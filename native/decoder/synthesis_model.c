// Reads the terms of each model, and factors its spectrum at a given frequency.
// Spec: spec/README.md "Stationary model", "One model".
#include "synthesis_model.h"

#include "container_fields.h"
#include "core_numbers.h"

#include <math.h>
#include <stdlib.h>

enum {
    // Lag 0, and one of each opposite pair.
    LAG_COUNT = 2 * MAX_ORDER * (MAX_ORDER + 1) + 1,
    NEAR_LAGS = 5,       // These first lags have adaptive models of their own.
    MAX_TERMS = 8192,    // In one model, which bounds the time to factor it.
    MAX_EXPONENT = 60,   // Octaves either way, which keeps sums within a double.
    FIRST_EXPONENT = -8, // What the first stored exponent is a change from.
    MAX_MANTISSA = 1 << 29,
    MAX_DOUBLINGS = 4, // From MIN_PERIOD to MAX_PERIOD.
};

typedef struct Complex Complex;

typedef struct {
    int8_t at[LAG_COUNT][AXES];
} Lags;

// Says how many lags are used by the first plane, the others, pairs of planes, and P.
typedef struct {
    int lead, rest, cross, numerator;
} LagCounts;

// Holds the state of reading the section. Each level's floors and first exponents are changes from
// those of the level before.
typedef struct {
    Fields fields;
    Field levels, period, lags, floor, exponent, change, mantissa[2][2];
    int floors[MAX_PLANES + 1], first_exponents[MAX_PLANES + 1][MAX_PLANES + 1];
    int exponents[MAX_PLANES + 1][MAX_PLANES + 1];
    Lags order;
} Reader;

// Lists lag zero, and then one of each pair of lags, ring by ring and nearest first.
static void list_lags(Lags *lags) {
    int count = 0;
    for (int ring = 0; ring <= MAX_ORDER; ring++)
        for (int nearer = 0; nearer <= ring; nearer++)
            for (int down = 0; down <= ring; down++)
                for (int across = down ? -ring : 0; across <= ring; across++)
                    if (max_of(down, abs(across)) == ring && min_of(down, abs(across)) == nearer) {
                        lags->at[count][DOWN] = (int8_t)down;
                        lags->at[count++][ACROSS] = (int8_t)across;
                    }
}

static int lags_of_entry(LagCounts lag_counts, int row, int column) {
    if (row == column)
        return row ? lag_counts.rest : lag_counts.lead;
    return row < COUPLED_PLANES && column < COUPLED_PLANES ? lag_counts.cross : 0;
}

static void read_term(Reader *reader, Model *model, int lag, int row, int column) {
    Fields *fields = &reader->fields;
    int *exponent = &reader->exponents[row][column];
    int *first = row == model->plane_count ? &reader->first_exponents[MAX_PLANES][MAX_PLANES]
                                           : &reader->first_exponents[row][column];
    // Q_0 is symmetric, so an entry below the diagonal starts at lag 1.
    if (lag == (row > column))
        *exponent = *first = txc_read_change(fields, &reader->exponent, *first, MAX_EXPONENT);
    else
        *exponent = txc_read_change(fields, &reader->change, *exponent, MAX_EXPONENT);
    Field *kind = &reader->mantissa[lag >= NEAR_LAGS][row != column];
    int mantissa = txc_read_signed(fields, kind, MAX_MANTISSA);
    const int8_t *place = reader->order.at[lag];
    model->terms[model->term_count++] = (Term){
        {place[DOWN], place[ACROSS]}, (uint8_t)row, (uint8_t)column, ldexp(mantissa, *exponent)};
}

static void read_terms(Reader *reader, Model *model, LagCounts lag_counts) {
    int planes = model->plane_count, room = lag_counts.numerator;
    for (int row = 0; row < planes; row++)
        for (int column = 0; column < planes; column++)
            room += lags_of_entry(lag_counts, row, column);
    txc_require(&reader->fields, room <= MAX_TERMS);
    model->terms = txc_allocate(reader->fields.session, (uint64_t)room, sizeof(Term));
    if (!model->terms)
        return;
    for (int lag = 0; lag < LAG_COUNT; lag++)
        for (int row = 0; row < planes; row++)
            for (int column = lag ? 0 : row; column < planes; column++)
                if (lag < lags_of_entry(lag_counts, row, column))
                    read_term(reader, model, lag, row, column);
    for (int lag = 0; lag < lag_counts.numerator; lag++)
        read_term(reader, model, lag, planes, planes);
}

static void read_model(Reader *reader, Model *model) {
    Fields *fields = &reader->fields;
    for (int axis = 0; axis < AXES; axis++)
        model->period[axis] = MIN_PERIOD
                              << txc_read_unsigned(fields, &reader->period, 0, MAX_DOUBLINGS);
    txc_require(fields, model->period[DOWN] * model->period[ACROSS] <= MAX_PERIOD_AREA);
    LagCounts lag_counts;
    lag_counts.lead = txc_read_unsigned(fields, &reader->lags, 1, LAG_COUNT);
    lag_counts.rest = txc_read_unsigned(fields, &reader->lags, 1, LAG_COUNT);
    lag_counts.cross = txc_read_unsigned(fields, &reader->lags, 0, LAG_COUNT);
    lag_counts.numerator = txc_read_unsigned(fields, &reader->lags, 1, LAG_COUNT);
    model->is_arma = lag_counts.numerator > 1;
    model->is_coupled = lag_counts.cross > 0;
    for (int k = 0; k <= model->plane_count; k++) {
        int *floor = &reader->floors[k == model->plane_count ? MAX_PLANES : k];
        *floor = txc_read_change(fields, &reader->floor, *floor, MAX_EXPONENT);
        model->floors[k] = ldexp(1, *floor);
    }
    read_terms(reader, model, lag_counts);
}

static void open_reader(Session *session, Bytes section, Reader *reader) {
    *reader = (Reader){.fields = txc_open_fields(session, section, "the model")};
    list_lags(&reader->order);
    for (int row = 0; row <= MAX_PLANES; row++)
        for (int column = 0; column <= MAX_PLANES; column++)
            reader->first_exponents[row][column] = FIRST_EXPONENT;
}

bool txc_read_models(Session *session, Bytes section, int plane_count, Models *models) {
    Reader reader;
    open_reader(session, section, &reader);
    models->count = txc_read_unsigned(&reader.fields, &reader.levels, 1, MAX_LEVELS);
    for (int level = 0; level < models->count; level++) {
        models->levels[level] = (Model){.plane_count = plane_count};
        read_model(&reader, &models->levels[level]);
    }
    return txc_is_ok(session);
}

bool txc_read_model_list(Session *session, Bytes section, int count, const int *plane_counts,
                         Model *models) {
    Reader reader;
    open_reader(session, section, &reader);
    txc_read_unsigned(&reader.fields, &reader.levels, count, count);
    for (int i = 0; i < count; i++) {
        models[i] = (Model){.plane_count = plane_counts[i]};
        read_model(&reader, &models[i]);
    }
    return txc_is_ok(session);
}

void txc_fill_waves(Waves *waves) {
    for (int n = 0; n < MAX_PERIOD; n++) {
        double angle = -2 * PI * n / MAX_PERIOD;
        waves->at[n] = (Complex){cos(angle), sin(angle)};
    }
}

// Evaluates the diagonal of Q followed by P, and the entries of Q below the diagonal, at one
// frequency.
static void evaluate(const Model *model, const Waves *waves, int down, int across, double *diagonal,
                     Complex lower[COUPLED_PLANES][COUPLED_PLANES]) {
    for (const Term *term = model->terms; term < model->terms + model->term_count; term++) {
        unsigned phase = (unsigned)(term->lag[DOWN] * down + term->lag[ACROSS] * across);
        Complex wave = waves->at[phase % MAX_PERIOD];
        if (term->row == term->column) {
            bool paired = term->lag[DOWN] || term->lag[ACROSS];
            diagonal[term->row] += (paired ? 2 : 1) * term->value * wave.re;
        } else {
            bool below = term->row > term->column;
            Complex *entry =
                below ? &lower[term->row][term->column] : &lower[term->column][term->row];
            entry->re += term->value * wave.re;
            entry->im += term->value * (below ? wave.im : -wave.im);
        }
    }
}

// Q = L* D L with L unit lower triangular, from the last plane to the first.
void txc_factor_spectrum(const Model *model, const Waves *waves, int down, int across,
                         Factors *factors) {
    double diagonal[MAX_PLANES + 1] = {0};
    Complex lower[COUPLED_PLANES][COUPLED_PLANES] = {0};
    evaluate(model, waves, down, across, diagonal, lower);
    double numerator = fmax(diagonal[model->plane_count], model->floors[model->plane_count]);
    for (int k = model->plane_count - 1; k >= 0; k--) {
        double inverse = 1 / fmax(fabs(diagonal[k]), model->floors[k]);
        factors->variances[k] = numerator * inverse;
        for (int i = 0; i < k && k < COUPLED_PLANES; i++) {
            Complex entry = lower[k][i], *weights = factors->weights[k];
            weights[i] = (Complex){entry.re * inverse, entry.im * inverse};
            diagonal[i] -= entry.re * weights[i].re + entry.im * weights[i].im;
            for (int j = 0; j < i; j++) {
                lower[i][j].re -= entry.re * weights[j].re + entry.im * weights[j].im;
                lower[i][j].im -= entry.re * weights[j].im - entry.im * weights[j].re;
            }
        }
    }
}
