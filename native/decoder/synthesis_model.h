// Reads the stationary model section, which has Q_k and p_k for each level of the pyramid.
#ifndef TXC_SYNTHESIS_MODEL_H
#define TXC_SYNTHESIS_MODEL_H

#include "container_frame.h"
#include "core_planes.h"

enum {
    MAX_LEVELS = 12,        // Of the pyramid.
    MAX_ORDER = 8,          // The furthest lag, in pixels.
    COUPLED_PLANES = 8,     // Only these first planes may depend on each other.
    MIN_PERIOD = 16,        // Pixels.
    MAX_PERIOD = 256,       // Pixels.
    MAX_PERIOD_AREA = 4096, // Pixels, so that one realisation stays in the cache.
};

// Holds one coefficient of entry (row, column) of Q. Those of P have the number of planes as both.
typedef struct {
    int8_t lag[AXES];
    uint8_t row, column;
    double value;
} Term;

// Describes a periodic process on a torus of `period` pixels, with the spectrum P / Q.
typedef struct {
    int plane_count, period[AXES], term_count;
    bool is_arma, is_coupled;
    double floors[MAX_PLANES + 1]; // The least value of each pivot of Q, and then of P.
    Term *terms;
} Model;

// Holds a model for each level. Level 0 is the finest.
typedef struct {
    int count;
    Model levels[MAX_LEVELS];
} Models;

// Holds the spectrum at one frequency, in factors: plane k is sqrt(variances[k]) times white noise,
// less weights[k][i] times each earlier plane i.
typedef struct {
    double variances[MAX_PLANES];
    struct Complex {
        double re, im;
    } weights[COUPLED_PLANES][COUPLED_PLANES];
} Factors;

// Holds exp(-2 pi i n / MAX_PERIOD) for each n.
typedef struct {
    struct Complex at[MAX_PERIOD];
} Waves;

// Reads the section's models, one for each level.
bool txc_read_models(Session *session, Bytes section, int plane_count, Models *models);

// Reads the section of a picture, which has one model for each of these numbers of planes.
bool txc_read_model_list(Session *session, Bytes section, int count, const int *plane_counts,
                         Model *models);

void txc_fill_waves(Waves *waves);

// Factors the spectrum at one frequency, which is in cycles per MAX_PERIOD pixels.
void txc_factor_spectrum(const Model *model, const Waves *waves, int down, int across,
                         Factors *factors);

#endif
