// tracefit for C++11: ownership, exceptions and vectors over tracefit.h, which documents every call
// under the same name. SPDX-License-Identifier: MIT OR Apache-2.0
//
// A failure throws tracefit::Error. An exception from your callback stops the fit and comes out of the
// call that was running it. An object that has been moved from may only be assigned to or destroyed.

#ifndef TRACEFIT_HPP
#define TRACEFIT_HPP

#include "tracefit.h"

#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace tracefit {

class Error : public std::runtime_error {
public:
    Error(tracefit_status status, const char *message, size_t sample = SIZE_MAX)
        : std::runtime_error(message), status_(status), sample_(sample) {}
    tracefit_status status() const noexcept { return status_; }
    /// The sample at fault, or SIZE_MAX.
    size_t sample() const noexcept { return sample_; }

private:
    tracefit_status status_;
    size_t sample_;
};

/// An array that belongs to a curve, valid while the curve lives.
class View {
public:
    View(const double *data, size_t size) : data_(data), size_(data ? size : 0) {}
    const double *data() const { return data_; }
    size_t size() const { return size_; }
    const double *begin() const { return data_; }
    const double *end() const { return data_ + size_; }
    double operator[](size_t index) const { return data_[index]; }

private:
    const double *data_;
    size_t size_;
};

struct DistinctKnots { std::vector<double> knots; std::vector<int32_t> multiplicities; };
struct Nearest { double parameter, distance; };
struct BoundingBox { std::vector<double> low, high; };
struct SparseGap { size_t first_sample, last_sample; double error; };
struct InventedCorner { size_t sample; double point[3]; };
struct Intersection { uint32_t kind; double point[2], parameters[2], end_parameters[2]; };

namespace detail {

struct Free {
    void operator()(tracefit_fitter *handle) const { tracefit_fitter_free(handle); }
    void operator()(tracefit_curve *handle) const { tracefit_curve_free(handle); }
    void operator()(tracefit_curve_list *handle) const { tracefit_curve_list_free(handle); }
    void operator()(tracefit_periodic_curve *handle) const { tracefit_periodic_curve_free(handle); }
    void operator()(tracefit_intersections *handle) const { tracefit_intersections_free(handle); }
    void operator()(tracefit_writer *handle) const { tracefit_writer_free(handle); }
};

template <class T> using Owned = std::unique_ptr<T, Free>;

inline void check(tracefit_status status) {
    if (status != TRACEFIT_OK) throw Error(status, tracefit_status_message(status));
}

inline void check(const tracefit_curve *curve, tracefit_status status) {
    if (status == TRACEFIT_OK) return;
    const char *cause = tracefit_curve_error(curve);
    throw Error(status, *cause ? cause : tracefit_status_message(status));
}

inline void check_size(size_t actual, size_t expected) {
    if (actual != expected) throw Error(TRACEFIT_ERROR_DIMENSION, "a vector has the wrong length");
}

/// Calls a function whose last argument receives its result.
template <class T, class Function, class... Arguments> T result(Function function, Arguments... arguments) {
    T out = T();
    check(function(arguments..., &out));
    return out;
}

/// The same for an operation on a curve, which knows the cause of a failure.
template <class T, class Function, class... Arguments>
T result_of(Function function, const tracefit_curve *curve, Arguments... arguments) {
    T out = T();
    check(curve, function(curve, arguments..., &out));
    return out;
}

} // namespace detail

inline std::string version() { return tracefit_version(); }

inline uint32_t format_from_extension(const std::string &extension) {
    return detail::result<uint32_t>(tracefit_format_from_extension, extension.c_str());
}

