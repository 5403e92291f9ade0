// tracefit for Open CASCADE: a walking line in, an edge's curve and p-curves out. Header-only C++11;
// the library itself never links Open CASCADE. SPDX-License-Identifier: MIT OR Apache-2.0
//
//     const auto edge = tracefit::occt::approximate(*line, first, second, 1e-7);
//     const TopoDS_Edge shape = tracefit::occt::make_edge(edge, first, second);
//
// A failure throws tracefit::Error. Link TKernel, TKMath, TKG2d, TKG3d and TKGeomAlgo; for make_edge,
// TKBRep and TKTopAlgo too.

#ifndef TRACEFIT_OCCT_HPP
#define TRACEFIT_OCCT_HPP

#include "tracefit.hpp"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <ElSLib.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_Surface.hxx>
#include <IntPatch_WLine.hxx>
#include <TopoDS_Edge.hxx>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

namespace tracefit {
namespace occt {

struct Edge {
    Handle(Geom_BSplineCurve) curve;
    /// On the curve's parameter. Their knots may be their own.
    Handle(Geom2d_BSplineCurve) pcurves[2];
    /// The most that the curve and a p-curve's image are apart at one parameter: the tolerance that was
    /// asked for, or more where the surfaces do not allow it.
    double tolerance;
};

namespace detail {

/// A point of the intersection, laid out for a fitter with two surface channels.
struct Sample {
    double point[3], uv[2][2], derivatives[2][2][3];
};

inline void store(const gp_XYZ &vector, double *out) { vector.Coord(out[0], out[1], out[2]); }

/// Two surfaces, and Newton's method for the curve that they have in common.
class Intersection {
public:
    Intersection(const Handle(Geom_Surface) &first, const Handle(Geom_Surface) &second, double tolerance)
        : surfaces{GeomAdaptor_Surface(first), GeomAdaptor_Surface(second)}, tolerance_(tolerance) {}

    /// Fills a sample's derivatives, and its tangent unless the surfaces touch there.
    void complete(Sample &sample, double *tangent) {
        for (int side = 0; side < 2; ++side) evaluate(sample, side);
        const gp_XYZ across = normals_[0] ^ normals_[1];
        if (across.Modulus() > LEAST_TANGENT_SINE) store(across, tangent);
    }

    /// Moves a sample onto both surfaces within the plane across `tangent`; false if it cannot.
    bool refine(Sample &sample, double *tangent) {
        const gp_XYZ direction(tangent[0], tangent[1], tangent[2]), guess(sample.point[0], sample.point[1], sample.point[2]);
        const double rounding = ROUNDINGS * std::numeric_limits<double>::epsilon() * guess.Modulus();
        const double goal = std::max(GOAL * tolerance_, rounding);
        gp_XYZ point = guess;
        for (double round = 0, last_step = INFINITY; round < NEWTON_STEPS; ++round) {
            double residual = 0;
            for (int side = 0; side < 2; ++side) {
                evaluate(sample, side);
                residual = std::max(residual, (images_[side] - point).Modulus());
            }
            const double heights[2] = {normals_[0].Dot(images_[0] - point), normals_[1].Dot(images_[1] - point)};
            // Where the two tangent planes and the guess's plane meet.
            const gp_XYZ across = normals_[0] ^ normals_[1];
            gp_XYZ step = across * direction.Dot(guess - point);
            step += (normals_[1] ^ direction) * heights[0] + (direction ^ normals_[0]) * heights[1];
            const double determinant = across.Dot(direction);
            step = std::abs(determinant) > LEAST_SINE * direction.Modulus() ? step / determinant : gp_XYZ();
            // Where the surfaces nearly touch, rounding keeps the step from shrinking.
            const bool is_rounding = std::abs(heights[0]) + std::abs(heights[1]) <= rounding / 4 || step.Modulus() >= last_step;
            if (residual <= goal && (step.Modulus() <= goal || is_rounding)) {
                store(point, sample.point);
                if (across.Modulus() > LEAST_TANGENT_SINE) store(across, tangent);
                return true;
            }
            point += step, last_step = step.Modulus();
            for (int side = 0; side < 2; ++side)
                if (!invert(sample.uv[side], side, point)) slide(sample.uv[side], side, point);
        }
        return false;
    }

