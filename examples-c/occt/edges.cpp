// Replaces Open CASCADE's approximation of its own walking lines with tracefit, builds edges from the
// result, and has the kernel check and use them. Exits with 1 if any check fails.
#include "checks.hpp"

#include <Adaptor3d_TopolTool.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <IntPatch_Intersection.hxx>

#include <cstdio>
#include <vector>

namespace occt = tracefit::occt;

namespace {

struct Case { const char *name; Surfaces surfaces; bool planar; };

/// A free-form patch, 100 mm across, through `place(a, b, height)`.
template <class Place> Handle(Geom_Surface) patch(double phase, Place place) {
    TColgp_Array2OfPnt poles(0, 5, 0, 5);
    for (int i = 0; i <= 5; ++i)
        for (int j = 0; j <= 5; ++j) poles(i, j) = place(20.0 * i - 50, 20.0 * j - 50, 25 * std::sin(1.3 * i + phase) * std::cos(0.9 * j));
    return new Geom_BezierSurface(poles);
}

Handle(Geom_Surface) drill(const gp_Pnt &through, const gp_Dir &axis, double radius) {
    return new Geom_RectangularTrimmedSurface(new Geom_CylindricalSurface(gp_Ax3(through, axis), radius), -60.0, 60.0, false);
}

std::vector<Case> cases() {
    const Handle(Geom_Surface) floor = patch(0, [](double a, double b, double h) { return gp_Pnt(a, b, h); });
    const Handle(Geom_Surface) wall = patch(1, [](double a, double b, double h) { return gp_Pnt(1.1 * a, h + 0.3 * a, b); });
    const Handle(Geom_Surface) torus = new Geom_ToroidalSurface(gp_Ax3(), 30, 10);
    const Handle(Geom_Surface) plane =
        new Geom_RectangularTrimmedSurface(new Geom_Plane(gp_Pnt(-20, 25, 6), gp_Dir(-0.3, 0.35, 1)), -90.0, 90.0, -90.0, 90.0);
    return {{"two patches", {floor, wall}, false},
            {"drilled patch", {floor, drill(gp_Pnt(5, 0, 0), gp_Dir(0.2, 0.3, 1), 25)}, false},
            {"cut torus", {torus, plane}, true}};
}

/// The kernel's walking lines. Long steps will do, since the fit asks the surfaces for what lies between.
std::vector<Handle(IntPatch_WLine)> walking_lines(const Handle(Adaptor3d_Surface) &first, const Handle(Adaptor3d_Surface) &second) {
    const double confusion = Precision::Confusion(), uv_step = 0.01, deflection = 0.1;
    IntPatch_Intersection intersector;
    intersector.SetTolerances(confusion, confusion, uv_step, deflection);
    intersector.Perform(first, new Adaptor3d_TopolTool(first), second, new Adaptor3d_TopolTool(second), confusion, confusion);
    std::vector<Handle(IntPatch_WLine)> lines;
    for (int i = 1; i <= intersector.NbLines(); ++i)
        if (const Handle(IntPatch_WLine) line = Handle(IntPatch_WLine)::DownCast(intersector.Line(i))) lines.push_back(line);
    return lines;
}

int failures = 0;

void expect(bool holds, const char *what) {
    if (!holds) ++failures, std::printf("  FAILED: %s\n", what);
}

void run(const Case &example, double tolerance, int degree) {
    const Surfaces &surfaces = example.surfaces;
    const Handle(Adaptor3d_Surface) first = new GeomAdaptor_Surface(surfaces[0]), second = new GeomAdaptor_Surface(surfaces[1]);
    const auto lines = walking_lines(first, second);
    TopTools_ListOfShape edges;
    expect(!lines.empty(), "the kernel finds a walking line");
    for (const Handle(IntPatch_WLine) &line : lines) {
        const occt::Edge ours = occt::approximate(*line, surfaces[0], surfaces[1], tolerance, degree);
        const TopoDS_Edge edge = occt::make_edge(ours, surfaces[0], surfaces[1]);

        const Errors errors = measure(ours, surfaces);
        std::printf("%-14s %7d %10.0e %7d %15d %11.1e %15.1e\n", example.name, line->NbPnts(), tolerance, degree,
                    ours.curve->NbPoles(), errors.intersection, errors.same_parameter);
        expect(ours.tolerance == tolerance, "the edge keeps the tolerance that was asked for");
        expect(errors.intersection <= tolerance && errors.same_parameter <= tolerance, "within tolerance, and same-parameter");
        expect(ours.curve->IsCN(1) && ours.pcurves[0]->IsCN(1) && ours.pcurves[1]->IsCN(1), "C1");
        expect(is_valid_on(edge, surfaces[0], tolerance) && is_valid_on(edge, surfaces[1], tolerance), "BRepCheck_Analyzer");
        occt::Edge moved = ours;
        moved.curve = Handle(Geom_BSplineCurve)::DownCast(ours.curve->Translated(gp_Vec(0, 0, 10 * tolerance)));
        expect(!is_valid_on(occt::make_edge(moved, surfaces[0], surfaces[1]), surfaces[0], tolerance),
               "BRepCheck_Analyzer refuses the same edge once it is moved");
        expect(serves_for_offset_curve(ours.curve, 1), "an offset curve");
        expect(!example.planar || serves_for_offset_wire(edge, 1), "an offset wire");
        // The kernel's default frame follows the curvature, so it wants a C2 spine.
        const occt::Edge smoother = occt::approximate(*line, surfaces[0], surfaces[1], tolerance, degree, 2);
        expect(serves_for_pipe(edge, 1, GeomFill_IsDiscreteTrihedron), "a pipe");
        expect(serves_for_pipe(occt::make_edge(smoother, surfaces[0], surfaces[1]), 1, GeomFill_IsCorrectedFrenet),
               "a pipe with the default frame");
        edges.Append(edge);
    }
    expect(split_face(edges, surfaces[0], tolerance), "splitting the face");
}

} // namespace

int main() {
    std::printf("%-14s %7s %10s %7s %15s %11s %15s\n", "", "points", "tolerance", "degree", "control points", "true error", "same-parameter");
    try {
        for (const Case &example : cases())
            for (const double tolerance : {1e-4, 1e-6})
                for (const int degree : {3, 5}) run(example, tolerance, degree);
    } catch (const tracefit::Error &error) {
        expect(false, error.what());
    } catch (const Standard_Failure &error) {
        expect(false, error.GetMessageString());
    }
    if (!failures) std::puts("Every edge is valid, same-parameter and C1, and served for an offset, a pipe and a split.");
    return failures ? 1 : 0;
}
