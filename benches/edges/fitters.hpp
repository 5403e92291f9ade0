// The ways to make an edge of a walking line, besides tracefit::occt::approximate itself.
#pragma once

#include "line.hpp"

#include <tracefit_occt.hpp>

#include <AppParCurves_MultiBSpCurve.hxx>
#include <GeomInt_WLApprox.hxx>

using tracefit::occt::Edge;

/// tracefit on the samples alone. `deviations` receives what it reports for each p-curve.
inline Edge fit_without_refiner(const Line &line, double tolerance, int degree, double (&deviations)[2]) {
    namespace occt = tracefit::occt;
    occt::detail::Intersection intersection(line.surfaces[0], line.surfaces[1], tolerance);
    occt::detail::Trace trace(*line.points, intersection, tolerance);
    trace.fitter.set_degree(uint32_t(degree));
    const tracefit::Curve curve = trace.fit();
    for (size_t side = 0; side < 2; ++side) deviations[side] = curve.report().channel_deviation(side);
    return {occt::to_curve(curve), {occt::to_pcurve(curve.channel(0)), occt::to_pcurve(curve.channel(1))}, tolerance};
}

/// The kernel's approximator, with the settings that its boolean gave it.
inline Edge fit_by_kernel(const Line &line, double tolerance) {
    Handle(Adaptor3d_Surface) surfaces[2];
    for (int side = 0; side < 2; ++side) {
        const double *bounds = line.bounds[side];
        surfaces[side] = new GeomAdaptor_Surface(line.surfaces[side], bounds[0], bounds[1], bounds[2], bounds[3]);
    }
    const Settings &s = line.settings;
    GeomInt_WLApprox approximator;
    approximator.SetParameters(tolerance, tolerance, s.least_degree, s.most_degree, s.iterations, s.most_points, s.tangency,
                               Approx_ParametrizationType(s.parametrisation));
    approximator.Perform(surfaces[0], surfaces[1], line.points, s.fits_xyz, true, true, 1, line.points->NbPnts());
    if (!approximator.IsDone()) throw std::runtime_error("not done");

    const AppParCurves_MultiBSpCurve &result = approximator.Value(1);
    TColgp_Array1OfPnt poles(1, result.NbPoles());
    TColgp_Array1OfPnt2d uv(1, result.NbPoles());
    Edge edge = {{}, {}, tolerance};
    if (s.fits_xyz) result.Curve(1, poles);
    for (int side = 0; side < 2; ++side) {
        result.Curve(1 + s.fits_xyz + side, uv);
        edge.pcurves[side] = new Geom2d_BSplineCurve(uv, result.Knots(), result.Multiplicities(), result.Degree());
        // On a plane the kernel fits only the p-curves, and the curve is the image of the plane's.
        if (!s.fits_xyz && surfaces[side]->GetType() == GeomAbs_Plane)
            for (int i = 1; i <= poles.Size(); ++i) poles(i) = surfaces[side]->Value(uv(i).X(), uv(i).Y());
    }
    edge.curve = new Geom_BSplineCurve(poles, result.Knots(), result.Multiplicities(), result.Degree());
    return edge;
}
