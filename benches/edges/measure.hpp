// Times a fit, and measures its edge against the surfaces and the line. It trusts nothing that a fitter says.
#pragma once

#include "fitters.hpp"

#include <ctime>
#include <functional>
#include <vector>

struct Result {
    /// Why there is no edge, or what is wrong with its shape. Empty if all is well.
    std::string fault;
    bool is_refused = false;
    /// For each surface, the most that the curve and its p-curve's image are apart at one parameter.
    double errors[2] = {INFINITY, INFINITY};
    /// The edge's own `tolerance`.
    double claimed = 0;
    double seconds = INFINITY;
    /// Of the control points of the curve and both p-curves.
    int coordinates = 0;

    double error() const { return std::max(errors[0], errors[1]); }
};

/// Fills `errors`, and returns the curve's points at the parameters that it tried.
inline std::vector<gp_Pnt> measure_errors(const Line &line, const Edge &edge, double (&errors)[2]) {
    const Geom_BSplineCurve &curve = *edge.curve;
    const GeomAdaptor_Surface surfaces[2] = {line.surfaces[0], line.surfaces[1]};
    // Steps: four for each hump that a span's error can have, and enough in all to follow the shape.
    const int in_span = 4 * curve.Degree() + 1, in_all = 1000;
    std::vector<gp_Pnt> points;
    errors[0] = errors[1] = 0;
    for (int knot = 1; knot < curve.NbKnots(); ++knot) {
        const double from = curve.Knot(knot), span = curve.Knot(knot + 1) - from;
        const int steps = std::max(in_span, int(in_all * span / (curve.LastParameter() - curve.FirstParameter())));
        for (int step = 0; step <= steps; ++step) {
            const double t = std::min(from + span * step / steps, curve.LastParameter());
            points.push_back(curve.Value(t));
            for (int side = 0; side < 2; ++side) {
                const gp_Pnt2d uv = edge.pcurves[side]->Value(t);
                const double apart = surfaces[side].Value(uv.X(), uv.Y()).Distance(points.back());
                errors[side] = std::isnan(apart) ? INFINITY : std::max(errors[side], apart);
            }
        }
    }
    return points;
}

/// Whether both surfaces have a normal at the edge's parameter `t`, and clearly cross there.
inline bool is_transversal(const Line &line, const Edge &edge, double t) {
    const double least_area = 1e-3; // Of the longer derivative's square: less is beside a pole or an apex.
    const double least_sine = 0.01; // Between the normals: less is beside a point of contact.
    gp_Vec normals[2], by_u, by_v;
    for (int side = 0; side < 2; ++side) {
        gp_Pnt point;
        const gp_Pnt2d uv = edge.pcurves[side]->Value(t);
        line.surfaces[side]->D1(uv.X(), uv.Y(), point, by_u, by_v);
        normals[side] = by_u ^ by_v;
        if (normals[side].Magnitude() <= least_area * std::max(by_u * by_u, by_v * by_v)) return false;
        normals[side].Normalize();
    }
    return normals[0].CrossMagnitude(normals[1]) > least_sine;
}

/// Whether the curve turns back where the intersection cannot.
inline bool has_false_cusp(const Line &line, const Edge &edge) {
    const double turned_back = -0.9; // The cosine of 154 degrees, which no crease of these surfaces makes.
    const Geom_BSplineCurve &curve = *edge.curve;
    for (int knot = 2; knot < curve.NbKnots(); ++knot) {
        const double t = curve.Knot(knot);
        if (curve.Multiplicity(knot) < curve.Degree() || !is_transversal(line, edge, t)) continue;
        const gp_Vec in = curve.LocalDN(t, knot - 1, knot, 1), out = curve.LocalDN(t, knot, knot + 1, 1);
        if (in * out < turned_back * in.Magnitude() * out.Magnitude()) return true;
    }
    return false;
}

/// Whether the curve, given as `points`, ends elsewhere than its line or takes another branch.
inline bool leaves_line(const Line &line, const std::vector<gp_Pnt> &points, double tolerance) {
    // Shares of the length: an end may have been snapped to a vertex, and `points` are a thousandth apart or so.
    const double at_ends = 1e-4, between = 0.01;
    const int stations = 16, last = line.points->NbPnts() - 1;
    double length = 0;
    for (size_t i = 1; i < points.size(); ++i) length += points[i].Distance(points[i - 1]);
    for (int station = 0; station <= stations; ++station) {
        const gp_Pnt sample = line.points->Point(1 + last * station / stations).Value();
        const bool is_end = station % stations == 0;
        double nearest = sample.Distance(station ? points.back() : points.front());
        if (!is_end)
            for (const gp_Pnt &point : points) nearest = std::min(nearest, sample.Distance(point));
        if (nearest > (is_end ? at_ends : between) * length + tolerance) return true;
    }
    return false;
}

inline Result measure(const Line &line, const std::function<Edge()> &fit) {
    const double brief = 0.02; // Seconds. A fit that takes less is run again, with warm caches.
    Result result;
    try {
        Edge edge;
        for (int round = 0; round < (result.seconds < brief ? 2 : 1); ++round) {
            const std::clock_t start = std::clock();
            edge = fit();
            result.seconds = std::min(result.seconds, double(std::max<std::clock_t>(std::clock() - start, 1)) / CLOCKS_PER_SEC);
        }
        result.coordinates = 3 * edge.curve->NbPoles() + 2 * (edge.pcurves[0]->NbPoles() + edge.pcurves[1]->NbPoles());
        result.claimed = edge.tolerance;
        if (leaves_line(line, measure_errors(line, edge, result.errors), edge.tolerance)) result.fault = "off its line";
        else if (has_false_cusp(line, edge)) result.fault = "a false cusp";
        return result;
    } catch (const std::exception &error) {
        return {std::string("refused: ") + error.what(), true};
    } catch (const Standard_Failure &error) {
        return {std::string("refused by Open CASCADE: ") + error.GetMessageString(), true};
    }
}
