// Pairs of surfaces whose intersections are hard to fit, by kind. They need no model files.
#pragma once

#include "shapes.hpp"

#include <GeomConvert.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>

/// By how much a line misses a pole, an apex or a point of contact.
struct Miss { double distance; std::string name; };
inline const Miss MISSES[] = {{0, "_off0"}, {1e-6, "_off1e-6"}, {1e-3, "_off1e-3"}, {0.1, "_off0.1"}};

inline void analytic_pairs(const Section &section, const std::string &suffix) {
    for (const Tool a : TOOLS)
        for (const Tool b : TOOLS) {
            const bool is_conic = (a == PLANE && b != TORUS) || (a == SPHERE && b == SPHERE); // These need no walking.
            if (b < a || is_conic) continue;
            section("analytic_" + TOOL_NAMES[a] + "_" + TOOL_NAMES[b] + suffix, 2, [&] {
                const gp_Pnt point(within(50, 50, 50).XYZ());
                return Pair{tool(a, point, uniform(5, 30)), tool(b, point, uniform(5, 30))};
            });
        }
}

inline void poles(const Section &section, const Miss &miss) {
    const double gap = miss.distance;
    for (const Tool kind : {CYLINDER, TORUS, CONE})
        section("pole_" + TOOL_NAMES[kind] + miss.name, 3, [&] {
            return Pair{sphere(gp_Ax3(), 20), tool(kind, gp_Pnt(gap, 0, std::sqrt(20 * 20 - gap * gap)), uniform(6, 15))};
        });
    section("pole_patch" + miss.name, 3, [&] {
        const Surface patch = smooth_patch();
        const gp_Dir axis(0.8, 0.1, 0.5);
        const gp_Pnt pole = along(patch->Value(0.45, 0.55), across(axis), gap);
        return Pair{sphere(gp_Ax3(along(pole, axis, -15), axis), 15), face(patch)};
    });
}

inline void apexes(const Section &section, const Miss &miss) {
    const gp_Pnt near(0, 0, miss.distance);
    const gp_Dir inwards(1, 0.2, 0.15), axis = inwards ^ gp_Dir(0, 0.3, 1);
    const auto cut = [&](const std::string &name, const std::function<TopoDS_Face()> &make) {
        section("apex_" + name + miss.name, 2, [&] { return Pair{cone(gp_Ax3(), 0.6, 40), make()}; });
    };
    cut("cylinder", [&] { return cylinder(gp_Ax3(along(near, inwards, 12), axis), 12, 60); });
    cut("sphere", [&] { return sphere(gp_Ax3(along(near, inwards, 15), any_direction()), 15); });
    cut("torus", [&] { return torus(gp_Ax3(along(near, inwards, 28), axis), 20, 8); });
}

inline void tangencies(const Section &section, const Miss &miss) {
    const double gap = miss.distance;
    const gp_Pnt origin;
    const gp_Dir diagonal(1, 1, 0);
    const auto cut = [&](const std::string &name, const TopoDS_Face &first, const TopoDS_Face &second) {
        section("tangent_" + name + miss.name, 2, [&] { return Pair{first, second}; });
    };
    const TopoDS_Face pipe = cylinder(gp_Ax3(), 20, 60), ring = torus(gp_Ax3(), 30, 10);
    cut("cylinders", pipe, cylinder(gp_Ax3(gp_Pnt(0, 8 - gap, 0), gp_Dir(1, 0, 0.2)), 12, 60));
    cut("equal_cylinders", pipe, cylinder(gp_Ax3(origin, gp_Dir(1, 0, 0.3)), 20 - gap, 80));
    cut("viviani", sphere(gp_Ax3(origin, gp_Dir(0.3, 0.5, 1)), 20), cylinder(gp_Ax3(gp_Pnt(10 - gap, 0, 0), gp::DZ()), 10, 60));
    cut("lemniscate", ring, plane(along(origin, diagonal, 20 + gap), diagonal, 90));
    cut("villarceau", ring, plane(gp_Pnt(0, 0, gap), gp_Dir(0, -1, std::sqrt(8.0)), 90));
    cut("torus_top", ring, plane(gp_Pnt(0, 0, 10 - gap), gp_Dir(1e-3, 2e-3, 1), 90));
    cut("torus_cylinder", ring, cylinder(gp_Ax3(along(origin, diagonal, 30), gp_Dir(-1, 1, 0)), 10 - gap, 40));

    const Surface patch = smooth_patch();
    gp_Pnt point;
    gp_Vec by_u, by_v;
    patch->D1(0.55, 0.35, point, by_u, by_v);
    cut("patch_plane", face(patch), plane(along(point, by_u ^ by_v, gap), by_u ^ by_v, 150));
}

