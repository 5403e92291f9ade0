/* Every way of giving samples, and every option, reaches the fitter. */
#include "check.h"

static void layout_does_not_change_the_bits(void) {
    enum { STRIDE = 49 };
    static unsigned char packed[1 + HELIX_SAMPLES * STRIDE];
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    tracefit_curve *expected = fit_helix(fitter);
    CHECK(distance_from_helix(expected) <= 1e-6 && tracefit_curve_control_point_count(expected) < 60);

    OK(push_helix(fitter, 17, 100));
    OK(tracefit_fitter_reset(fitter));
    for (int i = 0; i < HELIX_SAMPLES; ++i) OK(tracefit_fitter_push(fitter, helix()[i].point, helix()[i].tangent));
    CHECK(matches(finish(fitter), expected));

    for (int i = 0; i < HELIX_SAMPLES; ++i) {
        memcpy(packed + 1 + i * STRIDE, helix()[i].point, 24);
        memcpy(packed + 25 + i * STRIDE, helix()[i].tangent, 24);
    }
    OK(tracefit_fitter_push_many(fitter, (void *)(packed + 1), STRIDE, (void *)(packed + 25), STRIDE, HELIX_SAMPLES));
    CHECK(matches(finish(fitter), expected));
    tracefit_fitter_free(fitter);
    tracefit_curve_free(expected);
}

static void finished_parts_join_up_while_samples_arrive(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    double reached = 0, start;
    int parts = 0;
    for (int i = 0; i < 50000; ++i) {
        const double t = i * 0.01;
        tracefit_curve *part;
        OK(tracefit_fitter_push(fitter, (double[]){cos(t), sin(t), t}, (double[]){-sin(t), cos(t), 1}));
        OK(tracefit_fitter_take_finished(fitter, &part));
        if (!part) continue;
        const double before = reached;
        OK(tracefit_curve_domain(part, &start, &reached));
        CHECK(start == before && (++parts > 3 || distance_from_helix(part) <= 1e-5));
        tracefit_curve_free(part);
    }
    CHECK(parts > 1);
    tracefit_fitter_free(fitter);
}

