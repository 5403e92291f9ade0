// capture FOLDER SEED: runs sections in Open CASCADE, and saves the walking lines that they make.
// With MODELS defined as the folder of its sample models it runs them all, and otherwise each hard kind once.
#include "hard_pairs.hpp"
#include "intercept.hpp"
#ifdef MODELS
#include "models.hpp"
#endif

#include <BRepAlgoAPI_Section.hxx>

#include <cstdio>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

/// Of processor time. Most sections take a hundredth of this, and a few never end.
constexpr rlim_t SECTION_SECONDS = 5;

void save_lines(const Pair &pair, const std::string &stem, size_t most) {
    BRepAlgoAPI_Section section(pair.first, pair.second, false);
    section.Approximation(true);
    section.ComputePCurveOn1(true);
    section.ComputePCurveOn2(true);
    section.Build();
    std::vector<Line> &lines = intercepted::lines;
    for (size_t i = 0; i < std::min(most, lines.size()); ++i) {
        std::swap(lines[i], lines[i + generator() % (lines.size() - i)]);
        write_line(lines[i], stem + "_" + std::to_string(i) + ".line");
    }
}

/// Whether `work` ended well. It runs in a child process, since the kernel may crash or stall.
bool survives(const std::function<void()> &work) {
    std::fflush(nullptr);
    const pid_t child = fork();
    if (child < 0) throw std::runtime_error("cannot start a process");
    if (child == 0) {
        const rlimit time = {SECTION_SECONDS, SECTION_SECONDS}, no_core = {0, 0};
        setrlimit(RLIMIT_CPU, &time);
        setrlimit(RLIMIT_CORE, &no_core);
        try {
            work();
        } catch (const Standard_Failure &) {
            _exit(1);
        }
        _exit(0);
    }
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3) return std::fputs("usage: capture FOLDER SEED\n", stderr), 2;
    const std::string folder = argv[1], seed = argv[2];
    const Section section = [&](const std::string &name, size_t most, const std::function<Pair()> &make) {
        const std::string key = seed + " " + name;
        std::seed_seq sequence(key.begin(), key.end());
        generator.seed(sequence);
        if (!survives([&] { save_lines(make(), folder + "/" + name, most); }))
            std::fprintf(stderr, "%s: the section failed or ran out of time\n", name.c_str());
    };
#ifdef MODELS
    hard_pairs(section, 3);
    models(section, MODELS);
#else
    hard_pairs(section, 1);
#endif
}
