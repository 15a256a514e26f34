// The stationary model section: Q_k and p_k at each level of the pyramid.
#ifndef TXC_SYNTHESIS_MODEL_H
#define TXC_SYNTHESIS_MODEL_H

#include "container_frame.h"
#include "core_planes.h"

enum {
    MAX_LEVELS = 12,
    MAX_ORDER = 8,
    COUPLED_PLANES = 8,
    MIN_PERIOD = 16,
    MAX_PERIOD = 256,
    MAX_PERIOD_AREA = 4096,
};

// One coefficient of entry (row, column) of Q. Those of P have the number of planes as both.
typedef struct {
    int8_t lag[AXES];
    uint8_t row, column;
    double value;
} Term;

// A periodic process on a torus of `period` pixels, with the spectrum P / Q.
typedef struct {
    int plane_count, period[AXES], term_count;
    bool is_arma, is_coupled;
    double floors[MAX_PLANES + 1]; // The least value of each pivot of Q, and then of P.
    Term *terms;
} Model;

// Level 0 is the finest.
typedef struct {
    int count;
    Model levels[MAX_LEVELS];
} Models;

// The spectrum at one frequency, as a recipe: plane k is sqrt(variances[k]) times white noise,
// less weights[k][i] times each earlier plane i.
typedef struct {
    double variances[MAX_PLANES];
    struct Complex {
        double re, im;
    } weights[COUPLED_PLANES][COUPLED_PLANES];
} Factors;

// exp(-2 pi i n / MAX_PERIOD) for each n.
typedef struct {
    struct Complex at[MAX_PERIOD];
} Waves;

bool txc_read_models(Session *session, Bytes section, int plane_count, Models *models);

// The section of a file with detail: one model for each of these numbers of planes.
bool txc_read_model_list(Session *session, Bytes section, int count, const int *plane_counts,
                         Model *models);

void txc_fill_waves(Waves *waves);

// The frequency is in cycles per MAX_PERIOD pixels.
void txc_factor_spectrum(const Model *model, const Waves *waves, int down, int across,
                         Factors *factors);

#endif
