/* Rust's runtime imports ProcessPrng, which Windows 10 has and Wine 8 lacks. This stands in for it in the tests. */
#include <stddef.h>

unsigned char SystemFunction036(void *buffer, unsigned long size);

__declspec(dllexport) int ProcessPrng(void *buffer, size_t size) { return SystemFunction036(buffer, (unsigned long)size); }
