/* Operations on a curve, against the closed forms of the parabola (t, t^2) for t from 0 to 3. */
#include "check.h"

static const double KNOTS[] = {0, 0, 0, 0, 1, 1, 3, 3, 3, 3};
static const double POINTS[] = {0, 0, 1 / 3.0, 0, 2 / 3.0, 1 / 3.0, 5 / 3.0, 7 / 3.0, 7 / 3.0, 5, 3, 9};
static const double SLACK = 1e-9;
static tracefit_curve *parabola;

static double arc_length(double t) { return t * sqrt(1 + 4 * t * t) / 2 + asinh(2 * t) / 4; }

/* Whether the curve is at (x, y) at parameter t. Frees it. */
static int passes(tracefit_curve *curve, double t, double x, double y) {
    double p[2];
    OK(tracefit_curve_evaluate(curve, t, 0, p));
    tracefit_curve_free(curve);
    return hypot(p[0] - x, p[1] - y) <= SLACK;
}

static void a_callers_curve_is_checked(void) {
    const double falling[] = {0, 0, 0, 0, 2, 1, 3, 3, 3, 3}, widths[] = {1, 1, 1, 1, 1, 1};
    tracefit_curve *curve, *channel;
    char message[256], cut[6] = "12345";
    STATUS(tracefit_curve_new(3, 2, falling, 10, POINTS, 6, &curve, message, sizeof message), TRACEFIT_ERROR_INVALID_CURVE);
    CHECK(curve == NULL && strstr(message, "knot"));
    STATUS(tracefit_curve_new(3, 2, falling, 10, POINTS, 6, &curve, cut, 4), TRACEFIT_ERROR_INVALID_CURVE);
    CHECK(strlen(cut) == 3 && !strncmp(cut, message, 3) && cut[4] == '5');
    STATUS(tracefit_curve_new(3, 2, KNOTS, 10, POINTS, SIZE_MAX, &curve, NULL, 0), TRACEFIT_ERROR_COUNT_OVERFLOW);

    OK(tracefit_curve_copy(parabola, &curve));
    STATUS(tracefit_curve_set_seam(curve, 0, message, sizeof message), TRACEFIT_ERROR_INVALID_CURVE);
    OK(tracefit_curve_set_seam(curve, -1, NULL, 0));
    OK(tracefit_curve_add_channel(curve, 1, widths, message, sizeof message));
    OK(tracefit_curve_channel(curve, 0, &channel));
    CHECK(!*message && tracefit_curve_dimension(channel) == 1 && !tracefit_curve_channel_count(parabola));
    CHECK(tracefit_curve_seam(curve) == -1 && !tracefit_curve_report(curve));
    tracefit_curve_free(channel);
    CHECK(matches(curve, parabola));
}

static void layouts(void) {
    double knots[3];
    int32_t multiplicities[3];
    tracefit_curve *bezier;
    tracefit_periodic_curve *periodic;
    CHECK(tracefit_curve_distinct_knot_count(parabola) == 3 && tracefit_curve_continuity(parabola) == 1);
    OK(tracefit_curve_distinct_knots(parabola, knots, multiplicities));
    CHECK(!memcmp(knots, (double[]){0, 1, 3}, sizeof knots) && !memcmp(multiplicities, (int32_t[]){4, 2, 4}, sizeof multiplicities));
    CHECK(tracefit_curve_short_knot_count(parabola) == 8 && !memcmp(tracefit_curve_short_knots(parabola), KNOTS + 1, 8 * sizeof(double)));
    STATUS(tracefit_curve_to_periodic(parabola, &periodic), TRACEFIT_ERROR_UNSUPPORTED);
    OK(tracefit_curve_to_bezier(parabola, &bezier));
    NEAR(tracefit_curve_control_points(bezier)[7], 1, SLACK);
    CHECK(tracefit_curve_control_point_count(bezier) == 7 && passes(bezier, 2, 2, 4));
}