/// A view of a curve's report, valid while the curve lives. False if the curve has none.
class Report {
public:
    explicit Report(const tracefit_report *report) : report_(report) {}
    explicit operator bool() const { return report_ != nullptr; }
    size_t sample_count() const { return tracefit_report_sample_count(report_); }
    double deviation() const { return tracefit_report_deviation(report_); }
    double channel_deviation(size_t channel) const { return tracefit_report_channel_deviation(report_, channel); }
    size_t refiner_calls() const { return tracefit_report_refiner_calls(report_); }
    size_t reordered_samples() const { return tracefit_report_reordered_samples(report_); }
    size_t stray_samples() const { return tracefit_report_stray_samples(report_); }
    double max_distance() const { return tracefit_report_max_distance(report_); }
    size_t max_distance_sample() const { return tracefit_report_max_distance_sample(report_); }
    double max_angle() const { return tracefit_report_max_angle(report_); }
    size_t repeated_points() const { return tracefit_report_repeated_points(report_); }
    size_t flipped_tangents() const { return tracefit_report_flipped_tangents(report_); }
    size_t replaced_tangents() const { return tracefit_report_replaced_tangents(report_); }
    size_t contradicted_tangents() const { return tracefit_report_contradicted_tangents(report_); }
    size_t missing_tangents() const { return tracefit_report_missing_tangents(report_); }
    uint32_t suggested_input() const { return tracefit_report_suggested_input(report_); }
    bool has_grown() const { return tracefit_report_has_grown(report_) != 0; }
    bool suggests_polyline() const { return tracefit_report_suggests_polyline(report_) != 0; }
    View parameters() const { return View(tracefit_report_parameters(report_), sample_count()); }
    double acceptance_ratio() const { return tracefit_report_acceptance_ratio(report_); }
    std::vector<InventedCorner> invented_corners() const {
        std::vector<InventedCorner> corners(tracefit_report_invented_corner_count(report_));
        for (size_t i = 0; i < corners.size(); ++i)
            tracefit_report_invented_corner(report_, i, &corners[i].sample, corners[i].point);
        return corners;
    }
    std::vector<SparseGap> sparse_gaps() const {
        std::vector<SparseGap> gaps(tracefit_report_sparse_gap_count(report_));
        for (size_t i = 0; i < gaps.size(); ++i)
            tracefit_report_sparse_gap(report_, i, &gaps[i].first_sample, &gaps[i].last_sample, &gaps[i].error);
        return gaps;
    }
    std::vector<SparseGap> channel_sparse_gaps(size_t channel) const {
        std::vector<SparseGap> gaps(tracefit_report_channel_sparse_gap_count(report_, channel));
        for (size_t i = 0; i < gaps.size(); ++i)
            tracefit_report_channel_sparse_gap(report_, channel, i, &gaps[i].first_sample, &gaps[i].last_sample, &gaps[i].error);
        return gaps;
    }

private:
    const tracefit_report *report_;
};

class PeriodicCurve {
public:
    size_t control_point_count() const { return tracefit_periodic_curve_control_point_count(get()); }
    size_t repeated_count() const { return tracefit_periodic_curve_repeated_count(get()); }
    View knots() const {
        return View(tracefit_periodic_curve_knots(get()), tracefit_periodic_curve_knot_count(get()));
    }
    View control_points() const {
        return View(tracefit_periodic_curve_control_points(get()), control_point_count() * dimension_);
    }
    const tracefit_periodic_curve *get() const { return handle_.get(); }

private:
    friend class Curve;
    PeriodicCurve(tracefit_periodic_curve *handle, size_t dimension) : handle_(handle), dimension_(dimension) {}
    detail::Owned<tracefit_periodic_curve> handle_;
    size_t dimension_;
};

class Curve {
public:
    /// Takes ownership of a C handle. Without one the curve is empty, and false.
    explicit Curve(tracefit_curve *handle = nullptr) : handle_(handle) {}
    Curve(size_t degree, size_t dimension, const std::vector<double> &knots,
          const std::vector<double> &control_points) {
        const size_t count = dimension ? control_points.size() / dimension : 0;
        detail::check_size(control_points.size(), count * dimension);
        tracefit_curve *out;
        explained(tracefit_curve_new, degree, dimension, knots.data(), knots.size(), control_points.data(), count, &out);
        handle_.reset(out);
    }
    Curve(const Curve &other) : Curve(copy(other.get())) {}
    Curve(Curve &&) = default;
    Curve &operator=(Curve other) noexcept { handle_.swap(other.handle_); return *this; }

    /// Copies a C handle that stays with its owner.
    static Curve copy(const tracefit_curve *handle) {
        return Curve(handle ? detail::result_of<tracefit_curve *>(tracefit_curve_copy, handle) : nullptr);
    }
    explicit operator bool() const { return handle_ != nullptr; }
    const tracefit_curve *get() const { return handle_.get(); }

    Curve &add_channel(size_t dimension, const std::vector<double> &control_points) {
        detail::check_size(control_points.size(), dimension * control_point_count());
        return explained(tracefit_curve_add_channel, handle_.get(), dimension, control_points.data());
    }
    Curve &set_seam(int32_t continuity) { return explained(tracefit_curve_set_seam, handle_.get(), continuity); }

