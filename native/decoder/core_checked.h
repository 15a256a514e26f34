// Defines TXC_ASSERT, which checks an invariant in a build with -DTXC_CHECKED. No file may be able
// to break one.
#ifndef TXC_CORE_CHECKED_H
#define TXC_CORE_CHECKED_H

#ifdef TXC_CHECKED
#undef NDEBUG
#include <assert.h>
#define TXC_ASSERT(condition) assert(condition)
#else
#define TXC_ASSERT(condition) ((void)sizeof(condition))
#endif

#endif
