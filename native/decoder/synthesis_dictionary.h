// Defines the fixed set of small filters that a file's banks choose from.
#ifndef TXC_SYNTHESIS_DICTIONARY_H
#define TXC_SYNTHESIS_DICTIONARY_H

#include "kernels.h"

#include <stdbool.h>

// Returns the number of filters. Only a picture's shaping has the round ones.
int txc_dictionary_size(bool has_round_filters);

// Fills the taps of one filter in row order, and returns its symmetry. The taps add up to zero, and
// their squares to one.
int txc_dictionary_filter(int index, float taps[FILTER_TAPS]);

#endif
