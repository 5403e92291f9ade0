/* Loads the library as a plug-in, fits on several threads, and checks that it really unloads. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <tracefit.h>

#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

int main(int argc, char **argv) {
    const double line[] = {0, 0, 1, 1}, *traces[] = {line, line, line};
    const size_t counts[] = {2, 2, 2};
    for (int round = 0; round < 3; ++round) {
        void *library = argc > 1 ? dlopen(argv[1], RTLD_NOW) : NULL;
        tracefit_fitter *fitter;
        tracefit_curve_list *list;
        if (!library || CALL(tracefit_fitter_new)(2, 1e-3, &fitter) ||
            CALL(tracefit_fitter_fit_batch)(fitter, traces, 16, NULL, 0, counts, 3, 3, &list) ||
            CALL(tracefit_curve_list_status)(list, 2))
            return puts("the plug-in failed"), 1;
        CALL(tracefit_curve_list_free)(list);
        CALL(tracefit_fitter_free)(fitter);
        if (dlclose(library) || dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD)) return puts("the plug-in stayed loaded"), 1;
    }
    puts("loaded and unloaded three times");
}
