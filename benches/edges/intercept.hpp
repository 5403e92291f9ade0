// Sees the walking lines inside a boolean. No public call gives them, so the program defines two of
// GeomInt_WLApprox's members, which the dynamic linker prefers to the kernel's, and passes each call on.
// Include it once, and link with -rdynamic.
#pragma once

#include "line.hpp"

#include <GeomAdaptor_Surface.hxx>
#include <GeomInt_WLApprox.hxx>

#include <algorithm>
#include <dlfcn.h>
#include <vector>

namespace intercepted {

inline Settings settings;
inline std::vector<Line> lines;

/// The kernel's own definition of the function that calls this.
[[gnu::noinline]] inline void *original() {
    Dl_info caller;
    void *found = dladdr(__builtin_return_address(0), &caller) && caller.dli_sname ? dlsym(RTLD_NEXT, caller.dli_sname) : nullptr;
    if (!found) throw std::runtime_error("cannot find the kernel's GeomInt_WLApprox");
    return found;
}

inline void record(const Handle(Adaptor3d_Surface) (&surfaces)[2], const IntPatch_WLine &whole, int from, int to) {
    const Handle(IntSurf_LineOn2S) points = new IntSurf_LineOn2S;
    for (int i = from; i <= to; ++i) points->Add(whole.Point(i));
    // The kernel tries a line again with other settings if it dislikes the result.
    const auto is_same = [&](const Line &line) {
        return line.points->NbPnts() == points->NbPoints() && line.points->Point(2).Value().IsEqual(points->Value(2).Value(), 0);
    };
    if (to <= from || std::any_of(lines.begin(), lines.end(), is_same)) return;
    Line line{{}, {}, settings, new IntPatch_WLine(points, false)};
    for (int side = 0; side < 2; ++side) {
        const auto &surface = dynamic_cast<const GeomAdaptor_Surface &>(*surfaces[side]);
        double *bounds = line.bounds[side];
        line.surfaces[side] = surface.Surface();
        bounds[0] = surface.FirstUParameter(), bounds[1] = surface.LastUParameter();
        bounds[2] = surface.FirstVParameter(), bounds[3] = surface.LastVParameter();
    }
    lines.push_back(line);
}

} // namespace intercepted

void GeomInt_WLApprox::SetParameters(double tolerance, double uv_tolerance, int least_degree, int most_degree, int iterations,
                                     int most_points, bool tangency, Approx_ParametrizationType parametrisation) {
    using Original = void (*)(void *, double, double, int, int, int, int, bool, Approx_ParametrizationType);
    intercepted::settings = {least_degree, most_degree, iterations, most_points, tangency, parametrisation, false};
    reinterpret_cast<Original>(intercepted::original())(this, tolerance, uv_tolerance, least_degree, most_degree, iterations,
                                                        most_points, tangency, parametrisation);
}

void GeomInt_WLApprox::Perform(const Handle(Adaptor3d_Surface) &first, const Handle(Adaptor3d_Surface) &second,
                               const Handle(IntPatch_WLine) &line, bool fits_xyz, bool fits_first, bool fits_second, int from, int to) {
    using Original = void (*)(void *, const void *, const void *, const void *, bool, bool, bool, int, int);
    intercepted::settings.fits_xyz = fits_xyz;
    intercepted::record({first, second}, *line, from, to);
    reinterpret_cast<Original>(intercepted::original())(this, &first, &second, &line, fits_xyz, fits_first, fits_second, from, to);
}