    size_t degree() const { return tracefit_curve_degree(get()); }
    size_t dimension() const { return tracefit_curve_dimension(get()); }
    size_t continuity() const { return tracefit_curve_continuity(get()); }
    int32_t seam() const { return tracefit_curve_seam(get()); }
    size_t control_point_count() const { return tracefit_curve_control_point_count(get()); }
    View control_points() const {
        return View(tracefit_curve_control_points(get()), control_point_count() * dimension());
    }
    View knots() const { return View(tracefit_curve_knots(get()), tracefit_curve_knot_count(get())); }
    View short_knots() const {
        return View(tracefit_curve_short_knots(get()), tracefit_curve_short_knot_count(get()));
    }
    DistinctKnots distinct_knots() const {
        const size_t count = tracefit_curve_distinct_knot_count(get());
        DistinctKnots out = {std::vector<double>(count), std::vector<int32_t>(count)};
        detail::check(get(), tracefit_curve_distinct_knots(get(), out.knots.data(), out.multiplicities.data()));
        return out;
    }
    std::pair<double, double> domain() const {
        std::pair<double, double> out;
        detail::check(get(), tracefit_curve_domain(get(), &out.first, &out.second));
        return out;
    }
    size_t channel_count() const { return tracefit_curve_channel_count(get()); }
    Curve channel(size_t index) const { return derive(tracefit_curve_channel, index); }
    Report report() const { return Report(tracefit_curve_report(get())); }
    Curve to_bezier() const { return derive(tracefit_curve_to_bezier); }
    PeriodicCurve to_periodic() const {
        return PeriodicCurve(detail::result_of<tracefit_periodic_curve *>(tracefit_curve_to_periodic, get()), dimension());
    }

    /// The point, then `derivatives` derivatives.
    std::vector<double> evaluate(double t, size_t derivatives = 0) const {
        std::vector<double> out(4 * dimension());
        detail::check(get(), tracefit_curve_evaluate(get(), t, derivatives, out.data()));
        out.resize((derivatives + 1) * dimension());
        return out;
    }
    double curvature(double t) const { return measure(tracefit_curve_curvature, t); }
    double length() const { return measure(tracefit_curve_length); }
    double length_between(double start, double end) const { return measure(tracefit_curve_length_between, start, end); }
    double parameter_at_length(double length) const { return measure(tracefit_curve_parameter_at_length, length); }
    double area() const { return measure(tracefit_curve_area); }
    BoundingBox bounding_box() const {
        BoundingBox out = {std::vector<double>(dimension()), std::vector<double>(dimension())};
        detail::check(get(), tracefit_curve_bounding_box(get(), out.low.data(), out.high.data()));
        return out;
    }
    Nearest nearest(const std::vector<double> &point) const {
        Nearest out;
        detail::check_size(point.size(), dimension());
        detail::check(get(), tracefit_curve_nearest(get(), point.data(), &out.parameter, &out.distance));
        return out;
    }
    int32_t side(const std::vector<double> &point) const {
        detail::check_size(point.size(), dimension());
        return detail::result_of<int32_t>(tracefit_curve_side, get(), point.data());
    }
    std::vector<Intersection> intersect(const Curve &other, double tolerance = 0) const {
        const detail::Owned<tracefit_intersections> all(
            detail::result_of<tracefit_intersections *>(tracefit_curve_intersect, get(), other.get(), tolerance));
        std::vector<Intersection> out(tracefit_intersections_count(all.get()));
        for (size_t i = 0; i < out.size(); ++i)
            tracefit_intersections_get(all.get(), i, &out[i].kind, out[i].point, out[i].parameters, out[i].end_parameters);
        return out;
    }

