// SISL's and Open CASCADE's fitters behind C calls. Each returns the number of control points, or 0
// where the peer fails or needs more than `room`.
#include <GeomAPI_PointsToBSpline.hxx>
#include <Geom_BSplineCurve.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <algorithm>
#include <sisl.h>
#include <vector>

// Replaces SISL's error printer, the one object of libsisl.a that a shared library cannot link.
extern "C" void s6err(const char *, int, int) {}

extern "C" size_t sisl_fit(double *points, double *tangents, size_t count, size_t dimension, double tolerance,
                           size_t room, double *knots, double *control) {
    std::vector<double> limits(dimension, tolerance), reached(dimension);
    const int n = static_cast<int>(count), d = static_cast<int>(dimension);
    SISLCurve *curve = nullptr;
    int status = 0;
    if (tangents)
        s1962(points, tangents, n, d, 1, nullptr, limits.data(), 2, 2, 1, 20, &curve, reached.data(), &status);
    else
        s1961(points, n, d, 1, nullptr, limits.data(), 1, 1, 1, 0.3, 20, 4, &curve, reached.data(), &status);
    if (!curve) return 0;
    const size_t found = status >= 0 && static_cast<size_t>(curve->in) <= room ? curve->in : 0;
    std::copy_n(curve->et, found ? found + 4 : 0, knots);
    std::copy_n(curve->ecoef, found * dimension, control);
    freeCurve(curve);
    return found;
}

extern "C" size_t occt_fit(double *points, double *, size_t count, size_t dimension, double tolerance, size_t room,
                           double *knots, double *control) try {
    TColgp_Array1OfPnt input(1, static_cast<int>(count));
    for (gp_Pnt &point : input) {
        point.SetCoord(points[0], points[1], dimension > 2 ? points[2] : 0);
        points += dimension;
    }
    GeomAPI_PointsToBSpline fit(input, 3, 3, GeomAbs_C2, tolerance);
    if (!fit.IsDone() || fit.Curve()->Degree() != 3) return 0;
    const size_t found = fit.Curve()->NbPoles();
    if (found > room) return 0;
    const TColStd_Array1OfReal &sequence = fit.Curve()->KnotSequence();
    std::copy(sequence.begin(), sequence.end(), knots);
    for (const gp_Pnt &pole : fit.Curve()->Poles()) control = std::copy_n(pole.XYZ().GetData(), dimension, control);
    return found;
} catch (...) {
    return 0;
}
