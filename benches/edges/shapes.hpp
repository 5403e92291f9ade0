// The faces that the sections cut, placed at random. Lengths are in millimetres.
#pragma once

#include <BRepBuilderAPI_MakeFace.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Precision.hxx>
#include <TopoDS_Face.hxx>

#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <string>
#include <vector>

using Surface = Handle(Geom_Surface);

/// Built with braces, which fix the order of the random draws.
struct Pair { TopoDS_Shape first, second; };

/// Cuts the pair that `make` returns, and saves up to `most` of its walking lines under `name`.
using Section = std::function<void(const std::string &name, size_t most, const std::function<Pair()> &make)>;

/// Seeded afresh for each section. The standard fixes its sequence, but not that of its distributions.
inline std::mt19937 generator;

inline double uniform(double low, double high) { return low + (high - low) * std::ldexp(double(generator()), -32); }

inline gp_Vec within(double x, double y, double z) { return gp_Vec{uniform(-x, x), uniform(-y, y), uniform(-z, z)}; }

inline gp_Dir any_direction() {
    const double z = uniform(-1, 1), angle = uniform(0, 2 * M_PI), radius = std::sqrt(1 - z * z);
    return gp_Dir(radius * std::cos(angle), radius * std::sin(angle), z);
}

inline gp_Dir across(const gp_Dir &direction) { return direction ^ any_direction(); }

inline gp_Pnt along(const gp_Pnt &from, const gp_Dir &direction, double distance) {
    return from.Translated(gp_Vec(direction) * distance);
}

inline TopoDS_Face face(const Surface &surface) { return BRepBuilderAPI_MakeFace(surface, Precision::Confusion()); }

inline TopoDS_Face face(const Surface &surface, double u_from, double u_to, double v_from, double v_to) {
    return BRepBuilderAPI_MakeFace(surface, u_from, u_to, v_from, v_to, Precision::Confusion());
}

inline TopoDS_Face plane(const gp_Pnt &centre, const gp_Dir &normal, double reach) {
    return face(new Geom_Plane(centre, normal), -reach, reach, -reach, reach);
}

inline TopoDS_Face cylinder(const gp_Ax3 &axes, double radius, double reach) {
    return face(new Geom_CylindricalSurface(axes, radius), 0, 2 * M_PI, -reach, reach);
}

inline TopoDS_Face sphere(const gp_Ax3 &axes, double radius) { return face(new Geom_SphericalSurface(axes, radius)); }

inline TopoDS_Face torus(const gp_Ax3 &axes, double ring, double tube) { return face(new Geom_ToroidalSurface(axes, ring, tube)); }

inline TopoDS_Face cone(const gp_Ax3 &apex, double half_angle, double side) {
    return face(new Geom_ConicalSurface(apex, half_angle, 0), 0, 2 * M_PI, 0, side);
}

enum Tool { PLANE, CYLINDER, SPHERE, TORUS, CONE };
inline const Tool TOOLS[] = {PLANE, CYLINDER, SPHERE, TORUS, CONE};
inline const std::string TOOL_NAMES[] = {"plane", "cylinder", "sphere", "torus", "cone"};

/// A face through `point`, turned at random, whose radius there is about `size`.
inline TopoDS_Face tool(Tool kind, const gp_Pnt &point, double size) {
    const gp_Dir axis = any_direction(), inwards = across(axis);
    const gp_Pnt centre = along(point, inwards, size);
    if (kind == PLANE) return plane(point, axis, 20 * size);
    if (kind == CYLINDER) return cylinder(gp_Ax3(centre, axis), size, 10 * size);
    if (kind == SPHERE) return sphere(gp_Ax3(centre, any_direction()), size);
    if (kind == TORUS) return torus(gp_Ax3(along(point, inwards, 2.1 * size), axis), 1.5 * size, 0.6 * size);
    const double half_angle = uniform(0.2, 0.7);
    return cone(gp_Ax3(along(centre, axis, -size / std::tan(half_angle)), axis), half_angle, 3 * size / std::sin(half_angle));
}

/// A smooth free-form patch, 100 across.
inline Surface smooth_patch() {
    TColgp_Array2OfPnt poles(0, 5, 0, 5);
    for (int i = 0; i <= 5; ++i)
        for (int j = 0; j <= 5; ++j) poles(i, j) = gp_Pnt(20 * i - 50, 20 * j - 50, 25 * std::sin(1.3 * i) * std::cos(0.9 * j));
    return new Geom_BezierSurface(poles);
}

/// A patch, 100 across, that is only C0 or C1 at its knots. The poles' jitter makes the breaks real.
inline Surface creased_patch(int degree, int continuity) {
    const int spans = 5;
    TColStd_Array1OfReal knots(0, spans);
    TColStd_Array1OfInteger multiplicities(0, spans);
    std::vector<double> flat;
    for (int i = 0; i <= spans; ++i) {
        knots(i) = double(i) / spans;
        multiplicities(i) = i % spans ? degree - continuity : degree + 1;
        flat.insert(flat.end(), multiplicities(i), knots(i));
    }
    const auto greville = [&](int i) { return std::accumulate(&flat[i + 1], &flat[i + 1 + degree], 0.0) / degree; };
    const int last = int(flat.size()) - degree - 2;
    const double phase = uniform(0, 2 * M_PI);
    TColgp_Array2OfPnt poles(0, last, 0, last);
    for (int i = 0; i <= last; ++i)
        for (int j = 0; j <= last; ++j) {
            const double u = greville(i), v = greville(j);
            poles(i, j) = gp_Pnt(100 * u - 50, 100 * v - 50, 10 * std::sin(5 * u + phase) * std::cos(4 * v) + uniform(-1.2, 1.2));
        }
    return new Geom_BSplineSurface(poles, knots, knots, multiplicities, multiplicities, degree, degree);
}