/// A patch and its copy, turned so little that they cross at a glancing angle all along the line.
inline void glancing_patches(const Section &section) {
    for (const int digits : {2, 3, 4})
        section("tangent_patches_turn1e-" + std::to_string(digits), 2, [&] {
            const Surface patch = smooth_patch();
            gp_Trsf turn;
            turn.SetRotation(gp_Ax1(patch->Value(0.5, 0.5), gp_Dir(1, 0.3, 0)), std::pow(10, -digits));
            return Pair{face(patch), face(Surface::DownCast(patch->Transformed(turn)))};
        });
}

inline void seams(const Section &section, const std::string &suffix) {
    const auto upright = [] { return gp_Dir(within(0.4, 0.4, 0) + gp::DZ()); };
    section("seam_cylinder_patch" + suffix, 2, [&] {
        const gp_Ax3 axes{gp_Pnt(within(9, 9, 0).XYZ()), upright()};
        return Pair{face(smooth_patch()), cylinder(axes, uniform(3, 25), 60)};
    });
    section("seam_torus_sphere" + suffix, 2, [&] {
        const gp_Ax3 axes{gp_Pnt(40, 0, 0).Translated(within(0, 2, 2)), any_direction()};
        return Pair{torus(gp_Ax3(), 30, 10), sphere(axes, uniform(5, 9))};
    });
    for (const bool is_periodic : {false, true})
        for (const bool by_patch : {false, true})
            section(std::string(is_periodic ? "seam_periodic" : "seam_closed") + (by_patch ? "_patch" : "_plane") + suffix, 2, [&] {
                const Surface round = new Geom_CylindricalSurface(gp_Ax3(), uniform(5, 25));
                const auto nurbs = GeomConvert::SurfaceToBSplineSurface(new Geom_RectangularTrimmedSurface(round, -60.0, 60.0, false));
                if (!is_periodic) nurbs->SetUNotPeriodic();
                return Pair{face(nurbs), by_patch ? face(smooth_patch()) : plane(gp_Pnt(), upright(), 90)};
            });
}

inline void creases(const Section &section, int degree, const std::string &suffix) {
    for (const Tool kind : TOOLS)
        for (const int continuity : {0, 1})
            section("c" + std::to_string(continuity) + "_" + TOOL_NAMES[kind] + suffix, 2, [&] {
                const Surface patch = creased_patch(degree, continuity);
                const gp_Vec uv = within(0.15, 0.15, 0);
                return Pair{face(patch, 0.07, 0.94, 0.11, 0.9), tool(kind, patch->Value(0.5 + uv.X(), 0.5 + uv.Y()), uniform(12, 28))};
            });
}

/// Lines about `length` long: across the corner of a patch, or across a sliver of a cylinder.
inline void short_lines(const Section &section, double length, const std::string &suffix) {
    for (const Tool kind : TOOLS)
        section("short_" + TOOL_NAMES[kind] + suffix, 2, [&] {
            if (kind == SPHERE || kind == CONE) {
                const Surface round = new Geom_CylindricalSurface(gp_Ax3(), 10);
                const double u = uniform(0.3, 0.7), half = length / 10;
                return Pair{face(round, u - half, u + half, -20, 20), tool(kind, round->Value(u, 0.5), 12)};
            }
            const Surface patch = smooth_patch();
            const gp_Pnt point = patch->Value(length / 100, length / 100);
            const gp_Dir normal(gp_Vec(1, 1, 0) + within(0, 0.3, 0.2)), axis = normal ^ gp_Dir(1, -1, 0);
            if (kind == PLANE) return Pair{face(patch), plane(point, normal, 30)};
            if (kind == CYLINDER) return Pair{face(patch), cylinder(gp_Ax3(along(point, normal, -10), axis), 10, 30)};
            return Pair{face(patch), torus(gp_Ax3(along(point, normal, -14), axis), 10, 4)};
        });
}

/// Every kind, with `rounds` draws of those that are mostly random.
inline void hard_pairs(const Section &section, int rounds) {
    for (const Miss &miss : MISSES) poles(section, miss), apexes(section, miss), tangencies(section, miss);
    glancing_patches(section);
    for (int round = 0; round < rounds; ++round) {
        const std::string suffix = std::to_string(round);
        analytic_pairs(section, suffix);
        seams(section, suffix);
        creases(section, round % 2 ? 2 : 3, suffix);
    }
    // From 0.3 down to 3e-5, more finely with more rounds.
    for (int step = 0; step <= 2 * rounds; ++step) short_lines(section, 0.3 * std::pow(1e-4, 0.5 * step / rounds), std::to_string(step));
}
