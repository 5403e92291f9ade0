//! Curves out, as the text of a file.

use super::boundary::{create, status_only};
use super::curve::{tracefit_curve, try_clone, view};
use super::failure::{Failure, Outcome};
use super::guarded::Guarded;
use super::options::choose;
use super::pointers::{free, output, store};
use super::status::*;
use crate::{Format, Unit, Writer};
use std::ffi::{CStr, c_char};

/// tracefit's own format: every bit of each curve. No other holds channels and reports.
pub const TRACEFIT_FORMAT_JSON: u32 = 0;
/// STEP (ISO 10303-21), an AP214 wireframe.
pub const TRACEFIT_FORMAT_STEP: u32 = 1;
/// IGES 5.3, entity 126.
pub const TRACEFIT_FORMAT_IGES: u32 = 2;
/// DXF 2007, SPLINE entities.
pub const TRACEFIT_FORMAT_DXF: u32 = 3;
/// An SVG path for each curve. A 3D curve is seen from above, without its z.
pub const TRACEFIT_FORMAT_SVG: u32 = 4;
/// LinuxCNC's G5 moves, for curves that lie in an XY plane.
pub const TRACEFIT_FORMAT_GCODE: u32 = 5;

const FORMATS: [(u32, Format); 6] = [
    (TRACEFIT_FORMAT_JSON, Format::Json),
    (TRACEFIT_FORMAT_STEP, Format::Step),
    (TRACEFIT_FORMAT_IGES, Format::Iges),
    (TRACEFIT_FORMAT_DXF, Format::Dxf),
    (TRACEFIT_FORMAT_SVG, Format::Svg),
    (TRACEFIT_FORMAT_GCODE, Format::Gcode),
];

/// No unit is recorded: the default. STEP, IGES and G-code must name one, and say millimetres.
pub const TRACEFIT_UNIT_UNSPECIFIED: u32 = 0;
/// A coordinate of 1 is a millimetre.
pub const TRACEFIT_UNIT_MILLIMETRE: u32 = 1;
/// A centimetre.
pub const TRACEFIT_UNIT_CENTIMETRE: u32 = 2;
/// A metre.
pub const TRACEFIT_UNIT_METRE: u32 = 3;
/// An inch.
pub const TRACEFIT_UNIT_INCH: u32 = 4;
/// A foot.
pub const TRACEFIT_UNIT_FOOT: u32 = 5;
/// A micrometre.
pub const TRACEFIT_UNIT_MICROMETRE: u32 = 6;

/// Collects curves and writes them as the text of one file. Numbers keep every digit, whatever the
/// locale; G-code keeps ten of the largest. It serves one thread at a time.
pub struct tracefit_writer(Guarded<Output>);

#[derive(Default)]
struct Output {
    writer: Writer,
    /// The last text written, with its NUL.
    text: String,
}

unsafe fn with_writer(
    writer: *mut tracefit_writer,
    work: impl FnOnce(&mut Output) -> Outcome,
) -> tracefit_status {
    unsafe { writer.as_ref() }.map_or(TRACEFIT_ERROR_NULL_POINTER, |handle| handle.0.call(work))
}

/// Makes a writer with no curves, to be freed with tracefit_writer_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_new(out: *mut *mut tracefit_writer) -> tracefit_status {
    unsafe { create(out, || Ok(tracefit_writer(Guarded::new(Output::default())))) }
}

/// Frees a writer and its text. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_free(writer: *mut tracefit_writer) {
    unsafe { free(writer) }
}

/// The writer's last failure in full, in UTF-8; "" before any. Never NULL. Valid until the writer fails
/// again or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_error(writer: *const tracefit_writer) -> *const c_char {
    unsafe { writer.as_ref() }.map_or(c"`writer` is NULL".as_ptr(), |handle| handle.0.error())
}

