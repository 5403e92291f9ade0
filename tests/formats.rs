//! The writers' refusals and fixed spellings. `bindings/readback` has other programs read the files.

use tracefit::{Curve, ErrorKind, Format, Unit, Writer};

const GEOMETRIC: [Format; 5] = [Format::Step, Format::Iges, Format::Dxf, Format::Svg, Format::Gcode];

fn bezier(dimension: usize, control_points: &[f64]) -> Writer {
    let order = control_points.len() / dimension;
    let knots = [vec![0.0; order], vec![1.0; order]].concat();
    let mut writer = Writer::new();
    writer.add_curve(Curve::new(order - 1, dimension, knots, control_points.to_vec()).unwrap(), "");
    writer
}

#[test]
fn gcode_arms_are_relative_to_their_own_ends() {
    let mut writer = bezier(3, &[1.0, 1.0, -2.0, 1.0, 4.0, -2.0, 2.0, -1.0, -2.0, 2.5, 2.0, -2.0]);
    writer.set_unit(Unit::Centimetre).set_feed_rate(30.0).unwrap().set_safe_height(0.5).unwrap();
    let program = "G17\nG21\nG40\nG90\nG94\n(curve 0)\nG0 Z5\nG0 X10 Y10\nG1 F300\nG1 Z-20\n\
                   G5 I0 J30 P-5 Q-30 X25 Y20\nG0 Z5\nM2\n";
    assert_eq!(writer.write(Format::Gcode).unwrap(), program);
}

#[test]
fn gcode_refuses_what_a_machine_cannot_cut() {
    let error = bezier(3, &[0.0, 0.0, 0.0, 1.0, 1.0, 1e-9]).write(Format::Gcode).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("curve 0 does not lie in an XY plane"));

    let mut writer = bezier(2, &[0.0, 0.0, 1.0, 1.0]);
    assert_eq!(writer.set_feed_rate(0.0).unwrap_err().kind(), ErrorKind::OptionValue);
    assert_eq!(writer.set_safe_height(f64::NAN).unwrap_err().kind(), ErrorKind::OptionValue);
    let error = writer.set_safe_height(0.0).unwrap().write(Format::Gcode).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OptionValue);

    let error = bezier(2, &[0.0, 0.0, 1e200, 1e200]).write(Format::Gcode).unwrap_err();
    assert!(error.to_string().contains("G-code line"));
}

#[test]
fn only_json_holds_no_curve_odd_dimensions_or_huge_numbers() {
    for writer in
        [Writer::new(), bezier(1, &[0.0, 1.0]), bezier(4, &[0.5; 8]), bezier(2, &[0.0, 0.0, 1e305, 0.0])]
    {
        assert!(writer.write(Format::Json).unwrap().starts_with("{\n  \"format\": 1,"));
        for format in GEOMETRIC {
            assert_eq!(writer.write(format).unwrap_err().kind(), ErrorKind::Unsupported);
        }
    }
}

#[test]
fn a_curve_of_no_size_is_still_written_in_finite_numbers() {
    for format in GEOMETRIC {
        let text = bezier(2, &[0.0; 8]).write(format).unwrap();
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
}

#[test]
fn gcode_lines_fit_marlin_at_any_size() {
    for size in [1e-9, 0.7, 9.99, 123.4, 9876.5, 1e8] {
        let points =
            [1.0, 1.0, -1.0, -1.0, 1.0, 1.0, -1.0, -1.0].map(|sign: f64| -sign * size * (1.0 - 1e-3 / 7.0));
        let points: Vec<f64> =
            points.iter().zip(1..).map(|(value, n)| value * (1.0 - f64::from(n) / 997.0)).collect();
        let program = bezier(2, &points).write(Format::Gcode).unwrap();
        assert!(program.lines().all(|line| line.len() <= 95), "{program}");
        let end: f64 = program.rsplit_once('Y').unwrap().1.lines().next().unwrap().parse().unwrap();
        assert!((end - points[7]).abs() <= 5e-10 * size.max(1.0));
    }
}

#[test]
fn svg_and_gcode_refuse_what_is_above_the_cubic() {
    for degree in [4, 5] {
        let writer =
            bezier(2, &[0.0, 0.0, 1.0, 2.0, 2.0, -1.0, 3.0, 3.0, 4.0, 0.0, 5.0, 1.0][..2 * degree + 2]);
        for format in [Format::Svg, Format::Gcode] {
            let error = writer.write(format).unwrap_err();
            assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("at degree 3"));
        }
    }
}

#[test]
fn zero_has_no_sign() {
    for format in GEOMETRIC.into_iter().chain([Format::Json]) {
        let [plus, minus] =
            [0.0, -0.0].map(|zero| bezier(3, &[zero, zero, zero, 1.0, zero, zero]).write(format));
        assert_eq!(plus.unwrap(), minus.unwrap());
    }
    assert!(!bezier(2, &[-1e-30, 0.0, 1.0, 1.0]).write(Format::Gcode).unwrap().contains("-0"));
}

#[test]
fn extensions_and_symbols() {
    assert_eq!(Format::from_extension("STP"), Some(Format::Step));
    assert_eq!(Format::from_extension("ngc"), Some(Format::Gcode));
    assert_eq!(Format::from_extension("dwg"), None);
    assert_eq!(Unit::from_symbol("in"), Some(Unit::Inch));
    assert_eq!(Unit::from_symbol("yd"), None);
}