    const GeomAdaptor_Surface surfaces[2];

private:
    /// Newton's method gains only a bit a step where the surfaces touch.
    static constexpr int NEWTON_STEPS = 30;
    /// The share of the tolerance, or else the roundings of the point, within which it is on both surfaces.
    static constexpr double GOAL = 1e-4, ROUNDINGS = 32;
    /// The sine between the surfaces below which rounding hides where they cross: about the root of epsilon.
    static constexpr double LEAST_SINE = 1e-8;
    /// The sine below which that doubt about the point spoils its tangent.
    static constexpr double LEAST_TANGENT_SINE = 1e-6;

    void evaluate(Sample &sample, int side) {
        gp_Pnt image;
        gp_Vec by_u, by_v;
        surfaces[side].D1(sample.uv[side][0], sample.uv[side][1], image, by_u, by_v);
        images_[side] = image.XYZ(), axes_[side][0] = by_u.XYZ(), axes_[side][1] = by_v.XYZ();
        for (int axis = 0; axis < 2; ++axis) store(axes_[side][axis], sample.derivatives[side][axis]);
        normals_[side] = by_u.XYZ() ^ by_v.XYZ();
        areas_[side] = normals_[side].Modulus();
        if (areas_[side] > 0) normals_[side] /= areas_[side];
    }

    /// Moves (u, v) to the foot of `point` on the tangent plane.
    void slide(double *uv, int side, const gp_XYZ &point) const {
        if (!(areas_[side] > 0)) return;
        const gp_XYZ turned = (normals_[side] ^ (point - images_[side])) / areas_[side];
        uv[0] += turned.Dot(axes_[side][1]), uv[1] -= turned.Dot(axes_[side][0]);
    }

    /// Beside a pole or an apex Newton's method loses its way, but a closed form does not. False if there is none.
    bool invert(double *uv, int side, const gp_XYZ &point) const {
        const GeomAdaptor_Surface &surface = surfaces[side];
        double u = uv[0];
        if (surface.GetType() == GeomAbs_Sphere) ElSLib::Parameters(surface.Sphere(), point, u, uv[1]);
        else if (surface.GetType() == GeomAbs_Cone) ElSLib::Parameters(surface.Cone(), point, u, uv[1]);
        else return false;
        uv[0] += std::remainder(u - uv[0], surface.UPeriod());
        return true;
    }

    const double tolerance_;
    gp_XYZ images_[2], axes_[2][2], normals_[2];
    double areas_[2];
};

template <class Spline, class Point> opencascade::handle<Spline> to_spline(const Curve &curve) {
    const DistinctKnots distinct = curve.distinct_knots();
    const double *value = curve.control_points().data();
    const int dimension = int(curve.dimension()), knots = int(distinct.knots.size());
    NCollection_Array1<Point> poles(1, int(curve.control_point_count()));
    for (Point &pole : poles)
        for (int axis = 1; axis <= dimension; ++axis) pole.SetCoord(axis, *value++);
    return new Spline(poles, TColStd_Array1OfReal(distinct.knots[0], 1, knots),
                      TColStd_Array1OfInteger(distinct.multiplicities[0], 1, knots), int(curve.degree()));
}

/// A fitted curve and its two p-curves. The kernel's own copies are not evaluated: it takes time in proportion to their knots.
struct Fit {
    Curve curve, pcurves[2];

