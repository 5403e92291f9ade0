// Reads a STEP or IGES file with Open CASCADE, and prints JSON in millimetres.
//   occt-readback edges FILE   each edge's parameter range, and points evenly spaced in it
//   occt-readback use FILE     for one flat loop: its volume when extruded by 5, and the lengths of its offsets by 1
#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepOffsetAPI_MakeOffset.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Tool.hxx>
#include <GCPnts_AbscissaPoint.hxx>
#include <GProp_GProps.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Reader.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XSControl_WorkSession.hxx>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <string>

static const int steps = 100;

// A null shape if the file has faults or warnings.
static TopoDS_Shape read(XSControl_Reader &&reader, const char *path) {
    if (reader.ReadFile(path) != IFSelect_RetDone) return {};
    const Interface_CheckIterator checks = reader.WS()->ModelCheckList();
    if (!checks.IsEmpty(false)) {
        checks.Print(std::cerr, false);
        return {};
    }
    reader.TransferRoots();
    return reader.OneShape();
}

static void print_edges(const TopoDS_Shape &shape) {
    std::printf("[");
    const char *comma = "";
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next(), comma = ",") {
        const BRepAdaptor_Curve curve(TopoDS::Edge(edges.Current()));
        const double start = curve.FirstParameter(), end = curve.LastParameter();
        std::printf("%s{\"range\":[%.17g,%.17g],\"points\":[", comma, start, end);
        for (int step = 0; step <= steps; step++) {
            const gp_Pnt point = curve.Value(start + (end - start) * step / steps);
            std::printf("%s[%.17g,%.17g,%.17g]", step ? "," : "", point.X(), point.Y(), point.Z());
        }
        std::printf("]}");
    }
    std::printf("]\n");
}

// 0 unless the offset is one closed wire.
static double offset_length(const TopoDS_Face &face, double distance) {
    BRepOffsetAPI_MakeOffset offset(face, GeomAbs_Arc);
    offset.Perform(distance);
    if (!offset.IsDone() || offset.Shape().ShapeType() != TopAbs_WIRE || !BRep_Tool::IsClosed(offset.Shape())) return 0;
    double length = 0;
    for (TopExp_Explorer edges(offset.Shape(), TopAbs_EDGE); edges.More(); edges.Next()) {
        BRepAdaptor_Curve curve(TopoDS::Edge(edges.Current()));
        length += GCPnts_AbscissaPoint::Length(curve, 1e-7);
    }
    return length;
}

// The volumes are 0 unless the solid is valid. The first is by the default rule, which a CAD program shows; its fixed
// order is too low for a long curved edge, so the second is adaptive.
static void print_uses(const TopoDS_Shape &shape) {
    const TopExp_Explorer wires(shape, TopAbs_WIRE), edges(shape, TopAbs_EDGE);
    const TopoDS_Wire wire =
        wires.More() ? TopoDS::Wire(wires.Current()) : BRepBuilderAPI_MakeWire(TopoDS::Edge(edges.Current())).Wire();
    const TopoDS_Face face = BRepBuilderAPI_MakeFace(wire, true).Face();
    const TopoDS_Shape solid = BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, 5)).Shape();
    GProp_GProps usual, adaptive;
    if (BRepCheck_Analyzer(solid).IsValid()) {
        BRepGProp::VolumeProperties(solid, usual);
        BRepGProp::VolumePropertiesGK(solid, adaptive, 1e-7, false, true);
    }
    std::printf("{\"shown_volume\":%.17g,\"volume\":%.17g,", std::fabs(usual.Mass()), std::fabs(adaptive.Mass()));
    std::printf("\"outside\":%.17g,\"inside\":%.17g}\n", offset_length(face, 1), offset_length(face, -1));
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    const std::string task = arguments[1], path = arguments[2];
    Message::DefaultMessenger()->ChangePrinters().Clear();
    IGESControl_Controller::Init();
    // Left alone, the IGES reader removes knots, within a tolerance, to make curves C1.
    if (task == "edges") Interface_Static::SetIVal("read.iges.bspline.continuity", 0);
    const bool is_step = path.substr(path.rfind('.')) == ".step";
    const TopoDS_Shape shape = is_step ? read(STEPControl_Reader(), path.c_str()) : read(IGESControl_Reader(), path.c_str());
    if (shape.IsNull()) {
        std::fprintf(stderr, "%s has faults or warnings\n", path.c_str());
        return 1;
    }
    task == "edges" ? print_edges(shape) : print_uses(shape);
}
