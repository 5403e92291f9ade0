/* Prints a hash of every bit of each result of the tour. .ci/cross compares the lines between platforms. */
#include "../c/tour.h"

static int succeeded(tracefit_status status, const char *call, const char *file, int line) {
    return check_status(status, TRACEFIT_OK, call, file, line), 1;
}

/* FNV-1a. */
static const uint64_t EMPTY = 0xcbf29ce484222325, PRIME = 0x100000001b3;
static uint64_t hash;

static void see(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; ++i) hash = (hash ^ ((const unsigned char *)bytes)[i]) * PRIME;
}

static void print(stop at, int samples, double tolerance) {
    fit_kind kind = {at.method, at.choices, samples, tolerance};
    tracefit_fitter *fitter = fitter_for(&kind);
    hash = EMPTY;
    at.visit(fitter, &kind);
    CHECK(hash != EMPTY);
    printf("%s, method %u, choices %#x, %d samples: %08x%08x\n", at.name, (unsigned)at.method, at.choices, samples,
           (unsigned)(hash >> 32), (unsigned)hash);
    tracefit_fitter_free(fitter);
}

int main(void) {
    /* Odd, so that stepping by it through the sets of choices never repeats one; and it changes many at a time. */
    enum { STRIDE = 0x9e3, SETS = 96 };
    for (size_t i = 0; i < COUNT(STOPS); ++i) print(STOPS[i], 56, 1e-2), print(STOPS[i], 168, 1e-3);
    for (unsigned i = 0; i < SETS; ++i) {
        stop at = {"trace", visit_trace, TRACEFIT_METHOD_DEFAULT, i * STRIDE & EVERY_CHOICE};
        if (at.choices & POLYLINE) at.choices &= ~(unsigned)REFINER;
        /* An emulator is a hundred times slower, so compact effort gets a small curve. */
        print(at, 56, at.choices & (POLYLINE | COMPACT) ? 1e-2 : 1e-4);
    }
}