    Curve points_by_parameter(size_t count) const { return derive(tracefit_curve_points_by_parameter, count); }
    Curve points_by_length(size_t count) const { return derive(tracefit_curve_points_by_length, count); }
    Curve points_by_chord(double tolerance) const { return derive(tracefit_curve_points_by_chord, tolerance); }
    Curve reverse() const { return derive(tracefit_curve_reverse); }
    Curve trim(double start, double end) const { return derive(tracefit_curve_trim, start, end); }
    Curve insert_knot(double t, size_t times = 1) const { return derive(tracefit_curve_insert_knot, t, times); }
    /// The result has as many dimensions as `translation` has values.
    Curve transform(const std::vector<double> &matrix, const std::vector<double> &translation) const {
        detail::check_size(matrix.size(), translation.size() * dimension());
        return derive(tracefit_curve_transform, translation.size(), matrix.data(), translation.data());
    }
    std::pair<Curve, Curve> split(double t) const {
        tracefit_curve *before, *after;
        detail::check(get(), tracefit_curve_split(get(), t, &before, &after));
        return std::make_pair(Curve(before), Curve(after));
    }
    std::vector<Curve> split_at_corners() const {
        const detail::Owned<tracefit_curve_list> list(
            detail::result_of<tracefit_curve_list *>(tracefit_curve_split_at_corners, get()));
        std::vector<Curve> parts;
        for (size_t i = 0; i < tracefit_curve_list_count(list.get()); ++i)
            parts.push_back(copy(tracefit_curve_list_curve(list.get(), i)));
        return parts;
    }

private:
    template <class Function, class... Arguments> Curve &explained(Function function, Arguments... arguments) {
        char message[256];
        const tracefit_status status = function(arguments..., message, sizeof message);
        if (status != TRACEFIT_OK) throw Error(status, message);
        return *this;
    }
    template <class Function, class... Arguments> Curve derive(Function function, Arguments... arguments) const {
        return Curve(detail::result_of<tracefit_curve *>(function, get(), arguments...));
    }
    template <class Function, class... Arguments> double measure(Function function, Arguments... arguments) const {
        return detail::result_of<double>(function, get(), arguments...);
    }
    detail::Owned<tracefit_curve> handle_;
};

/// One trace of a batch: `count` samples packed one after another. `tangents` may be null.
struct Trace { const double *points, *tangents; size_t count; };
/// What became of it: a curve, or an empty one and the failure.
struct BatchResult { Curve curve; tracefit_status status; std::string error; };

class Fitter {
public:
    /// Returns true to go on, and false to cancel.
    using Progress = std::function<bool(size_t done, size_t total)>;
    /// Fills the point, and the tangent if it is known. Throws to stop the fit.
    using Function = std::function<void(double t, double *point, double *tangent)>;
    /// Moves a guess onto the true curve and returns true, or returns false to decline. Throws to stop the fit.
    using Refiner = std::function<bool(double *point, double *tangent)>;

    Fitter(size_t dimension, double tolerance)
        : callbacks_(new Callbacks()), handle_(detail::result<tracefit_fitter *>(tracefit_fitter_new, dimension, tolerance)),
          dimension_(dimension), values_(dimension) {}
    const tracefit_fitter *get() const { return handle_.get(); }