static void measures(void) {
    const double at_two[] = {2, 4, 1, 4, 0, 2, 0, 0};
    double values[8], value, distance;
    int32_t side;
    OK(tracefit_curve_evaluate(parabola, 2, 3, values));
    for (int i = 0; i < 8; ++i) NEAR(values[i], at_two[i], SLACK);
    STATUS(tracefit_curve_evaluate(parabola, 2, 4, values), TRACEFIT_ERROR_OUT_OF_RANGE);
    STATUS(tracefit_curve_evaluate(parabola, 4, 0, values), TRACEFIT_ERROR_OUT_OF_RANGE);
    STATUS(tracefit_curve_evaluate(parabola, 2, 0, NULL), TRACEFIT_ERROR_NULL_POINTER);
    OK(tracefit_curve_curvature(parabola, 1, &value));
    NEAR(value, 2 / pow(5, 1.5), SLACK);
    OK(tracefit_curve_length(parabola, &value));
    NEAR(value, arc_length(3), SLACK);
    OK(tracefit_curve_length_between(parabola, 0.5, 2, &value));
    NEAR(value, arc_length(2) - arc_length(0.5), SLACK);
    OK(tracefit_curve_parameter_at_length(parabola, arc_length(1.7), &value));
    NEAR(value, 1.7, SLACK);
    OK(tracefit_curve_area(parabola, &value));
    NEAR(value, 4.5, SLACK);
    OK(tracefit_curve_bounding_box(parabola, values, values + 2));
    CHECK(values[0] == 0 && values[1] == 0 && values[2] == 3 && values[3] == 9);
    OK(tracefit_curve_nearest(parabola, (double[]){3, 0}, &value, &distance));
    CHECK(fabs(value - 1) <= SLACK && fabs(distance - sqrt(5)) <= SLACK);
    for (int offset = -1; offset <= 1; ++offset) {
        OK(tracefit_curve_side(parabola, (double[]){2, 4 + offset}, &side));
        CHECK(side == (offset < 0 ? TRACEFIT_SIDE_RIGHT : offset > 0 ? TRACEFIT_SIDE_LEFT : TRACEFIT_SIDE_ON));
    }
}

/* Zeros of both signs meet at the box's edges, where the larger of two is the processor's choice. */
static void a_boxes_zeros_are_positive(void) {
    const double zeros[2] = {0, 0}, lines[2][4] = {{0.0, -0.0, -0.0, 0.0}, {-0.0, -0.0, -0.0, -0.0}};
    for (int i = 0; i < 2; ++i) {
        tracefit_curve *curve;
        double low[2], high[2];
        OK(tracefit_curve_new(1, 2, (double[]){0, 0, 1, 1}, 4, lines[i], 2, &curve, NULL, 0));
        OK(tracefit_curve_bounding_box(curve, low, high));
        CHECK(!memcmp(low, zeros, sizeof zeros) && !memcmp(high, zeros, sizeof zeros));
        tracefit_curve_free(curve);
    }
}

static void points_along(void) {
    tracefit_curve *points;
    OK(tracefit_curve_points_by_parameter(parabola, 4, &points));
    CHECK(tracefit_curve_degree(points) == 1 && tracefit_curve_control_point_count(points) == 4 && passes(points, 2, 2, 4));
    OK(tracefit_curve_points_by_length(parabola, 3, &points));
    NEAR(arc_length(tracefit_curve_short_knots(points)[1]), arc_length(3) / 2, SLACK);
    tracefit_curve_free(points);
    OK(tracefit_curve_points_by_chord(parabola, 1e-3, &points));
    for (size_t i = 1; i < tracefit_curve_short_knot_count(points); ++i) {
        const double a = tracefit_curve_short_knots(points)[i - 1], b = tracefit_curve_short_knots(points)[i];
        CHECK((b - a) * (b - a) / 4 / hypot(1, a + b) <= 1e-3);
    }
    tracefit_curve_free(points);
    CHECK(tracefit_curve_points_by_parameter(parabola, SIZE_MAX / 16, &points) != TRACEFIT_OK && points == NULL);
}

static void edits(void) {
    tracefit_curve *a, *b;
    OK(tracefit_curve_transform(parabola, 2, (double[]){0, -1, 2, 0}, (double[]){10, 20}, &a));
    CHECK(passes(a, 2, 6, 24));
    OK(tracefit_curve_reverse(parabola, &a));
    CHECK(passes(a, tracefit_curve_knots(a)[0] + 1, 2, 4));
    OK(tracefit_curve_insert_knot(parabola, 2, 2, &a));
    CHECK(tracefit_curve_control_point_count(a) == 8 && passes(a, 1.5, 1.5, 2.25));
    OK(tracefit_curve_trim(parabola, 0.5, 2, &a));
    CHECK(tracefit_curve_knots(a)[0] == 0.5 && passes(a, 2, 2, 4));
    OK(tracefit_curve_split(parabola, 2, &a, &b));
    CHECK(passes(a, 1, 1, 1) && passes(b, 2.5, 2.5, 6.25));
    STATUS(tracefit_curve_split(parabola, 5, &a, &b), TRACEFIT_ERROR_OUT_OF_RANGE);
    CHECK(a == NULL && b == NULL);
}