    /// A point, or (u, v, 0).
    static gp_Pnt at(const Curve &part, double t) {
        double values[3] = {0, 0, 0};
        tracefit::detail::check(part.get(), tracefit_curve_evaluate(part.get(), t, 0, values));
        return gp_Pnt(values[0], values[1], values[2]);
    }
};

/// The most that the curve and a p-curve's image are apart in one span.
inline double measure_span(const Fit &fit, const Intersection &intersection, double from, double to) {
    const int steps = 48;
    const double between = 1.02; // How far the distance may rise between two steps.
    double most = 0;
    for (int step = 0; step <= steps; ++step) {
        const double t = std::min(from + (to - from) * step / steps, to);
        const gp_Pnt point = Fit::at(fit.curve, t);
        for (int side = 0; side < 2; ++side) {
            const gp_Pnt uv = Fit::at(fit.pcurves[side], t);
            most = std::max(most, intersection.surfaces[side].Value(uv.X(), uv.Y()).Distance(point));
        }
    }
    return between * most;
}

/// The tolerance that an edge keeps. The fitter knows the surfaces only by their derivatives, so the surfaces themselves
/// are asked in each span across which one all but collapses; and in every span, if the fitter is in doubt.
inline double measure(const Fit &fit, const Intersection &intersection, double tolerance) {
    const double collapse = 1.5; // The factor by which a surface's area element may change across a span.
    const double least_span = 16 * tolerance; // A shorter one is there for a singular point.
    const bool is_doubtful = std::max(fit.curve.report().channel_deviation(0), fit.curve.report().channel_deviation(1)) > tolerance;
    const std::vector<double> knots = fit.curve.distinct_knots().knots;
    double most = tolerance, areas[2] = {0, 0};
    for (size_t knot = 0; knot < knots.size(); ++knot) {
        bool is_suspect = is_doubtful || (knot > 0 && knots[knot] - knots[knot - 1] < least_span);
        for (int side = 0; side < 2; ++side) {
            const GeomAdaptor_Surface &surface = intersection.surfaces[side];
            if (surface.GetType() == GeomAbs_Plane || surface.GetType() == GeomAbs_Cylinder) continue;
            const gp_Pnt uv = Fit::at(fit.pcurves[side], knots[knot]);
            gp_Pnt point;
            gp_Vec by_u, by_v;
            surface.D1(uv.X(), uv.Y(), point, by_u, by_v);
            const double area = by_u.CrossMagnitude(by_v);
            is_suspect = is_suspect || std::max(area, areas[side]) >= collapse * std::min(area, areas[side]);
            areas[side] = area;
        }
        if (is_suspect && knot > 0) most = std::max(most, measure_span(fit, intersection, knots[knot - 1], knots[knot]));
    }
    return most;
}

/// The share of an edge's tolerance that the fitter gets. It knows the surfaces only to first order.
constexpr double USABLE = 0.95;

/// A walking line with its derivatives and tangents, and a fitter that is ready for it but for a refiner.
struct Trace {
    Trace(const IntPatch_WLine &line, Intersection &intersection, double tolerance)
        : fitter(3, USABLE * tolerance), samples(size_t(line.NbPnts())), tangents(3 * samples.size()) {
        double length = 0;
        for (int i = 0; i < line.NbPnts(); ++i) {
            Sample &sample = samples[size_t(i)];
            store(line.Point(i + 1).Value().XYZ(), sample.point);
            line.Point(i + 1).Parameters(sample.uv[0][0], sample.uv[0][1], sample.uv[1][0], sample.uv[1][1]);
            intersection.complete(sample, &tangents[size_t(3 * i)]);
            if (i) length += line.Point(i).Value().Distance(line.Point(i + 1).Value());
        }
        for (size_t side = 0; side < 2; ++side) {
            const GeomAdaptor_Surface &surface = intersection.surfaces[side];
            fitter.add_surface_channel(USABLE * tolerance);
            if (surface.IsUPeriodic()) fitter.set_channel_period(side, 0, surface.UPeriod());
            if (surface.IsVPeriodic()) fitter.set_channel_period(side, 1, surface.VPeriod());
        }
        if (samples.size() < 2) return;
        // The kernel snaps a line's ends to vertices, whose own tolerance covers the gap. The edge's need not.
        const double snap = 5e-5; // Of the line's length: an end that is further off is meant to be there.
        for (const size_t end : {size_t(0), samples.size() - 1}) {
            Sample moved = samples[end];
            double *tangent = &tangents[3 * end], direction[3] = {tangent[0], tangent[1], tangent[2]};
            if (intersection.refine(moved, direction) && at(moved).Distance(at(samples[end])) <= tolerance + snap * length)
                samples[end] = moved, std::copy(direction, direction + 3, tangent);
        }
        const double gap = at(samples.front()).Distance(at(samples.back()));
        fitter.set_closed(gap <= tolerance / 4 && gap <= snap * length && samples.size() > 3);
    }

