// Between tracefit and Open CASCADE: a walking line in, B-splines and an edge out.
#pragma once

#include <tracefit.hpp>

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_Surface.hxx>
#include <IntPatch_WLine.hxx>
#include <TopoDS_Edge.hxx>

#include <algorithm>
#include <array>
#include <cmath>

using Surfaces = std::array<Handle(Geom_Surface), 2>;

/// Fits a walking line and its (u, v) on both surfaces, for an edge of the given tolerance.
inline tracefit::Curve fit_walking_line(const IntPatch_WLine &line, const Surfaces &surfaces, double tolerance,
                                        uint32_t continuity = 1) {
    struct Sample { double values[7], tangent[3]; };
    std::vector<Sample> samples(line.NbPnts());
    double stretch[2] = {0, 0}; // The most that each surface magnifies a step in (u, v).
    for (size_t i = 0; i < samples.size(); ++i) {
        double *values = samples[i].values;
        line.Point(i + 1).Value().Coord(values[0], values[1], values[2]);
        line.Point(i + 1).Parameters(values[3], values[4], values[5], values[6]);
        gp_Vec normals[2];
        for (int side = 0; side < 2; ++side) {
            gp_Pnt point;
            gp_Vec du, dv;
            surfaces[side]->D1(values[3 + 2 * side], values[4 + 2 * side], point, du, dv);
            normals[side] = du ^ dv;
            const double squared = std::max(du.SquareMagnitude(), dv.SquareMagnitude()) + std::abs(du * dv);
            stretch[side] = std::max(stretch[side], std::sqrt(squared));
        }
        // Its length and sign do not matter, and it may vanish where the surfaces touch.
        (normals[0] ^ normals[1]).Coord(samples[i].tangent[0], samples[i].tangent[1], samples[i].tangent[2]);
    }

    // The curve and a p-curve's image may err in opposite directions, so each gets half.
    tracefit::Fitter fitter(3, tolerance / 2);
    for (size_t side = 0; side < 2; ++side) {
        fitter.add_channel(2, tolerance / 2 / stretch[side]);
        if (surfaces[side]->IsUPeriodic()) fitter.set_channel_period(side, 0, surfaces[side]->UPeriod());
        if (surfaces[side]->IsVPeriodic()) fitter.set_channel_period(side, 1, surfaces[side]->VPeriod());
    }
    fitter.set_continuity(continuity);
    fitter.set_closed(line.Point(1).Value().IsEqual(line.Point(line.NbPnts()).Value(), tolerance));
    return fitter.push_many(samples[0].values, sizeof(Sample), samples[0].tangent, sizeof(Sample), samples.size()).finish();
}

template <class Spline, class Point>
opencascade::handle<Spline> to_spline(const tracefit::Curve &curve, const double *values, size_t count,
                                      const tracefit::DistinctKnots &distinct, bool periodic) {
    NCollection_Array1<Point> poles(1, count);
    for (Point &pole : poles)
        for (int axis = 1; axis <= int(curve.dimension()); ++axis) pole.SetCoord(axis, *values++);
    const TColStd_Array1OfReal knots(distinct.knots[0], 1, distinct.knots.size());
    const TColStd_Array1OfInteger multiplicities(distinct.multiplicities[0], 1, distinct.knots.size());
    return new Spline(poles, knots, multiplicities, curve.degree(), periodic);
}

inline Handle(Geom_BSplineCurve) to_curve(const tracefit::Curve &curve) {
    return to_spline<Geom_BSplineCurve, gp_Pnt>(curve, curve.control_points().data(), curve.control_point_count(),
                                                curve.distinct_knots(), false);
}

inline Handle(Geom2d_BSplineCurve) to_pcurve(const tracefit::Curve &channel) {
    return to_spline<Geom2d_BSplineCurve, gp_Pnt2d>(channel, channel.control_points().data(),
                                                    channel.control_point_count(), channel.distinct_knots(), false);
}

/// A loop as a periodic curve: no repeated poles, and the seam's multiplicity at both ends.
inline Handle(Geom_BSplineCurve) to_periodic_curve(const tracefit::Curve &loop) {
    const tracefit::PeriodicCurve periodic = loop.to_periodic();
    tracefit::DistinctKnots distinct = loop.distinct_knots();
    distinct.multiplicities.front() = distinct.multiplicities.back() = loop.degree() - loop.seam();
    return to_spline<Geom_BSplineCurve, gp_Pnt>(loop, periodic.control_points().data(),
                                                periodic.control_point_count() - periodic.repeated_count(), distinct, true);
}

/// An edge with its p-curve on each surface. It is same-parameter as it stands.
inline TopoDS_Edge to_edge(const tracefit::Curve &curve, const Surfaces &surfaces, double tolerance) {
    const TopoDS_Edge edge = BRepBuilderAPI_MakeEdge(curve.seam() >= 1 ? to_periodic_curve(curve) : to_curve(curve));
    for (size_t side = 0; side < 2; ++side)
        BRep_Builder().UpdateEdge(edge, to_pcurve(curve.channel(side)), surfaces[side], TopLoc_Location(), tolerance);
    BRepLib::UpdateTolerances(edge); // The vertices' must be no smaller.
    return edge;
}