    Fitter &set_tolerance(double tolerance) { return call(tracefit_fitter_set_tolerance, tolerance); }
    Fitter &set_method(uint32_t method) { return call(tracefit_fitter_set_method, method); }
    Fitter &set_effort(uint32_t effort) { return call(tracefit_fitter_set_effort, effort); }
    Fitter &set_continuity(uint32_t continuity) { return call(tracefit_fitter_set_continuity, continuity); }
    Fitter &set_degree(uint32_t degree) { return call(tracefit_fitter_set_degree, degree); }
    Fitter &set_strict(bool strict) { return call(tracefit_fitter_set_strict, strict); }
    Fitter &set_input(uint32_t input) { return call(tracefit_fitter_set_input, input); }
    Fitter &set_closed(bool closed) { return call(tracefit_fitter_set_closed, closed); }
    Fitter &set_end_tangents(const double *start, const double *end) { return call(tracefit_fitter_set_end_tangents, start, end); }
    Fitter &set_control_point_budget(size_t count) { return call(tracefit_fitter_set_control_point_budget, count); }
    Fitter &set_shared_knots(bool shared) { return call(tracefit_fitter_set_shared_knots, shared); }
    Fitter &set_keep_topology(bool keep) { return call(tracefit_fitter_set_keep_topology, keep); }
    Fitter &set_corner_angle(double radians) { return call(tracefit_fitter_set_corner_angle, radians); }
    Fitter &set_angle_tolerance(double radians) { return call(tracefit_fitter_set_angle_tolerance, radians); }
    Fitter &set_keep_parameters(bool keep) { return call(tracefit_fitter_set_keep_parameters, keep); }
    Fitter &set_max_samples(size_t count) { return call(tracefit_fitter_set_max_samples, count); }
    Fitter &set_max_control_points(size_t count) { return call(tracefit_fitter_set_max_control_points, count); }
    Fitter &set_weighting(uint32_t weighting) { return call(tracefit_fitter_set_weighting, weighting); }
    Fitter &set_parametrisation(uint32_t kind) { return call(tracefit_fitter_set_parametrisation, kind); }
    Fitter &set_knot_placement(uint32_t placement) { return call(tracefit_fitter_set_knot_placement, placement); }
    Fitter &set_criterion(uint32_t criterion) { return call(tracefit_fitter_set_criterion, criterion); }
    Fitter &set_parameter_correction(bool on) { return call(tracefit_fitter_set_parameter_correction, on); }
    Fitter &set_linear_tolerance(double distance) { return call(tracefit_fitter_set_linear_tolerance, distance); }
    Fitter &set_channel_period(size_t channel, size_t axis, double period) {
        return call(tracefit_fitter_set_channel_period, channel, axis, period);
    }
    Fitter &add_channel(size_t dimension, double tolerance) {
        call(tracefit_fitter_add_channel, dimension, tolerance);
        values_ += dimension, ++channels_;
        return *this;
    }
    Fitter &add_surface_channel(double tolerance) {
        call(tracefit_fitter_add_surface_channel, tolerance);
        values_ += 2, ++channels_, ++surfaces_;
        return *this;
    }
    Fitter &set_axis_tolerance(size_t channel, size_t axis, double tolerance) {
        return call(tracefit_fitter_set_axis_tolerance, channel, axis, tolerance);
    }
    Fitter &set_channel_tangents(bool given) {
        call(tracefit_fitter_set_channel_tangents, given);
        has_channel_tangents_ = given;
        return *this;
    }
    Fitter &set_sample_tolerances(bool given) {
        call(tracefit_fitter_set_sample_tolerances, given);
        has_sample_tolerances_ = given;
        return *this;
    }
    Fitter &set_given_parameters(bool given) {
        call(tracefit_fitter_set_given_parameters, given);
        has_given_parameters_ = given;
        return *this;
    }
    /// The numbers in a sample, and in its tangent.
    size_t width() const {
        return values_ + 2 * dimension_ * surfaces_ + (has_sample_tolerances_ ? 1 + channels_ : 0) + (has_given_parameters_ ? 1 : 0);
    }
    size_t tangent_width() const { return has_channel_tangents_ ? values_ : dimension_; }
    /// nullptr removes the refiner.
    Fitter &set_refiner(Refiner refiner) {
        call(tracefit_fitter_set_refiner, refiner ? &Callbacks::on_refine : nullptr, callbacks_.get());
        callbacks_->refiner = std::move(refiner);
        return *this;
    }
    /// nullptr removes the callback.
    Fitter &set_progress(Progress progress) {
        call(tracefit_fitter_set_progress, progress ? &Callbacks::on_progress : nullptr, callbacks_.get());
        callbacks_->progress = std::move(progress);
        return *this;
    }

    Fitter &push(const double *point, const double *tangent = nullptr) { return call(tracefit_fitter_push, point, tangent); }
    Fitter &push_pinned(const double *point, const double *tangent = nullptr) {
        return call(tracefit_fitter_push_pinned, point, tangent);
    }
    Fitter &push_corner(const double *point, const double *incoming = nullptr, const double *outgoing = nullptr) {
        return call(tracefit_fitter_push_corner, point, incoming, outgoing);
    }
    Fitter &push_many(const double *points, size_t point_stride, const double *tangents, size_t tangent_stride, size_t count) {
        return call(tracefit_fitter_push_many, points, point_stride, tangents, tangent_stride, count);
    }
    size_t sample_count() const { return tracefit_fitter_sample_count(get()); }
    /// An empty curve if nothing new is final yet.
    Curve take_finished() { return fit(tracefit_fitter_take_finished); }
    Curve finish() { return fit(tracefit_fitter_finish); }
    Fitter &reset() { return call(tracefit_fitter_reset); }

