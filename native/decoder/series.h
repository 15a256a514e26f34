// Sines, cosines and powers. Those of libc would be a tenth of the WebAssembly.
#ifndef TXC_SERIES_H
#define TXC_SERIES_H

// For angles of a few thousand radians at most.
double txc_cosine(double angle);
double txc_sine(double angle);

// 2 to the power of count / 2.
double txc_half_octaves(int count);

#endif
