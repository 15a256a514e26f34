// Holds what lives for one call of the decoder: its memory, its first error and its threads.
#ifndef TXC_CORE_SESSION_H
#define TXC_CORE_SESSION_H

#include "../txc.h"
#include "core_checked.h"
#include "kernels.h"

#include <stdbool.h>

typedef struct Allocation Allocation;

typedef struct {
    txc_host host;
    const Kernels *kernels;
    Allocation *allocations;
    size_t bytes_held;
    txc_status status;
    const char *cause; // For TXC_CORRUPT, the field that is out of range.
} Session;

// Returns a new session. What `host` lacks, or all of it if it is NULL, comes from libc.
Session txc_begin(const txc_host *host);

// Frees all that was allocated, and returns the first error.
txc_status txc_end(Session *session);

// Records an error unless there is one already. Always returns false.
bool txc_fail(Session *session, txc_status status, const char *cause);

// Returns zeroed memory that is aligned for vectors and followed by room for kernels to overrun.
// Returns NULL after any error.
void *txc_allocate(Session *session, uint64_t count, size_t item_size);

// Returns how many workers need scratch memory for this many jobs.
size_t txc_worker_count(const Session *session, size_t jobs);

// Runs `count` jobs, on the host's threads if it has any. Returns false after an error.
bool txc_run(Session *session, txc_job *job, void *work, size_t count);

static inline bool txc_is_ok(const Session *session) {
    return session->status == TXC_OK;
}

// Copies a worker's error to the session. A worker keeps its errors in a session of its own.
static inline void txc_take_error(Session *session, const Session *workers) {
    if (!txc_is_ok(workers))
        txc_fail(session, workers->status, workers->cause);
}

#endif
