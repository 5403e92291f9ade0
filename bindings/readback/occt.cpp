// Reads STEP and IGES files with Open CASCADE. For each file it prints one line of JSON: its edges, each with its
// parameter range and points evenly spaced in it, in millimetres.
#include <BRepAdaptor_Curve.hxx>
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
#include <cstdio>
#include <iostream>
#include <string>

static const int steps = 100;

static bool print_edges(XSControl_Reader &&reader, const char *path) {
    if (reader.ReadFile(path) != IFSelect_RetDone) return false;
    const Interface_CheckIterator checks = reader.WS()->ModelCheckList();
    if (!checks.IsEmpty(false)) {
        checks.Print(std::cerr, false);
        return false;
    }
    reader.TransferRoots();
    std::printf("[");
    const char *comma = "";
    for (TopExp_Explorer edges(reader.OneShape(), TopAbs_EDGE); edges.More(); edges.Next(), comma = ",") {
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
    return true;
}

int main(int count, char **paths) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    IGESControl_Controller::Init();
    // Left alone, the IGES reader removes knots, within a tolerance, to make curves C1.
    Interface_Static::SetIVal("read.iges.bspline.continuity", 0);
    for (int index = 1; index < count; index++) {
        const std::string path = paths[index];
        const bool is_step = path.substr(path.rfind('.')) == ".step";
        if (!(is_step ? print_edges(STEPControl_Reader(), paths[index]) : print_edges(IGESControl_Reader(), paths[index]))) {
            std::fprintf(stderr, "%s has faults or warnings\n", paths[index]);
            return 1;
        }
    }
}
