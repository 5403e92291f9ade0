// What Open CASCADE itself makes of an intersection edge.
#pragma once

#include <tracefit_occt.hpp>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Splitter.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepOffsetAPI_MakeOffset.hxx>
#include <BRepOffsetAPI_MakePipe.hxx>
#include <GCPnts_AbscissaPoint.hxx>
#include <GProp_GProps.hxx>
#include <Geom_OffsetCurve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Circ.hxx>

#include <array>

using Surfaces = std::array<Handle(Geom_Surface), 2>;

/// The largest distance from the curve to the true intersection, and to a p-curve's image at the
/// same parameter, at 20,000 parameters.
struct Errors { double intersection = 0, same_parameter = 0; };

inline Errors measure(const tracefit::occt::Edge &edge, const Surfaces &surfaces) {
    const int steps = 20000;
    Errors worst;
    for (int step = 0; step <= steps; ++step) {
        const double first = edge.curve->FirstParameter();
        const double t = first + (edge.curve->LastParameter() - first) * step / steps;
        const gp_Pnt point = edge.curve->Value(t);
        gp_Vec normals[2];
        double heights[2];
        for (int side = 0; side < 2; ++side) {
            const gp_Pnt2d uv = edge.pcurves[side]->Value(t);
            gp_Pnt image;
            gp_Vec du, dv;
            surfaces[side]->D1(uv.X(), uv.Y(), image, du, dv);
            normals[side] = (du ^ dv).Normalized();
            heights[side] = gp_Vec(image, point) * normals[side];
            worst.same_parameter = std::max(worst.same_parameter, image.Distance(point));
        }
        // This close, the surfaces are their tangent planes, and the intersection is the planes' line.
        const double sine = normals[0].CrossMagnitude(normals[1]);
        worst.intersection = std::max(worst.intersection, (normals[1] * heights[0] - normals[0] * heights[1]).Magnitude() / sine);
    }
    return worst;
}

/// BRepCheck compares an edge with its p-curve only inside a face, so this puts it in one, with no
/// boundary, and reads the verdict on the edge.
inline bool is_valid_on(const TopoDS_Edge &edge, const Handle(Geom_Surface) &surface, double tolerance) {
    TopoDS_Face face;
    TopoDS_Wire wire;
    BRep_Builder builder;
    builder.MakeFace(face, surface, Precision::Confusion());
    builder.MakeWire(wire);
    const TopoDS_Shape inside = edge.Oriented(TopAbs_INTERNAL);
    builder.Add(wire, inside);
    builder.Add(face, wire);
    const BRepCheck_Analyzer analyzer(face);
    for (const BRepCheck_Status status : analyzer.Result(inside)->StatusOnShape(face))
        if (status != BRepCheck_NoError) return false;
    return BRepCheck_Analyzer(edge).IsValid() && BRep_Tool::SameParameter(edge) && BRep_Tool::Tolerance(edge) <= tolerance;
}

/// The edges cut the surface's face into valid parts, as in a boolean operation, and keep their tolerance.
inline bool split_face(const TopTools_ListOfShape &edges, const Handle(Geom_Surface) &surface, double tolerance) {
    TopTools_ListOfShape faces;
    faces.Append(BRepBuilderAPI_MakeFace(surface, Precision::Confusion()));
    BRepAlgoAPI_Splitter splitter;
    splitter.SetArguments(faces);
    splitter.SetTools(edges);
    splitter.Build();
    return splitter.IsDone() && splitter.Modified(faces.First()).Size() == 2 && BRepCheck_Analyzer(splitter.Shape()).IsValid() &&
           BRep_Tool::MaxTolerance(splitter.Shape(), TopAbs_EDGE) <= tolerance;
}

inline double length(const TopoDS_Edge &edge) { return GCPnts_AbscissaPoint::Length(BRepAdaptor_Curve(edge), 1e-9); }

/// Geom_OffsetCurve throws unless its basis counts as C1.
inline bool serves_for_offset_curve(const Handle(Geom_BSplineCurve) &curve, double distance) {
    const Handle(Geom_OffsetCurve) offset = new Geom_OffsetCurve(curve, distance, gp::DZ());
    return BRepCheck_Analyzer(BRepBuilderAPI_MakeEdge(offset).Edge()).IsValid();
}

/// The offset of a smooth planar loop is longer by 2 pi times the distance.
inline bool serves_for_offset_wire(const TopoDS_Edge &loop, double distance) {
    BRepOffsetAPI_MakeOffset offset(BRepBuilderAPI_MakeWire(loop).Wire());
    offset.Perform(distance);
    double gain = -length(loop);
    for (TopExp_Explorer edge(offset.Shape(), TopAbs_EDGE); edge.More(); edge.Next()) gain += length(TopoDS::Edge(edge.Current()));
    return BRepCheck_Analyzer(offset.Shape()).IsValid() && std::abs(std::abs(gain) / (2 * M_PI * distance) - 1) < 1e-3;
}

/// A pipe's area is its circumference times the length of its spine.
inline bool serves_for_pipe(const TopoDS_Edge &spine, double radius, GeomFill_Trihedron frame) {
    const BRepAdaptor_Curve curve(spine);
    gp_Pnt start;
    gp_Vec direction;
    curve.D1(curve.FirstParameter(), start, direction);
    const TopoDS_Wire profile = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(start, direction), radius)));
    const TopoDS_Shape pipe = BRepOffsetAPI_MakePipe(BRepBuilderAPI_MakeWire(spine), profile, frame);
    GProp_GProps area;
    BRepGProp::SurfaceProperties(pipe, area, 1e-6);
    return BRepCheck_Analyzer(pipe).IsValid() && std::abs(area.Mass() / (2 * M_PI * radius * length(spine)) - 1) < 1e-4;
}
