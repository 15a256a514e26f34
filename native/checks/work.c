// Counts the loads of a decoder that is built with -fsanitize-coverage=trace-loads.
#include "work.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// A request may cost as much as one that is a margin larger each way.
enum {
    SAMPLE_MARGIN = 96,
    PICTURE_MARGIN = 256,
    TILE_SIDE = 512,
    LOADS_PER_PICTURE_PIXEL = 10000,
    STEPS_PER_OCTAVE = 4,
    STEPS_SEEN = 16 * STEPS_PER_OCTAVE,
};

static uint64_t loads;

// libFuzzer keeps an input that reaches a new counter, and so climbs toward the slow ones.
__attribute__((section("__libfuzzer_extra_counters"), used)) static uint8_t nearness[2][STEPS_SEEN];

void __sanitizer_cov_load1(void *address) {
    loads += address != NULL;
}
void __sanitizer_cov_load2(void *) __attribute__((alias("__sanitizer_cov_load1")));
void __sanitizer_cov_load4(void *) __attribute__((alias("__sanitizer_cov_load1")));
void __sanitizer_cov_load8(void *) __attribute__((alias("__sanitizer_cov_load1")));
void __sanitizer_cov_load16(void *) __attribute__((alias("__sanitizer_cov_load1")));

double take_work(void) {
    double work = (double)loads;
    loads = 0;
    return work;
}

static void check(double work, double allowed, const txc_request *request, bool is_picture) {
    if (work > allowed) {
        fprintf(stderr, "%ux%u took %.2f times the work allowed\n", request->width, request->height,
                work / allowed);
        abort();
    }
    double steps_below = STEPS_PER_OCTAVE * log2((allowed + 1) / (work + 1));
    if (steps_below < STEPS_SEEN)
        nearness[is_picture][(int)steps_below] = 1;
}

void check_sample_work(double work, const txc_request *request, double usual) {
    check(work, usual * (request->width + SAMPLE_MARGIN) * (request->height + SAMPLE_MARGIN),
          request, false);
}

// A window costs the tiles that it, with its margin, can touch.
static double touched(uint32_t asked, uint32_t side) {
    return PICTURE_MARGIN + fmin(TILE_SIDE * (2 + (asked + PICTURE_MARGIN) / TILE_SIDE), side);
}

void check_picture_work(double work, const txc_request *request, const txc_map *map) {
    double area = touched(request->width, map->width) * touched(request->height, map->height);
    check(work, LOADS_PER_PICTURE_PIXEL * area, request, true);
}
