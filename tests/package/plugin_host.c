/* Loads the library as a plug-in, fits on several threads, fails once, and unloads it, over and over. It must really
 * unload, and leave nothing behind. */
#define _GNU_SOURCE
#include <stdio.h>
#include <tracefit.h>

#ifdef _WIN32
#include <windows.h>
#define LOAD(path) LoadLibraryA(path)
#define SYMBOL(library, name) GetProcAddress(library, name)
#define UNLOADS(library, path) (FreeLibrary(library) && !GetModuleHandleA(path))

static unsigned long first_free_slot(void) {
    const DWORD slot = TlsAlloc();
    TlsFree(slot);
    return slot;
}
#else
#include <dlfcn.h>
#include <pthread.h>
#define LOAD(path) dlopen(path, RTLD_NOW)
#define SYMBOL(library, name) __extension__(void (*)(void)) dlsym(library, name)
#define UNLOADS(library, path) (!dlclose(library) && !dlopen(path, RTLD_NOW | RTLD_NOLOAD))

static unsigned long first_free_slot(void) {
    pthread_key_t slot;
    pthread_key_create(&slot, NULL);
    pthread_key_delete(slot);
    return slot;
}
#endif

#define CALL(name) ((__typeof__(&name))(void (*)(void))SYMBOL(library, #name))

/* One leaked thread-local slot shows at once; the rounds let slower leaks add up. */
enum { ROUNDS = 50 };

static int32_t progress(void *context, size_t done, size_t total) { return (void)context, done > total; }

static int works(void *library) {
    const double line[] = {0, 0, 1, 1}, *traces[] = {line, line, line};
    const size_t counts[] = {2, 2, 2};
    double point[2];
    tracefit_fitter *fitter;
    tracefit_curve_list *list;
    if (CALL(tracefit_fitter_new)(2, 1e-3, &fitter) || CALL(tracefit_fitter_set_progress)(fitter, progress, NULL) ||
        CALL(tracefit_fitter_fit_batch)(fitter, traces, 16, NULL, 0, counts, 3, 3, &list))
        return 0;
    const tracefit_status status = CALL(tracefit_curve_evaluate)(CALL(tracefit_curve_list_curve)(list, 2), -1, 0, point);
    CALL(tracefit_curve_list_free)(list);
    CALL(tracefit_fitter_free)(fitter);
    return status == TRACEFIT_ERROR_OUT_OF_RANGE;
}

int main(int argc, char **argv) {
    const unsigned long slot = first_free_slot();
    for (int round = 0; round < ROUNDS; ++round) {
        void *library = argc > 1 ? LOAD(argv[1]) : NULL;
        if (!library || !works(library)) return puts("the plug-in failed"), 1;
        if (!UNLOADS(library, argv[1])) return puts("the plug-in stayed loaded"), 1;
        if (first_free_slot() != slot) return puts("the plug-in kept a thread-local slot"), 1;
    }
    printf("loaded and unloaded %d times\n", ROUNDS);
}
