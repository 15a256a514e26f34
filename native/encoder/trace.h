// Records what the networks saw and what was coded, for scripts/train_contexts.py.
#ifndef TXC_TRACE_H
#define TXC_TRACE_H

#include "../decoder/picture_contexts.h"

typedef enum { TRACE_COEFFICIENT, TRACE_ENDING, TRACE_MEAN } TraceKind;

typedef struct {
    int32_t kind, quantiser, index, scaled_size, shared[INPUTS], local[INPUTS];
} TraceRow;

// Nothing is recorded once `count` reaches `room`, which is zero outside training.
typedef struct {
    TraceRow *rows;
    size_t room, count;
} Trace;

// Appends a row. `row` needs only its first four members. `place` is a coefficient's, along its
// diagonal.
static inline void record(Trace *trace, const Contexts *contexts, int place, TraceRow row) {
    for (int i = 0; i < INPUTS; i++) {
        row.shared[i] = contexts->shared[i];
        row.local[i] = row.kind == TRACE_COEFFICIENT ? contexts->local[i][place] : 1;
    }
    trace->rows[trace->count++] = row;
}

static inline bool is_recording(const Trace *trace) {
    return trace->count < trace->room;
}

#endif
