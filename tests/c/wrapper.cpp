// The C++ wrapper: ownership, exceptions, and that each member reaches its own C function.
#include "check.h"

#include <tracefit.hpp>

using tracefit::Curve;
using tracefit::Fitter;

template <class Body> static tracefit::Error failure(Body body) {
    try {
        body();
    } catch (const tracefit::Error &error) {
        return error;
    }
    return tracefit::Error(TRACEFIT_OK, "");
}

static Curve fit(Fitter &fitter) {
    return fitter.push_many(helix()->point, sizeof(sample), helix()->tangent, sizeof(sample), HELIX_SAMPLES).finish();
}

static void circle(double t, double *point, double *) { point[0] = cos(t), point[1] = sin(t); }

static void failures_throw() {
    const double bad[] = {NAN, 0, 0};
    Fitter fitter(3, 1e-4);
    STATUS(failure([] { Fitter(7, 1); }).status(), TRACEFIT_ERROR_DIMENSION);
    const tracefit::Error error = failure([&] { fitter.push(helix()->point).push(bad); });
    CHECK(error.status() == TRACEFIT_ERROR_NOT_FINITE && error.sample() == 1 && strstr(error.what(), "sample 1"));
    CHECK(fitter.sample_count() == 1 && !fitter.take_finished() && fitter.reset().sample_count() == 0);
    CHECK(strstr(failure([] { Curve(1, 2, {0, 1, 0, 1}, {0, 0, 1, 1}); }).what(), "knot"));
    STATUS(failure([&] { fit(fitter).nearest({1, 2}); }).status(), TRACEFIT_ERROR_DIMENSION);
    STATUS(failure([] { Curve().length(); }).status(), TRACEFIT_ERROR_NULL_POINTER);
    CHECK(strstr(failure([] { tracefit::Writer().write(TRACEFIT_FORMAT_DXF); }).what(), "no curve"));
}

static void a_callbacks_exception_comes_out_of_the_call() {
    Fitter first(3, 1e-6);
    first.set_progress([](size_t, size_t) -> bool { throw tracefit::Error(-7, "mine"); });
    Fitter fitter = std::move(first);
    STATUS(failure([&] { fit(fitter); }).status(), -7);
    STATUS(failure([&] { fit(fitter.reset().set_progress([](size_t, size_t) { return false; })); }).status(), TRACEFIT_ERROR_CANCELLED);
    fitter.reset().set_progress(nullptr);
    STATUS(failure([&] { fitter.fit_function(0, 1, [](double, double *, double *) { throw tracefit::Error(-8, ""); }); }).status(), -8);
    CHECK(distance_from_helix(fit(fitter).get()) <= 1e-6);
}

static void options_and_report() {
    Fitter fitter(3, 1);
    fitter.set_tolerance(1e-4).set_method(TRACEFIT_METHOD_DEFAULT).set_input(TRACEFIT_INPUT_SMOOTH).set_effort(TRACEFIT_EFFORT_COMPACT);
    fitter.set_continuity(2).set_corner_angle(1).set_angle_tolerance(0.01).set_keep_parameters(true);
    fitter.set_max_samples(1000).set_max_control_points(1000).add_channel(1, 1e-4).set_channel_period(0, 0, 10);
    fitter.set_weighting(2).set_parametrisation(5).set_knot_placement(1).set_criterion(1).set_parameter_correction(false).set_linear_tolerance(0);
    Curve curve;
    {
        const Curve original = fit(fitter);
        curve = original;
    }
    const tracefit::Report report = curve.report();
    CHECK(curve.degree() == 3 && curve.continuity() == 2 && curve.channel_count() == 1 && curve.channel(0).dimension() == 1);
    CHECK(report && report.sample_count() == HELIX_SAMPLES && report.parameters().size() == HELIX_SAMPLES);
    CHECK(report.max_distance() <= 1e-4 && report.max_distance_sample() < HELIX_SAMPLES && report.max_angle() <= 0.01);
    CHECK(report.repeated_points() + report.flipped_tangents() + report.replaced_tangents() == 0);
    CHECK(report.sparse_gaps().empty() && !report.suggests_polyline() && report.acceptance_ratio() == -1);
}

