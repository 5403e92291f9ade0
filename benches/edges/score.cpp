// score FOLDER [FLAGS]: fits each walking line in the folder. `run` builds this and lists the flags.
// A Markdown table goes to the output, and the lines at fault to the error stream.
#include "measure.hpp"

#include <Precision.hxx>

#include <cstdio>
#include <map>
#include <sstream>

namespace {

using Lines = std::map<std::string, Line>;

/// A factor on each bound, for the rounding in measuring against it.
constexpr double ROUNDING = 1.001;
/// An edge that claims this many times its error is of no use to a kernel.
constexpr double MOST_OVERSTATEMENT = 100;

struct Request {
    std::vector<double> tolerances = {1e-3, 1e-5, 1e-7}, degrees = {3};
    /// In percent of the lines: one for all tolerances, or one for each.
    std::vector<double> limits = {100};
    bool has_refiner = true, lists_all = false;
};

/// What a row of the table counts: the lines that are wrong, and the percentage that the limit is on.
struct Verdict { int wrong; double percent; };

std::vector<double> numbers(const std::string &list) {
    std::vector<double> values;
    std::istringstream in(list);
    for (std::string item; std::getline(in, item, ',');) {
        char *end;
        values.push_back(std::strtod(item.c_str(), &end));
        if (item.empty() || *end || !(values.back() >= 0)) throw std::runtime_error("not a list of numbers: " + list);
    }
    if (values.empty()) throw std::runtime_error("a flag lacks its numbers");
    return values;
}

Request parse(const std::vector<std::string> &flags) {
    Request request;
    for (size_t i = 0; i < flags.size(); ++i) {
        const auto list = [&] { return numbers(++i < flags.size() ? flags[i] : ""); };
        if (flags[i] == "--tolerance") request.tolerances = list();
        else if (flags[i] == "--degree") request.degrees = list();
        else if (flags[i] == "--over") request.limits = list();
        else if (flags[i] == "--no-refiner") request.has_refiner = false;
        else if (flags[i] == "--all") request.lists_all = true;
        else throw std::runtime_error("unknown flag " + flags[i]);
    }
    if (request.limits.size() == 1) request.limits.resize(request.tolerances.size(), request.limits.front());
    if (request.limits.size() != request.tolerances.size()) throw std::runtime_error("--over needs one limit, or one a tolerance");
    return request;
}

Lines read_lines(const std::filesystem::path &folder) {
    Lines lines;
    for (const auto &entry : std::filesystem::directory_iterator(folder)) {
        const std::filesystem::path &path = entry.path();
        if (path.extension() != ".line") continue;
        const Line line = read_line(path);
        if (line.length() >= Precision::Confusion()) lines[path.stem()] = line; // A shorter one is a point, to the kernel.
    }
    if (lines.empty()) throw std::runtime_error("no walking lines in " + folder.string());
    return lines;
}

std::string fault_of(const Result &result, double tolerance) {
    if (!result.fault.empty()) return result.fault;
    if (result.error() > ROUNDING * result.claimed) return "further off than it says";
    return result.claimed > MOST_OVERSTATEMENT * std::max(result.error(), tolerance) ? "says far more than its error" : "";
}

/// As 1e-7, where printf has 1e-07 and 0.001.
std::string power_of_ten(double value) {
    char text[32];
    const int exponent = int(std::floor(std::log10(ROUNDING * value)));
    std::snprintf(text, sizeof text, "%ge%d", value / std::pow(10, exponent), exponent);
    return text;
}

const char BESIDE_KERNEL[] = "| Tolerance | Degree | Lines | Wrong | Over | Kernel's over | Size | Time | Slowest, ms | Kernel's slowest, ms |\n"
                             "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |";

Verdict score_beside_kernel(const Lines &lines, double tolerance, int degree, bool lists_all) {
    int wrong = 0, over = 0, kernel_over = 0, both_hold = 0;
    double log_size = 0, log_time = 0, slowest = 0, kernel_slowest = 0;
    for (const auto &named : lines) {
        const Line &line = named.second;
        const Result ours = measure(line, [&] {
            return tracefit::occt::approximate(*line.points, line.surfaces[0], line.surfaces[1], tolerance, degree);
        });
        const Result theirs = measure(line, [&] { return fit_by_kernel(line, tolerance); });
        const std::string fault = fault_of(ours, tolerance);
        const bool is_over = std::max(ours.error(), ours.claimed) > ROUNDING * tolerance;
        const bool is_kernel_over = theirs.error() > ROUNDING * tolerance;
        wrong += !fault.empty(), over += is_over, kernel_over += is_kernel_over;
        if (!ours.is_refused) slowest = std::max(slowest, ours.seconds);
        if (!theirs.is_refused) kernel_slowest = std::max(kernel_slowest, theirs.seconds);
        if (!is_over && !is_kernel_over) {
            ++both_hold;
            log_size += std::log(double(ours.coordinates) / theirs.coordinates);
            log_time += std::log(ours.seconds / theirs.seconds);
        }
        if (is_over || !fault.empty() || lists_all)
            std::fprintf(stderr, "%-36s at %g, degree %d: error %.2g, says %.2g, kernel %.2g; coordinates %d / %d; ms %.2f / %.2f  %s\n",
                         named.first.c_str(), tolerance, degree, ours.error(), ours.claimed, theirs.error(), ours.coordinates,
                         theirs.coordinates, 1e3 * ours.seconds, 1e3 * theirs.seconds, fault.c_str());
    }
    const double percent = 100.0 / lines.size();
    std::printf("| %s | %d | %zu | %d | %.1f%% | %.1f%% | %.2f | %.2f | %.0f | %.0f |\n", power_of_ten(tolerance).c_str(), degree,
                lines.size(), wrong, percent * over, percent * kernel_over, std::exp(log_size / both_hold),
                std::exp(log_time / both_hold), 1e3 * slowest, 1e3 * kernel_slowest);
    return {wrong, percent * over};
}

const char WITHOUT_REFINER[] = "| Tolerance | Degree | Lines | Refused | Within the tolerance | Over the report | Unknown |\n"
                               "| --- | --- | --- | --- | --- | --- | --- |";

Verdict score_without_refiner(const Lines &lines, double tolerance, int degree, bool lists_all) {
    int refused = 0, within = 0, over = 0, unknown = 0;
    for (const auto &named : lines) {
        double reported[2] = {NAN, NAN};
        const Result ours = measure(named.second, [&] { return fit_without_refiner(named.second, tolerance, degree, reported); });
        const bool is_over = ours.errors[0] > ROUNDING * reported[0] || ours.errors[1] > ROUNDING * reported[1];
        refused += ours.is_refused, over += is_over, within += ours.error() <= ROUNDING * tolerance;
        unknown += std::isinf(reported[0]) || std::isinf(reported[1]);
        if (is_over || ours.is_refused || lists_all)
            std::fprintf(stderr, "%-36s at %g, degree %d: errors %.2g and %.2g, reported %.2g and %.2g  %s\n", named.first.c_str(),
                         tolerance, degree, ours.errors[0], ours.errors[1], reported[0], reported[1], ours.fault.c_str());
    }
    const double percent = 100.0 / lines.size();
    std::printf("| %s | %d | %zu | %d | %.1f%% | %.1f%% | %.1f%% |\n", power_of_ten(tolerance).c_str(), degree, lines.size(), refused,
                percent * within, percent * over, percent * unknown);
    return {refused, percent * over};
}

} // namespace

int main(int argc, char **argv) try {
    if (argc < 2) throw std::runtime_error("usage: score FOLDER [FLAGS]");
    const Request request = parse({argv + 2, argv + argc});
    const Lines lines = read_lines(argv[1]);
    const auto score = request.has_refiner ? score_beside_kernel : score_without_refiner;
    // The table is held back until the end, so that the lines at fault do not break it up.
    std::setvbuf(stdout, nullptr, _IOFBF, BUFSIZ);
    std::puts(request.has_refiner ? BESIDE_KERNEL : WITHOUT_REFINER);
    bool passes = true;
    for (const double degree : request.degrees)
        for (size_t i = 0; i < request.tolerances.size(); ++i) {
            const Verdict verdict = score(lines, request.tolerances[i], int(degree), request.lists_all);
            passes &= verdict.wrong == 0 && verdict.percent <= request.limits[i];
        }
    std::fflush(stdout);
    if (!passes) std::fputs("Failed: a line is wrong or refused, or too many are over.\n", stderr);
    return passes ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
