// Spec: format.md "Drawing a sample".
#include "series.h"

#include "numbers.h"

#include <math.h>

// Taylor's coefficients of the cosine, from the 20th power down to the second.
static const double TERMS[] = {1 / 2432902008176640000.,
                               -1 / 6402373705728000.,
                               1 / 20922789888000.,
                               -1 / 87178291200.,
                               1 / 479001600.,
                               -1 / 3628800.,
                               1 / 40320.,
                               -1 / 720.,
                               1 / 24.,
                               -1 / 2.};
static const double ROOT_OF_TWO = 1.4142135623730951;

double txc_cosine(double angle) {
    int half_turns = (int)(fabs(angle) / PI + 0.5);
    double rest = fabs(angle) - PI * half_turns, sum = 0;
    for (unsigned n = 0; n < sizeof TERMS / sizeof *TERMS; n++)
        sum = (sum + TERMS[n]) * (rest * rest);
    return half_turns % 2 ? -1 - sum : 1 + sum;
}

double txc_sine(double angle) {
    return txc_cosine(angle - PI / 2);
}

double txc_half_octaves(int count) {
    return ldexp(count % 2 ? ROOT_OF_TWO : 1, (int)floor_divide(count, 2));
}