/// Adds a copy of a curve. `name` is UTF-8, or NULL for none; a character that a format cannot carry as
/// plain text is replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_add_curve(
    writer: *mut tracefit_writer,
    curve: *const tracefit_curve,
    name: *const c_char,
) -> tracefit_status {
    unsafe {
        with_writer(writer, |output| {
            let curve = try_clone(view(curve).ok_or_else(|| Failure::null("curve"))?)?;
            let name = if name.is_null() { c"" } else { CStr::from_ptr(name) };
            Ok(output.writer.try_add_curve(curve, name.to_bytes())?)
        })
    }
}

/// Says what the coordinates are in: a TRACEFIT_UNIT_* value. A unit labels the shape and never rescales it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_set_unit(
    writer: *mut tracefit_writer,
    unit: u32,
) -> tracefit_status {
    let units = [
        (TRACEFIT_UNIT_UNSPECIFIED, Unit::Unspecified),
        (TRACEFIT_UNIT_MILLIMETRE, Unit::Millimetre),
        (TRACEFIT_UNIT_CENTIMETRE, Unit::Centimetre),
        (TRACEFIT_UNIT_METRE, Unit::Metre),
        (TRACEFIT_UNIT_INCH, Unit::Inch),
        (TRACEFIT_UNIT_FOOT, Unit::Foot),
        (TRACEFIT_UNIT_MICROMETRE, Unit::Micrometre),
    ];
    unsafe {
        with_writer(writer, |output| {
            output.writer.set_unit(choose("the unit", unit, &units)?);
            Ok(())
        })
    }
}

/// G-code only: the cutting speed, in the coordinates' unit a minute. 100 mm a minute by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_set_feed_rate(
    writer: *mut tracefit_writer,
    rate: f64,
) -> tracefit_status {
    unsafe { with_writer(writer, |output| Ok(output.writer.set_feed_rate(rate).map(drop)?)) }
}

/// G-code only: the z to which the tool rises before each rapid move, which must be above every curve (a
/// 2D curve is cut at z = 0). By default the tool does not rise, as on a laser cutter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_set_safe_height(
    writer: *mut tracefit_writer,
    z: f64,
) -> tracefit_status {
    unsafe { with_writer(writer, |output| Ok(output.writer.set_safe_height(z).map(drop)?)) }
}

/// Writes the curves added so far. Every format but JSON needs at least one, of 2 or 3 dimensions.
///
/// format  A TRACEFIT_FORMAT_* value.
/// out     Receives the file's text, in UTF-8 with a NUL at its end. It belongs to the writer, and is valid
///         until the next tracefit_writer_write or tracefit_writer_free.
/// length  Receives its length in bytes, without the NUL. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_writer_write(
    writer: *mut tracefit_writer,
    format: u32,
    out: *mut *const c_char,
    length: *mut usize,
) -> tracefit_status {
    unsafe {
        store(out, std::ptr::null());
        store(length, 0);
        with_writer(writer, |Output { writer, text }| {
            output(out, || {
                *text = writer.write(choose("the format", format, &FORMATS)?)?;
                text.try_reserve_exact(1)?;
                store(length, text.len());
                text.push('\0');
                Ok(text.as_ptr().cast())
            })
        })
    }
}

/// The TRACEFIT_FORMAT_* value that a file name's extension stands for, given without its dot and in any
/// case: json, step, stp, iges, igs, dxf, svg, gcode, ngc or nc. Any other is TRACEFIT_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_format_from_extension(
    extension: *const c_char,
    out: *mut u32,
) -> tracefit_status {
    status_only(|| {
        if extension.is_null() {
            return Err(Failure::null("extension"));
        }
        let format = unsafe { CStr::from_ptr(extension) }.to_str().ok().and_then(Format::from_extension);
        let found = FORMATS.iter().find(|&&(_, known)| Some(known) == format);
        let unknown = || Failure::new(TRACEFIT_ERROR_UNSUPPORTED, "unknown extension");
        unsafe { output(out, || found.map(|&(code, _)| code).ok_or_else(unknown)) }
    })
}
