/* Control over the result, and the report's advice. */
#include "check.h"

static void the_helix_is_held_at_its_own_parameter(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    double start, end, p[3];
    STATUS(tracefit_fitter_set_given_parameters(fitter, 2), TRACEFIT_ERROR_OPTION_VALUE);
    OK(tracefit_fitter_set_given_parameters(fitter, 1));
    OK(push_helix(fitter, 0, HELIX_SAMPLES));
    STATUS(push_helix(fitter, 7, 1), TRACEFIT_ERROR_OUT_OF_RANGE);
    CHECK(tracefit_fitter_error_sample(fitter) == HELIX_SAMPLES);
    tracefit_curve *curve = finish(fitter);
    OK(tracefit_curve_domain(curve, &start, &end));
    CHECK(start == 0 && end == helix()[HELIX_SAMPLES - 1].angle);
    for (int i = 0; i < 1000; ++i) {
        const double t = end * i / 1000;
        OK(tracefit_curve_evaluate(curve, t, 0, p));
        CHECK(hypot(hypot(p[0] - cos(t), p[1] - sin(t)), p[2] - t) <= 1e-6);
    }
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void a_budget_gives_the_error_reached(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-9);
    STATUS(tracefit_fitter_set_control_point_budget(fitter, 3), TRACEFIT_ERROR_OPTION_VALUE);
    OK(tracefit_fitter_set_control_point_budget(fitter, 12));
    tracefit_curve *curve = fit_helix(fitter);
    const double deviation = tracefit_report_deviation(tracefit_curve_report(curve));
    CHECK(tracefit_curve_control_point_count(curve) <= 12 && distance_from_helix(curve) <= deviation && deviation < 3e-3);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void sections_share_their_knots(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    const double *points[] = {helix()[0].point, helix()[50].point};
    const size_t counts[] = {HELIX_SAMPLES, 100};
    tracefit_curve_list *list;
    OK(tracefit_fitter_set_shared_knots(fitter, 1));
    OK(tracefit_fitter_fit_batch(fitter, points, sizeof(sample), NULL, 0, counts, 2, 0, &list));
    const tracefit_curve *whole = tracefit_curve_list_curve(list, 0), *part = tracefit_curve_list_curve(list, 1);
    CHECK(whole && part && tracefit_curve_knot_count(whole) == tracefit_curve_knot_count(part));
    CHECK(memcmp(tracefit_curve_knots(whole), tracefit_curve_knots(part), tracefit_curve_knot_count(part) * sizeof(double)) == 0);
    CHECK(distance_from_helix(whole) <= 1e-5 && distance_from_helix(part) <= 1e-5);
    tracefit_curve_list_free(list);
    tracefit_fitter_free(fitter);
}

/* A line ends between two teeth of a zigzag, which is straight to within the tolerance. */
static void a_line_stays_out_of_a_zigzag(void) {
    const double zigzag[] = {0, 0, 4, 0, 4.5, 0.3, 5, -0.4, 5.5, 0.3, 6, 0, 10, 0}, line[] = {5, 5, 5, -0.3};
    const double *points[] = {zigzag, line};
    const size_t counts[] = {7, 2};
    tracefit_fitter *fitter = new_fitter(2, 1);
    OK(tracefit_fitter_set_input(fitter, TRACEFIT_INPUT_POLYLINE));
    for (uint32_t keep = 0; keep < 2; ++keep) {
        tracefit_curve_list *list;
        tracefit_intersections *found;
        OK(tracefit_fitter_set_keep_topology(fitter, keep));
        OK(tracefit_fitter_fit_batch(fitter, points, 2 * sizeof(double), NULL, 0, counts, 2, 0, &list));
        OK(tracefit_curve_intersect(tracefit_curve_list_curve(list, 0), tracefit_curve_list_curve(list, 1), 0, &found));
        CHECK(tracefit_intersections_count(found) == 1 - keep);
        tracefit_intersections_free(found);
        tracefit_curve_list_free(list);
    }
    tracefit_fitter_free(fitter);
}

static void end_tangents_bind(void) {
    const double points[] = {0, 0, 1, 0.5, 2, 0}, up[] = {0, 3}, zero[] = {0, 0};
    tracefit_fitter *fitter = new_fitter(2, 1e-2);
    STATUS(tracefit_fitter_set_end_tangents(fitter, up, zero), TRACEFIT_ERROR_OPTION_VALUE);
    OK(tracefit_fitter_set_end_tangents(fitter, up, NULL));
    OK(tracefit_fitter_push_many(fitter, points, 2 * sizeof(double), NULL, 0, 3));
    tracefit_curve *curve = finish(fitter);
    const double *arm = tracefit_curve_control_points(curve) + 2;
    CHECK(fabs(arm[0]) < 1e-12 * arm[1]);
    OK(tracefit_fitter_set_closed(fitter, 1));
    STATUS(tracefit_fitter_push(fitter, points, NULL), TRACEFIT_ERROR_UNSUPPORTED);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

/* An L whose corner, at the origin, is no sample. */
static void the_report_lists_an_invented_corner(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-3);
    size_t before;
    double point[3];
    for (int i = -10; i < 10; ++i) OK(tracefit_fitter_push(fitter, (double[]){fmin(i + 0.5, 0), fmax(i + 0.5, 0)}, NULL));
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    CHECK(tracefit_report_invented_corner_count(report) == 1);
    OK(tracefit_report_invented_corner(report, 0, &before, point));
    CHECK(before == 9 && hypot(hypot(point[0], point[1]), point[2]) < 1e-9);
    STATUS(tracefit_report_invented_corner(report, 1, NULL, NULL), TRACEFIT_ERROR_OUT_OF_RANGE);
    STATUS(tracefit_report_invented_corner(NULL, 0, NULL, NULL), TRACEFIT_ERROR_NULL_POINTER);
    CHECK(tracefit_report_missing_tangents(report) == 20 && tracefit_report_contradicted_tangents(report) == 0);
    CHECK(!tracefit_report_has_grown(report));
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void a_finely_faceted_ring_grows_and_suggests_smooth_input(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-4);
    OK(tracefit_fitter_set_input(fitter, TRACEFIT_INPUT_POLYLINE));
    for (int i = 0; i < 50; ++i) OK(tracefit_fitter_push(fitter, (double[]){cos(0.1 * i), sin(0.1 * i)}, NULL));
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    CHECK(tracefit_report_has_grown(report) && tracefit_report_suggested_input(report) == TRACEFIT_INPUT_SMOOTH);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

int main(void) {
    RUN(the_helix_is_held_at_its_own_parameter);
    RUN(a_budget_gives_the_error_reached);
    RUN(sections_share_their_knots);
    RUN(a_line_stays_out_of_a_zigzag);
    RUN(end_tangents_bind);
    RUN(the_report_lists_an_invented_corner);
    RUN(a_finely_faceted_ring_grows_and_suggests_smooth_input);
}
