// The fixed set of small oriented filters that a file's banks choose from.
#ifndef TXC_SYNTHESIS_DICTIONARY_H
#define TXC_SYNTHESIS_DICTIONARY_H

#include "kernels.h"

#include <stdbool.h>

int txc_dictionary_size(bool has_round_filters);

// The taps in row order. They add up to zero, and their squares to one.
// Returns the filter's symmetry.
int txc_dictionary_filter(int index, float taps[FILTER_TAPS]);

#endif