static void effort_continuity_and_angle(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-4);
    for (uint32_t continuity = 1; continuity <= 2; ++continuity) {
        OK(tracefit_fitter_set_continuity(fitter, continuity));
        OK(tracefit_fitter_set_effort(fitter, TRACEFIT_EFFORT_COMPACT));
        tracefit_curve *compact = fit_helix(fitter);
        OK(tracefit_fitter_set_effort(fitter, TRACEFIT_EFFORT_FAST));
        tracefit_curve *fast = fit_helix(fitter);
        CHECK(tracefit_curve_continuity(fast) >= continuity && tracefit_curve_continuity(compact) >= continuity);
        CHECK(tracefit_curve_control_point_count(compact) <= tracefit_curve_control_point_count(fast));
        CHECK(distance_from_helix(fast) <= 1e-4 && distance_from_helix(compact) <= 1e-4);
        tracefit_curve_free(compact);
        tracefit_curve_free(fast);
    }
    OK(tracefit_fitter_set_angle_tolerance(fitter, 1e-5));
    tracefit_curve *curve = fit_helix(fitter);
    const double angle = tracefit_report_max_angle(tracefit_curve_report(curve));
    CHECK(angle > 0 && angle <= 1e-5);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void a_wrapping_channel_holds_at_each_samples_parameter(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *channel;
    OK(tracefit_fitter_add_channel(fitter, 1, 1e-6));
    OK(tracefit_fitter_set_channel_period(fitter, 0, 0, 2));
    OK(tracefit_fitter_set_keep_parameters(fitter, 1));
    for (const sample *s = helix(); s < helix() + HELIX_SAMPLES; ++s)
        OK(tracefit_fitter_push(fitter, (double[]){s->point[0], s->point[1], s->point[2], fmod(s->angle, 2)}, s->tangent));
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    CHECK(tracefit_curve_channel_count(curve) == 1 && tracefit_report_sample_count(report) == HELIX_SAMPLES);
    STATUS(tracefit_curve_channel(curve, 1, &channel), TRACEFIT_ERROR_OUT_OF_RANGE);
    OK(tracefit_curve_channel(curve, 0, &channel));
    for (size_t i = 0; i < HELIX_SAMPLES; ++i) {
        const double t = tracefit_report_parameters(report)[i], *q = helix()[i].point;
        double p[3], angle;
        OK(tracefit_curve_evaluate(curve, t, 0, p));
        OK(tracefit_curve_evaluate(channel, t, 0, &angle));
        const double distance = hypot(hypot(p[0] - q[0], p[1] - q[1]), p[2] - q[2]);
        NEAR(angle, helix()[i].angle, 1e-6);
        CHECK(distance <= 1e-5);
        if (i == tracefit_report_max_distance_sample(report)) NEAR(distance, tracefit_report_max_distance(report), 1e-9);
    }
    tracefit_curve_free(channel);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void pins_and_corners_are_met(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-2);
    tracefit_curve_list *parts;
    double distance, start[4];
    OK(tracefit_fitter_set_corner_angle(fitter, PI));
    for (int i = 0; i < 100; ++i) {
        const double x = i / 100.0 - 1;
        OK((i == 37 ? tracefit_fitter_push_pinned : tracefit_fitter_push)(fitter, (double[]){x, sin(3 * x)}, NULL));
    }
    OK(tracefit_fitter_push_corner(fitter, (double[]){0, 0}, (double[]){1, 3}, (double[]){1, 0}));
    for (int i = 1; i <= 100; ++i) OK(tracefit_fitter_push(fitter, (double[]){i / 100.0, i * i / 1e4}, NULL));
    tracefit_curve *curve = finish(fitter);

    OK(tracefit_curve_nearest(curve, (double[]){-0.63, sin(3 * -0.63)}, NULL, &distance));
    CHECK(distance < 1e-12 && tracefit_curve_continuity(curve) == 0);
    OK(tracefit_curve_split_at_corners(curve, &parts));
    CHECK(tracefit_curve_list_count(parts) == 2);
    const tracefit_curve *second = tracefit_curve_list_curve(parts, 1);
    OK(tracefit_curve_evaluate(second, tracefit_curve_knots(second)[0], 1, start));
    CHECK(start[0] == 0 && start[1] == 0 && fabs(start[3]) < 1e-12 * start[2]);
    tracefit_curve_list_free(parts);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void a_loop_has_a_periodic_form(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-5);
    tracefit_periodic_curve *periodic;
    double area;
    OK(tracefit_fitter_set_closed(fitter, 1));
    OK(push_helix(fitter, 0, HELIX_SAMPLES - 1));
    tracefit_curve *circle = finish(fitter);
    OK(tracefit_curve_area(circle, &area));
    NEAR(area, PI, 2 * PI * 1e-5);
    CHECK(tracefit_curve_seam(circle) >= 1);

    OK(tracefit_curve_to_periodic(circle, &periodic));
    const size_t count = tracefit_periodic_curve_control_point_count(periodic), repeated = tracefit_periodic_curve_repeated_count(periodic);
    const double *points = tracefit_periodic_curve_control_points(periodic), *knots = tracefit_periodic_curve_knots(periodic);
    CHECK(tracefit_periodic_curve_knot_count(periodic) == count + 4 && repeated == (size_t)tracefit_curve_seam(circle) + 1);
    CHECK(!memcmp(points, points + 2 * (count - repeated), 2 * repeated * sizeof *points));
    NEAR(knots[count] - knots[3], 2 * PI, 1);
    tracefit_periodic_curve_free(periodic);
    tracefit_curve_free(circle);
    tracefit_fitter_free(fitter);
}

