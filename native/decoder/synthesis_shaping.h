// Declares shaping: the steps that give each level's Gaussian noise edges, specks and colours.
#ifndef TXC_SYNTHESIS_SHAPING_H
#define TXC_SYNTHESIS_SHAPING_H

#include "synthesis_model.h"

enum {
    LINK_SIDE = 3, // Pixels each way, in the filter of a link.
    LINK_TAPS = LINK_SIDE * LINK_SIDE,
};

// A bank reads FILTER_SIDE / 2 pixels away, and spreads its results as far again.
enum {
    BANK_MARGIN = FILTER_SIDE - 1,
    LINK_MARGIN = LINK_SIDE / 2,
};
enum { MAX_STEP_MARGIN = BANK_MARGIN + LINK_MARGIN };

// Holds one step of shaping. With a bank, this changes plane `target`. Otherwise that plane gains
// `tone` of plane `source`.
typedef struct {
    int target, source;
    bool is_wide; // The bank's taps lie two pixels apart, so it works an octave lower.
    FilterBank *bank;
    Curve tone;
} Step;

// Passes one plane's changes on to another. When a bank changes plane `source`, plane `target`
// gains that change through these taps.
typedef struct {
    int source, target;
    float taps[LINK_TAPS];
} Link;

// Holds one level's shaping. All zeros leave the noise as it is.
typedef struct {
    float scales[MAX_PLANES];
    bool has_gains, follows_activity, has_wide_banks;
    float calm_gain, activity_gain;
    Gain gains[MAX_PLANES];
    int link_count, step_count;
    Link *links;
    Step *steps;
} Shaping;

typedef struct {
    Planes change, smooth, taps, gain_inputs;
} ShapingScratch;

// Reads the shaping of each level. `is_of_picture` is for the picture shaping section, whose last
// level is the coded one.
bool txc_read_shapings(Session *session, Bytes section, int plane_count, int level_count,
                       bool is_of_picture, Shaping *shapings);

// Returns how far a pixel's value depends on its neighbours before the steps.
int txc_shaping_margin(const Shaping *shaping);

bool txc_allocate_shaping_scratch(Session *session, const int size[AXES], bool for_wide_banks,
                                  ShapingScratch *scratch);

// Adds `band` to `planes`, at a strength that follows what `planes` hold.
void txc_add_band(const Kernels *kernels, const Shaping *shaping, const Planes *band,
                  const int size[AXES], const ShapingScratch *scratch, const Planes *planes);

// Runs the steps in place. Returns the part of `planes` that is valid: all but the margin.
// Along an axis that wraps, `size` is one period and loses no margin, but `planes` and `scratch`
// must have room for MAX_STEP_MARGIN more pixels at each end.
Planes txc_shape(const Kernels *kernels, const Shaping *shaping, const int size[AXES],
                 const bool wraps[AXES], const ShapingScratch *scratch, Planes planes);

#endif