static void a_refiner_moves_declines_or_throws() {
    const double ends[] = {1, 0, 0, 1};
    Fitter first(2, 1e-8);
    first.set_degree(5).set_strict(true).set_refiner([](double *point, double *) {
        return circle(atan2(point[1], point[0]), point, nullptr), true;
    });
    Fitter fitter = std::move(first);
    const auto fit_ends = [&] { return fitter.reset().push(ends).push(ends + 2).finish(); };
    const Curve arc = fit_ends();
    NEAR(arc.length(), PI / 2, 1e-7);
    CHECK(arc.degree() == 5 && arc.report().deviation() <= 1e-8 && arc.report().refiner_calls() > 0);
    CHECK(arc.report().reordered_samples() + arc.report().stray_samples() == 0);
    fitter.set_refiner([](double *, double *) { return false; });
    STATUS(failure(fit_ends).status(), TRACEFIT_ERROR_CANNOT_FIT);
    fitter.reset().set_refiner([](double *, double *) -> bool { throw tracefit::Error(-9, ""); });
    STATUS(failure(fit_ends).status(), -9);
    fitter.reset().set_strict(false).set_refiner(nullptr);
    NEAR(fit_ends().length(), sqrt(2), 1e-9);
}

static void a_batch_shares_knots_on_given_parameters() {
    const double arch[] = {0, 0, 5, 1, 1, 6, 2, 0, 7}, line[] = {0, 0, 5, 4, 0, 7}, up[] = {0, 1};
    Fitter fitter(2, 1e-9);
    fitter.set_given_parameters(true).set_shared_knots(true).set_control_point_budget(4).set_keep_topology(false);
    const std::vector<tracefit::BatchResult> both = fitter.fit_batch({{arch, nullptr, 3}, {line, nullptr, 2}});
    CHECK(fitter.width() == 3 && both[0].curve.control_point_count() == 4 && both[1].curve.control_point_count() == 4);
    NEAR(both[0].curve.evaluate(5.5)[1], 0.75, 1e-9);
    NEAR(both[1].curve.evaluate(5.5)[0], 1, 1e-9);
    const tracefit::Report report = both[0].curve.report();
    CHECK(report.missing_tangents() == 3 && report.contradicted_tangents() == 0 && report.invented_corners().empty());
    CHECK(report.suggested_input() == TRACEFIT_INPUT_SMOOTH && !report.has_grown());
    fitter.set_end_tangents(up, nullptr).set_closed(true);
    STATUS(failure([&] { fitter.push(arch); }).status(), TRACEFIT_ERROR_UNSUPPORTED);
}

static void channel_options_widen_a_sample() {
    Fitter fitter(2, 1e-9);
    fitter.add_surface_channel(1e-9).add_channel(1, 1).set_axis_tolerance(1, 0, 1e-9).set_channel_tangents(true).set_sample_tolerances(true);
    CHECK(fitter.width() == 12 && fitter.tangent_width() == 5);
    for (double x = 0; x <= 6; ++x) { // The x axis, on the surface (2 u, v), with too few samples of a sine.
        const double row[] = {x, 0, x / 2, 0, sin(x), 2, 0, 0, 1, 0, 0, 0}, tangent[] = {1, 0, 0.5, 0, cos(x)};
        fitter.push(row, tangent);
    }
    const Curve curve = fitter.finish();
    CHECK(curve.report().channel_deviation(0) <= 1e-9 && curve.report().channel_sparse_gaps(0).empty());
    CHECK(curve.report().channel_deviation(1) > 1 && curve.report().channel_sparse_gaps(1).back().last_sample == 6);
}

