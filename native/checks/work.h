// Finds slow inputs without a clock, by counting the decoder's loads from memory. They are counted
// where the decoder is built with -fsanitize-coverage=trace-loads.
#ifndef TXC_WORK_H
#define TXC_WORK_H

#include "../txc.h"

// The loads since the last call.
double take_work(void);

// These abort if `work` is more than docs/native.md allows. `usual` is the work of one pixel of a
// square window on the same parameters.
void check_sample_work(double work, const txc_request *request, double usual);
void check_picture_work(double work, const txc_request *request, const txc_map *map);

#endif
