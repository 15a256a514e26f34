// Marks what the Python package calls besides txc.h. None of it is a public interface.
#ifndef TXC_EXPORT_H
#define TXC_EXPORT_H

#if defined(TXC_SHARED) && defined(_WIN32)
#define TXC_PRIVATE __declspec(dllexport)
#elif defined(TXC_SHARED)
#define TXC_PRIVATE __attribute__((visibility("default")))
#else
#define TXC_PRIVATE
#endif

#endif