static void the_report_counts_repairs_and_gaps(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    size_t first, last;
    double error;
    for (int i = 0; i < HELIX_SAMPLES; i += i == 200 ? 80 : 1) {
        const double scale = i == 50 || i == 60 ? -1 : i == 70 ? 0 : 1, *t = helix()[i].tangent;
        for (int copy = 0; copy < (i == 90 ? 4 : 1); ++copy)
            OK(tracefit_fitter_push(fitter, helix()[i].point, (double[]){scale * t[0], scale * t[1], scale * t[2]}));
    }
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    CHECK(tracefit_report_replaced_tangents(report) == 1 && tracefit_report_flipped_tangents(report) == 2);
    CHECK(tracefit_report_repeated_points(report) == 3 && !tracefit_report_suggests_polyline(report));
    CHECK(!tracefit_report_parameters(report) && tracefit_report_acceptance_ratio(report) == -1);
    CHECK(tracefit_report_sparse_gap_count(report) == 1);
    OK(tracefit_report_sparse_gap(report, 0, &first, &last, &error));
    CHECK(first <= 203 && last >= 204 && error > 0);
    STATUS(tracefit_report_sparse_gap(report, 1, NULL, NULL, NULL), TRACEFIT_ERROR_OUT_OF_RANGE);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void polyline_input_ignores_noise(void) {
    tracefit_fitter *fitter = new_fitter(2, 0.1);
    OK(tracefit_fitter_set_input(fitter, TRACEFIT_INPUT_POLYLINE));
    for (int i = 0; i <= 200; ++i) OK(tracefit_fitter_push(fitter, (double[]){i * 0.02, i % 2 * 0.03}, NULL));
    tracefit_curve *curve = finish(fitter);
    CHECK(tracefit_curve_control_point_count(curve) == 4);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static void every_method_holds_the_samples(void) {
    for (uint32_t method = TRACEFIT_METHOD_DEFAULT; method <= TRACEFIT_METHOD_ARGE_DAEHLEN; ++method) {
        tracefit_fitter *fitter = new_fitter(2, 1e-2);
        OK(tracefit_fitter_set_method(fitter, method));
        OK(tracefit_fitter_set_weighting(fitter, TRACEFIT_WEIGHTING_EVEN));
        OK(tracefit_fitter_set_parametrisation(fitter, TRACEFIT_PARAMETRISATION_CHORD));
        OK(tracefit_fitter_set_knot_placement(fitter, TRACEFIT_KNOT_PLACEMENT_DE_BOOR));
        OK(tracefit_fitter_set_criterion(fitter, TRACEFIT_CRITERION_BAND));
        OK(tracefit_fitter_set_parameter_correction(fitter, 0));
        OK(tracefit_fitter_set_linear_tolerance(fitter, 4e-3));
        OK(push_helix(fitter, 0, 200));
        tracefit_curve *curve = finish(fitter);
        CHECK(tracefit_curve_degree(curve) == (method >= TRACEFIT_METHOD_DOUGLAS_PEUCKER ? 1 : 3));
        CHECK((tracefit_report_acceptance_ratio(tracefit_curve_report(curve)) >= 0) == (method == TRACEFIT_METHOD_CHOU));
        for (int i = 0; i < 200; ++i) {
            double distance;
            OK(tracefit_curve_nearest(curve, helix()[i].point, NULL, &distance));
            CHECK(distance <= 1e-2);
        }
        tracefit_curve_free(curve);
        tracefit_fitter_free(fitter);
    }
}

int main(void) {
    RUN(layout_does_not_change_the_bits);
    RUN(finished_parts_join_up_while_samples_arrive);
    RUN(effort_continuity_and_angle);
    RUN(a_wrapping_channel_holds_at_each_samples_parameter);
    RUN(pins_and_corners_are_met);
    RUN(a_loop_has_a_periodic_form);
    RUN(the_report_counts_repairs_and_gaps);
    RUN(polyline_input_ignores_noise);
    RUN(every_method_holds_the_samples);
}