static void whole_fits() {
    const double corner[] = {0, 0, 1, 0, 1, 1};
    Fitter fitter(2, 1e-6);
    CHECK(fitter.push_pinned(corner).push_corner(corner + 2).push(corner + 4).finish().split_at_corners().size() == 2);
    const auto results = fitter.fit_batch({{corner, nullptr, 2}, {corner, nullptr, 1}}, 2);
    CHECK(results[0].curve.control_point_count() == 4 && results[0].status == TRACEFIT_OK);
    CHECK(!results[1].curve && results[1].status == TRACEFIT_ERROR_TOO_FEW_POINTS && !results[1].error.empty());

    const Curve fine = fitter.set_closed(true).fit_function(0, 2 * PI, circle), coarse = fitter.set_tolerance(1e-3).refit(fine);
    NEAR(fine.area(), PI, 1e-5);
    CHECK(coarse.seam() >= 1 && coarse.control_point_count() < fine.control_point_count());
    const tracefit::PeriodicCurve periodic = fine.to_periodic();
    CHECK(periodic.knots().size() == periodic.control_points().size() / 2 + 4 && periodic.repeated_count() >= 2);
}

static void operations() {
    using Values = std::vector<double>;
    Curve triangle(1, 2, {0, 0, 1, 2, 3, 3}, {0, 0, 4, 0, 4, 3, 0, 0});
    CHECK(triangle.set_seam(0).add_channel(1, {5, 6, 7, 5}).channel(0).evaluate(1) == Values{6});
    CHECK(triangle.evaluate(0.5, 1) == (Values{2, 0, 4, 0}) && triangle.domain().second == 3 && triangle.curvature(0.5) == 0);
    CHECK(triangle.knots().size() == 6 && triangle.short_knots()[1] == 1 && triangle.distinct_knots().multiplicities[0] == 2);
    CHECK(triangle.bounding_box().high == (Values{4, 3}) && triangle.side({3, 0.5}) == TRACEFIT_SIDE_LEFT);
    NEAR(triangle.length(), 12, 1e-9);
    NEAR(triangle.length_between(1, 2), 3, 1e-9);
    NEAR(triangle.parameter_at_length(7), 2, 1e-9);
    NEAR(triangle.nearest({6, 1}).distance, 2, 1e-9);
    NEAR(triangle.reverse().area(), -6, 1e-9);
    NEAR(triangle.transform({2, 0, 0, 2}, {1, 1}).area(), 24, 1e-9);
    NEAR(triangle.trim(1, 3).length(), 8, 1e-9);
    NEAR(triangle.split(1).first.length(), 4, 1e-9);
    NEAR(triangle.points_by_length(3).control_points()[3], 2, 1e-9);
    NEAR(triangle.points_by_parameter(3).control_points()[3], 1.5, 1e-9);
    CHECK(triangle.points_by_chord(0.1).control_point_count() == 4 && triangle.insert_knot(0.5).to_bezier().control_point_count() == 5);
    CHECK(triangle.intersect(Curve(1, 2, {0, 0, 1, 1}, {2, -1, 2, 5})).size() == 2);
    tracefit::Writer writer;
    writer.add_curve(triangle, "plate").set_unit(TRACEFIT_UNIT_MILLIMETRE).set_feed_rate(321).set_safe_height(5);
    CHECK(writer.write(tracefit::format_from_extension("nc")).find("F321") != std::string::npos);
    CHECK(tracefit::version() == tracefit_version());
}

int main() {
    RUN(failures_throw);
    RUN(a_callbacks_exception_comes_out_of_the_call);
    RUN(options_and_report);
    RUN(a_refiner_moves_declines_or_throws);
    RUN(a_batch_shares_knots_on_given_parameters);
    RUN(channel_options_widen_a_sample);
    RUN(whole_fits);
    RUN(operations);
}