static void intersections(void) {
    const double lines[2][4] = {{0, 1, 4, 1}, {0, -1, 4, 7}};
    const uint32_t kinds[] = {TRACEFIT_INTERSECTION_CROSSING, TRACEFIT_INTERSECTION_TANGENT, TRACEFIT_INTERSECTION_OVERLAP};
    for (int i = 0; i < 3; ++i) {
        tracefit_curve *other;
        tracefit_intersections *found;
        double point[2], from[2], to[2];
        uint32_t kind;
        OK(i < 2 ? tracefit_curve_new(1, 2, (double[]){0, 0, 1, 1}, 4, lines[i], 2, &other, NULL, 0) : tracefit_curve_trim(parabola, 1, 2, &other));
        OK(tracefit_curve_intersect(parabola, other, 0, &found));
        OK(tracefit_intersections_get(found, 0, &kind, point, from, to));
        CHECK(tracefit_intersections_count(found) == 1 && kind == kinds[i] && hypot(point[0] - 1, point[1] - 1) < 1e-5);
        NEAR(from[1], i < 2 ? 0.25 : 1, 1e-5);
        NEAR(to[0], i < 2 ? 1 : 2, 1e-5);
        STATUS(tracefit_intersections_get(found, 1, NULL, NULL, NULL, NULL), TRACEFIT_ERROR_OUT_OF_RANGE);
        tracefit_intersections_free(found);
        tracefit_curve_free(other);
    }
}

static void every_format_is_written(void) {
    const char *formats[][2] = {{"json", "\"control_points\""}, {"STP", "B_SPLINE_CURVE_WITH_KNOTS('arch'"}, {"igs", "126,"},
                                {"dxf", "SPLINE"}, {"svg", "<path"}, {"ngc", "G5"}};
    tracefit_writer *writer;
    const char *text;
    size_t length;
    uint32_t format;
    OK(tracefit_writer_new(&writer));
    STATUS(tracefit_writer_write(writer, TRACEFIT_FORMAT_STEP, &text, &length), TRACEFIT_ERROR_UNSUPPORTED);
    CHECK(text == NULL && strstr(tracefit_writer_error(writer), "no curve"));
    OK(tracefit_writer_add_curve(writer, parabola, "arch"));
    OK(tracefit_writer_add_curve(writer, parabola, NULL));
    OK(tracefit_writer_add_curve(writer, parabola, "not UTF-8: \xff"));
    OK(tracefit_writer_set_unit(writer, TRACEFIT_UNIT_INCH));
    OK(tracefit_writer_set_feed_rate(writer, 123));
    OK(tracefit_writer_set_safe_height(writer, 45));
    for (uint32_t i = 0; i < COUNT(formats); ++i) {
        OK(tracefit_format_from_extension(formats[i][0], &format));
        OK(tracefit_writer_write(writer, format, &text, &length));
        CHECK(format == i && strlen(text) == length && strstr(text, formats[i][1]));
    }
    CHECK(strstr(text, "G20") && strstr(text, "F123") && strstr(text, "Z45"));
    STATUS(tracefit_format_from_extension("doc", &format), TRACEFIT_ERROR_UNSUPPORTED);
    STATUS(tracefit_writer_write(writer, 6, &text, NULL), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_writer_set_unit(writer, 7), TRACEFIT_ERROR_OPTION_VALUE);
    tracefit_writer_free(writer);
}

int main(void) {
    OK(tracefit_curve_new(3, 2, KNOTS, COUNT(KNOTS), POINTS, COUNT(POINTS) / 2, &parabola, NULL, 0));
    RUN(a_callers_curve_is_checked);
    RUN(layouts);
    RUN(measures);
    RUN(a_boxes_zeros_are_positive);
    RUN(points_along);
    RUN(edits);
    RUN(intersections);
    RUN(every_format_is_written);
    tracefit_curve_free(parabola);
}