    Curve refit(const Curve &curve) { return fit(tracefit_fitter_refit, curve.get()); }
    Curve fit_function(double start, double end, const Function &function) {
        FunctionCall context = {function, *callbacks_};
        return fit(tracefit_fitter_fit_function, start, end, &FunctionCall::on_function, &context);
    }
    std::vector<BatchResult> fit_batch(const std::vector<Trace> &traces, size_t threads = 0) {
        std::vector<const double *> points, tangents;
        std::vector<size_t> counts;
        for (const Trace &trace : traces) {
            points.push_back(trace.points);
            tangents.push_back(trace.tangents);
            counts.push_back(trace.count);
        }
        tracefit_curve_list *out;
        const tracefit_status status =
            tracefit_fitter_fit_batch(handle_.get(), points.data(), width() * sizeof(double), tangents.data(),
                                      tangent_width() * sizeof(double), counts.data(), counts.size(), threads, &out);
        const detail::Owned<tracefit_curve_list> list(out);
        check(status);
        std::vector<BatchResult> results;
        for (size_t i = 0; i < traces.size(); ++i)
            results.push_back({Curve::copy(tracefit_curve_list_curve(out, i)), tracefit_curve_list_status(out, i),
                               tracefit_curve_list_error(out, i)});
        return results;
    }

private:
    /// On the heap, so that the library's pointer to it survives a move.
    struct Callbacks {
        Progress progress;
        Refiner refiner;
        std::exception_ptr thrown;

        /// An exception must not cross the library, so it waits here.
        template <class Body> int32_t run(Body body) noexcept {
            try {
                return body() ? 0 : 1;
            } catch (...) {
                thrown = std::current_exception();
                return 1;
            }
        }
        static int32_t on_progress(void *context, size_t done, size_t total) {
            Callbacks &self = *static_cast<Callbacks *>(context);
            return self.run([&] { return self.progress(done, total); });
        }
        static int32_t on_refine(void *context, double *point, double *tangent) {
            Callbacks &self = *static_cast<Callbacks *>(context);
            bool moved = false;
            if (self.run([&] { return moved = self.refiner(point, tangent), true; })) return TRACEFIT_REFINER_FAILED;
            return moved ? TRACEFIT_REFINER_MOVED : TRACEFIT_REFINER_DECLINED;
        }
    };
    struct FunctionCall {
        const Function &function;
        Callbacks &callbacks;

        static int32_t on_function(void *context, double t, double *point, double *tangent) {
            FunctionCall &self = *static_cast<FunctionCall *>(context);
            return self.callbacks.run([&] { return self.function(t, point, tangent), true; });
        }
    };

    void check(tracefit_status status) {
        if (callbacks_->thrown) {
            const std::exception_ptr thrown = callbacks_->thrown;
            callbacks_->thrown = nullptr;
            std::rethrow_exception(thrown);
        }
        if (status == TRACEFIT_OK) return;
        if (status == TRACEFIT_ERROR_BUSY) detail::check(status);
        throw Error(status, tracefit_fitter_error(get()), tracefit_fitter_error_sample(get()));
    }
    template <class Call, class... Arguments> Fitter &call(Call function, Arguments... arguments) {
        check(function(handle_.get(), arguments...));
        return *this;
    }
    template <class Call, class... Arguments> Curve fit(Call function, Arguments... arguments) {
        tracefit_curve *out;
        const tracefit_status status = function(handle_.get(), arguments..., &out);
        Curve curve(out);
        check(status);
        return curve;
    }

    std::unique_ptr<Callbacks> callbacks_;
    detail::Owned<tracefit_fitter> handle_;
    size_t dimension_, values_, channels_ = 0, surfaces_ = 0;
    bool has_channel_tangents_ = false, has_sample_tolerances_ = false, has_given_parameters_ = false;
};

class Writer {
public:
    Writer() : handle_(detail::result<tracefit_writer *>(tracefit_writer_new)) {}
    Writer &add_curve(const Curve &curve, const std::string &name = "") {
        return call(tracefit_writer_add_curve, curve.get(), name.c_str());
    }
    Writer &set_unit(uint32_t unit) { return call(tracefit_writer_set_unit, unit); }
    Writer &set_feed_rate(double rate) { return call(tracefit_writer_set_feed_rate, rate); }
    Writer &set_safe_height(double z) { return call(tracefit_writer_set_safe_height, z); }
    std::string write(uint32_t format) {
        const char *text;
        size_t length;
        call(tracefit_writer_write, format, &text, &length);
        return std::string(text, length);
    }

private:
    template <class Call, class... Arguments> Writer &call(Call function, Arguments... arguments) {
        const tracefit_status status = function(handle_.get(), arguments...);
        if (status != TRACEFIT_OK) throw Error(status, tracefit_writer_error(handle_.get()));
        return *this;
    }
    detail::Owned<tracefit_writer> handle_;
};

} // namespace tracefit

#endif // TRACEFIT_HPP
