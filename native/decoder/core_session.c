// Allocates through the host, frees everything at the end of a call, and runs jobs on the host's
// threads.
#include "core_session.h"

#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = 64, // Bytes: a cache line, which suits every vector.
    // Spare room after each allocation, for kernels that run past its end.
    OVERRUN_BYTES = 2 * OVERRUN * sizeof(float),
};

struct Allocation {
    Allocation *next;
};

static void *allocate_from_libc(void *context, size_t size) {
    (void)context;
    return malloc(size);
}

static void release_to_libc(void *context, void *memory) {
    (void)context;
    free(memory);
}

Session txc_begin(const txc_host *host) {
    Session session = {.kernels = txc_best_kernels()};
    if (host)
        session.host = *host;
    if (!session.host.allocate || !session.host.release) {
        session.host.allocate = allocate_from_libc;
        session.host.release = release_to_libc;
    }
    if (!session.host.memory_limit)
        session.host.memory_limit = SIZE_MAX;
    return session;
}

txc_status txc_end(Session *session) {
    while (session->allocations) {
        Allocation *last = session->allocations;
        session->allocations = last->next;
        session->host.release(session->host.context, last);
    }
    return session->status;
}

bool txc_fail(Session *session, txc_status status, const char *cause) {
    if (txc_is_ok(session)) {
        session->status = status;
        session->cause = cause;
    }
    return false;
}

void *txc_allocate(Session *session, uint64_t count, size_t item_size) {
    size_t extra = sizeof(Allocation) + ALIGNMENT + OVERRUN_BYTES;
    size_t room = session->host.memory_limit - session->bytes_held;
    if (room < extra || count > (room - extra) / item_size)
        txc_fail(session, TXC_OVER_LIMIT, "memory");
    if (!txc_is_ok(session))
        return NULL;
    size_t size = (size_t)count * item_size + extra;
    Allocation *allocation = session->host.allocate(session->host.context, size);
    if (!allocation) {
        txc_fail(session, TXC_NO_MEMORY, "memory");
        return NULL;
    }
    memset(allocation, 0, size);
    allocation->next = session->allocations;
    session->allocations = allocation;
    session->bytes_held += size;
    char *start = (char *)(allocation + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

size_t txc_worker_count(const Session *session, size_t jobs) {
    return session->host.run && session->host.workers > 1 && jobs > 1 ? session->host.workers : 1;
}

bool txc_run(Session *session, txc_job *job, void *work, size_t count) {
    if (!txc_is_ok(session))
        return false;
    if (session->host.run && count > 1)
        return !session->host.run(session->host.context, job, work, count) ||
               txc_fail(session, TXC_CANCELLED, "");
    for (size_t index = 0; index < count; index++)
        job(work, index, 0);
    return true;
}
