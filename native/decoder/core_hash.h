// Provides the hashes that key the noise, so that any position can be synthesised without those
// before it.
// Spec: spec/README.md "Noise".
#ifndef TXC_CORE_HASH_H
#define TXC_CORE_HASH_H

#include <stdint.h>

// Returns a new key: one output of Steele, Lea and Flood's SplitMix64, from the state `key +
// value`.
static inline uint64_t extend_key(uint64_t key, int64_t value) {
    uint64_t word = key + (uint64_t)value + 0x9E3779B97F4A7C15u;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9u;
    word = (word ^ word >> 27) * 0x94D049BB133111EBu;
    return word ^ word >> 31;
}

// Returns a hash of a word. The multipliers are those of Chris Wellons's "lowbias32".
static inline uint32_t mix_bits(uint32_t word) {
    word = (word ^ word >> 16) * 0x7FEB352Du;
    word = (word ^ word >> 15) * 0x846CA68Bu;
    return word ^ word >> 16;
}

#endif
