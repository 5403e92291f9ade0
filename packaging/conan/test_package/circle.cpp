// Fits the unit circle, whose length is known.
#include <cmath>
#include <cstdio>
#include <tracefit.hpp>

int main() {
    const double turn = 2 * std::acos(-1.0);
    const tracefit::Curve circle = tracefit::Fitter(2, 1e-7).set_closed(true).fit_function(0, turn, [](double t, double *point, double *) {
        point[0] = std::cos(t);
        point[1] = std::sin(t);
    });
    std::printf("tracefit %s: a circle of length %.7f\n", tracefit::version().c_str(), circle.length());
    return std::fabs(circle.length() - turn) < 1e-6 ? 0 : 1;
}
