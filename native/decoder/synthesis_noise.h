// Synthesises one level's band of Gaussian noise, by cross-fading independent realisations of its
// periodic process.
#ifndef TXC_SYNTHESIS_NOISE_H
#define TXC_SYNTHESIS_NOISE_H

#include "synthesis_model.h"

// Holds the spectrum's factors on the model's torus, ready for synthesis.
typedef struct {
    int plane_count, period[AXES];
    uint64_t key;
    int coupled_count; // How many of the first planes follow each other.
    float *amplitudes[MAX_PLANES];
    ComplexRows weights[COUPLED_PLANES][COUPLED_PLANES];
    ComplexRows twiddles[AXES];
    uint8_t reversed[AXES][MAX_PERIOD];
} Band;

// Holds one worker's memory, for rectangles of up to the size that it was allocated for.
typedef struct {
    Planes sums, spectra, fields[2], windows;
} BandScratch;

// Factors the model's spectrum at each frequency. Every level but the coarsest leaves out the low
// frequencies, which the coarser ones bring.
bool txc_prepare_band(Session *session, const Model *model, bool is_coarsest, uint64_t key,
                      Band *band);

bool txc_allocate_band_scratch(Session *session, int plane_count, const int size[AXES],
                               BandScratch *scratch);

// Returns the noise over `rect`, which lies in `scratch`. It repeats every torus[axis] pixels,
// unless that is zero.
Planes txc_synthesise_band(const Kernels *kernels, const Band *band, const int torus[AXES],
                           Rect rect, const BandScratch *scratch);

#endif