    static gp_Pnt at(const Sample &sample) { return gp_Pnt(sample.point[0], sample.point[1], sample.point[2]); }

    Curve fit() {
        const double *points = samples.empty() ? nullptr : samples[0].point;
        return fitter.push_many(points, sizeof(Sample), tangents.data(), 3 * sizeof(double), samples.size()).finish();
    }

    Fitter fitter;
    std::vector<Sample> samples;
    std::vector<double> tangents;
};

} // namespace detail

/// A fitted curve of dimension 3, as Open CASCADE's.
inline Handle(Geom_BSplineCurve) to_curve(const Curve &curve) {
    if (curve.dimension() != 3) throw Error(TRACEFIT_ERROR_DIMENSION, "a Geom_BSplineCurve has dimension 3");
    return detail::to_spline<Geom_BSplineCurve, gp_Pnt>(curve);
}

/// A fitted curve or channel of dimension 2, as Open CASCADE's.
inline Handle(Geom2d_BSplineCurve) to_pcurve(const Curve &curve) {
    if (curve.dimension() != 2) throw Error(TRACEFIT_ERROR_DIMENSION, "a Geom2d_BSplineCurve has dimension 2");
    return detail::to_spline<Geom2d_BSplineCurve, gp_Pnt2d>(curve);
}

/// Fits a walking line of two surfaces within `tolerance` of their true intersection, with a p-curve on
/// each. `degree` is 3 or 5, and `continuity` 1 or 2. A line that ends where it starts becomes a loop.
inline Edge approximate(const IntPatch_WLine &line, const Handle(Geom_Surface) &first, const Handle(Geom_Surface) &second,
                        double tolerance, int degree = 3, int continuity = 1) {
    if (first.IsNull() || second.IsNull()) throw Error(TRACEFIT_ERROR_NULL_POINTER, "a surface is null");
    detail::Intersection intersection(first, second, tolerance);
    detail::Trace trace(line, intersection, tolerance);
    trace.fitter.set_degree(uint32_t(degree)).set_continuity(uint32_t(continuity));
    trace.fitter.set_refiner([&](double *row, double *tangent) {
        detail::Sample sample;
        std::memcpy(&sample, row, sizeof sample);
        const bool is_moved = intersection.refine(sample, tangent);
        std::memcpy(row, &sample, sizeof sample);
        return is_moved;
    });
    Curve curve = trace.fit(), on_first = curve.channel(0), on_second = curve.channel(1);
    const detail::Fit fit = {std::move(curve), {std::move(on_first), std::move(on_second)}};
    return {to_curve(fit.curve), {to_pcurve(fit.pcurves[0]), to_pcurve(fit.pcurves[1])}, detail::measure(fit, intersection, tolerance)};
}

/// The edge as a shape, with its p-curve on each surface. It is same-parameter as it stands.
inline TopoDS_Edge make_edge(const Edge &edge, const Handle(Geom_Surface) &first, const Handle(Geom_Surface) &second) {
    const TopoDS_Edge shape = BRepBuilderAPI_MakeEdge(edge.curve);
    BRep_Builder().UpdateEdge(shape, edge.pcurves[0], first, TopLoc_Location(), edge.tolerance);
    BRep_Builder().UpdateEdge(shape, edge.pcurves[1], second, TopLoc_Location(), edge.tolerance);
    BRepLib::UpdateTolerances(shape); // The vertices' must be no smaller.
    return shape;
}

} // namespace occt
} // namespace tracefit

#endif // TRACEFIT_OCCT_HPP
