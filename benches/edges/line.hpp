// A walking line as Open CASCADE's booleans hand it to their approximator, and its file.
#pragma once

#include <GeomTools.hxx>
#include <Geom_Surface.hxx>
#include <IntPatch_WLine.hxx>
#include <IntSurf_LineOn2S.hxx>

#include <filesystem>
#include <fstream>
#include <limits>

/// What the boolean asked of GeomInt_WLApprox.
struct Settings { int least_degree, most_degree, iterations, most_points, tangency, parametrisation, fits_xyz; };

struct Line {
    Handle(Geom_Surface) surfaces[2];
    /// Each surface's first and last u, then v.
    double bounds[2][4];
    Settings settings;
    Handle(IntPatch_WLine) points;

    double length() const {
        double sum = 0;
        for (int i = 1; i < points->NbPnts(); ++i) sum += points->Point(i).Value().Distance(points->Point(i + 1).Value());
        return sum;
    }
};

/// The file gets its name only once it is whole, since the writer may be killed at any moment.
inline void write_line(const Line &line, const std::filesystem::path &path) {
    const std::string partial = path.string() + ".partial";
    std::ofstream out(partial);
    out.exceptions(std::ios::failbit | std::ios::badbit);
    out.precision(std::numeric_limits<double>::max_digits10);
    const Settings &s = line.settings;
    for (int value : {s.least_degree, s.most_degree, s.iterations, s.most_points, s.tangency, s.parametrisation, s.fits_xyz})
        out << value << ' ';
    out << line.points->NbPnts() << '\n';
    for (int i = 1; i <= line.points->NbPnts(); ++i) {
        double row[7];
        line.points->Point(i).Value().Coord(row[0], row[1], row[2]);
        line.points->Point(i).Parameters(row[3], row[4], row[5], row[6]);
        for (double value : row) out << value << ' ';
        out << '\n';
    }
    for (int side = 0; side < 2; ++side) {
        for (double bound : line.bounds[side]) out << bound << ' ';
        GeomTools::Write(line.surfaces[side], out);
    }
    out.close();
    std::filesystem::rename(partial, path);
}

inline Line read_line(const std::filesystem::path &path) {
    std::ifstream in(path);
    Line line;
    Settings &s = line.settings;
    int count = 0;
    in >> s.least_degree >> s.most_degree >> s.iterations >> s.most_points >> s.tangency >> s.parametrisation >> s.fits_xyz >> count;
    const Handle(IntSurf_LineOn2S) points = new IntSurf_LineOn2S;
    for (int i = 0; i < count && in; ++i) {
        double row[7] = {};
        for (double &value : row) in >> value;
        IntSurf_PntOn2S point;
        point.SetValue(gp_Pnt(row[0], row[1], row[2]), row[3], row[4], row[5], row[6]);
        points->Add(point);
    }
    line.points = new IntPatch_WLine(points, false);
    for (int side = 0; side < 2; ++side) {
        for (double &bound : line.bounds[side]) in >> bound;
        if (in) GeomTools::Read(line.surfaces[side], in);
        if (!in || line.surfaces[side].IsNull()) throw std::runtime_error(path.string() + " is not a whole walking line");
    }
    return line;
}
