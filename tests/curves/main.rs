//! Operations on a curve, and fits of functions, curves and batches, against closed forms and brute force.

mod basics;
mod batch;
mod budget;
mod editing;
mod functions;
mod high_degree;
mod intersections;
mod loops;
mod measures;
mod parameters;
mod refitting;
mod sections;
mod shapes;
mod topology;
