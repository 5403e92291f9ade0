// Sections of the curved faces of Open CASCADE's sample models: by a tool, or by a moved copy of the face.
#pragma once

#include "shapes.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box.hxx>
#include <IGESControl_Reader.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include <filesystem>

/// Those with more kinds of face get more rounds.
struct ModelFile { const char *path; int rounds; };
inline const ModelFile MODEL_FILES[] = {
    {"iges/hammer.iges", 6},  {"iges/bearing.iges", 6}, {"step/linkrods.step", 6},     {"step/screw.step", 4},
    {"occ/bottle.brep", 3},   {"occ/wing.brep", 1},     {"occ/Pump_TopCover.brep", 3}, {"occ/CrankArm.brep", 2},
    {"occ/Motor-c.brep", 3},  {"occ/Propeller.rle", 2}, {"occ/CylinderHead.rle", 3},   {"occ/terrain.brep", 1},
    {"occ/Top.brep", 2}};

template <class Reader> TopoDS_Shape translate(const char *path) {
    Reader reader;
    reader.ReadFile(path);
    reader.TransferRoots();
    return reader.OneShape();
}

inline Bnd_Box box_of(const TopoDS_Shape &shape) {
    Bnd_Box box;
    BRepBndLib::Add(shape, box);
    return box;
}

class Model {
public:
    explicit Model(const std::filesystem::path &path) {
        TopoDS_Shape shape;
        if (path.extension() == ".iges") shape = translate<IGESControl_Reader>(path.c_str());
        else if (path.extension() == ".step") shape = translate<STEPControl_Reader>(path.c_str());
        else BRepTools::Read(shape, path.c_str(), BRep_Builder());
        for (TopExp_Explorer each(shape, TopAbs_FACE); each.More(); each.Next()) {
            faces_.push_back(TopoDS::Face(each.Current()));
            if (BRepAdaptor_Surface(faces_.back()).GetType() != GeomAbs_Plane) curved_.push_back(faces_.back());
        }
        if (curved_.empty()) throw std::runtime_error("no curved face in " + path.string());
    }

    Pair cut_by(Tool kind) const {
        const Place place = any_place();
        return {place.face, tool(kind, place.point, place.size * uniform(0.1, 0.6))};
    }

    /// A face and its neighbours, with a copy of the face that is turned or shifted.
    Pair cut_by_copy(bool is_turned) const {
        const Place place = any_place();
        const gp_Dir direction = any_direction();
        const gp_Ax1 hinge(along(place.point, any_direction(), 0.05 * place.size), direction);
        gp_Trsf move;
        if (is_turned) move.SetRotation(hinge, uniform(0.2, 1.5));
        else move.SetTranslation(gp_Vec(direction) * place.size * uniform(0.03, 0.2));
        const TopoDS_Shape copy = BRepBuilderAPI_Transform(place.face, move, true).Shape();
        const Bnd_Box reach = box_of(copy);
        const BRep_Builder builder;
        TopoDS_Compound near;
        builder.MakeCompound(near);
        builder.Add(near, place.face);
        for (const TopoDS_Face &other : faces_)
            if (near.NbChildren() <= NEIGHBOURS && !other.IsSame(place.face) && !box_of(other).IsOut(reach)) builder.Add(near, other);
        return {near, copy};
    }

private:
    /// Faces: more would not be cut within a section's time.
    static constexpr int NEIGHBOURS = 6;
    /// Draws of (u, v), of which few lie inside a much trimmed face.
    static constexpr int DRAWS = 30;

    struct Place { TopoDS_Face face; gp_Pnt point; double size; };

    Place any_place() const {
        const TopoDS_Face &chosen = curved_[generator() % curved_.size()];
        const BRepTopAdaptor_FClass2d classifier(chosen, Precision::Confusion());
        double u_from, u_to, v_from, v_to;
        BRepTools::UVBounds(chosen, u_from, u_to, v_from, v_to);
        gp_Pnt2d uv;
        for (int draw = 0; draw < DRAWS; ++draw) {
            uv = gp_Pnt2d{uniform(u_from, u_to), uniform(v_from, v_to)};
            if (classifier.Perform(uv) == TopAbs_IN) break;
        }
        return {chosen, BRepAdaptor_Surface(chosen).Value(uv.X(), uv.Y()), std::sqrt(box_of(chosen).SquareExtent())};
    }

    std::vector<TopoDS_Face> faces_, curved_;
};

inline void models(const Section &section, const std::filesystem::path &folder) {
    for (const ModelFile &file : MODEL_FILES) {
        const Model model(folder / file.path);
        const std::string name = std::filesystem::path(file.path).stem();
        for (int round = 0; round < file.rounds; ++round) {
            const std::string suffix = std::to_string(round);
            for (const Tool kind : TOOLS) section(name + "_" + TOOL_NAMES[kind] + suffix, 2, [&] { return model.cut_by(kind); });
            section(name + "_shifted" + suffix, 3, [&] { return model.cut_by_copy(false); });
            section(name + "_turned" + suffix, 3, [&] { return model.cut_by_copy(true); });
        }
    }
}
