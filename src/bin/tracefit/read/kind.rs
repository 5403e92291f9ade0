//! Which format a file is in, by its content. A format that is not read is refused by name, since the
//! numbers in it would pass for a table.

use super::decode::split_lines;
use super::message::Result;

/// Lines that are looked at, not counting blank ones and comments.
const SOUGHT: usize = 2000;

const AS_TABLE: &str = "export the curve's points, in order, as CSV";
const AS_DXF: &str = "save it as ASCII DXF";
const AS_GCODE: &str = "post-process the toolpath to G-code";
const AS_GEOJSON: &str = "convert it to GeoJSON, as GDAL's ogr2ogr does";
const TRACED: &str = "trace its outline, and save that as DXF";

/// How a file starts, what it then is, and the way forward.
const SIGNATURES: [(&[u8], &str, &str); 17] = [
    (b"PK\x03\x04", "a workbook or an archive", "save the points as CSV"),
    (b"\xd0\xcf\x11\xe0", "a workbook or a CAD document", "save the points as CSV"),
    (b"\x1f\x8b", "a gzip archive", "unpack it"),
    (b"AutoCAD Binary DXF", "binary DXF", AS_DXF),
    (b"%PDF-", "PDF", AS_DXF),
    (b"%!PS", "PostScript", AS_DXF),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"\x89PNG", "a PNG picture", TRACED),
    (b"\xff\xd8\xff", "a JPEG picture", TRACED),
    (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
    (b"MATLAB 5.0 MAT", "a MATLAB workspace", AS_TABLE),
    (b"3D Geometry File Format", "a Rhino model", AS_DXF),
    (b"\0\0\x27\x0a", "a shapefile", AS_GEOJSON),
    (b"SQLite format 3", "a GeoPackage or another database", AS_GEOJSON),
    (b"# vtk DataFile", "VTK", AS_TABLE),
    (b"ply\nformat", "PLY", AS_TABLE),
    (b"ply\r\nformat", "PLY", AS_TABLE),
];

/// How a line of such a file starts, in lower case and without its spaces.
const KEYWORDS: [(&[&str], &str, &str); 17] = [
    (&["#vtkdatafile", "datasetpolydata", "datasetunstructured_grid", "datasetstructured_"], "VTK", AS_TABLE),
    (&["end_header"], "PLY", AS_TABLE),
    (&["facetnormal"], "an STL mesh", AS_TABLE),
    (&["#.pcdv"], "a PCD point cloud", AS_TABLE),
    (&["$meshformat"], "a Gmsh mesh", AS_TABLE),
    (&["*node", "*element"], "a finite-element deck", AS_TABLE),
    (&["beginbulk"], "a Nastran deck", AS_TABLE),
    (&["#vrmlv", "#inventorv"], "VRML", AS_TABLE),
    (&["xllcorner", "xllcenter"], "an ESRI grid", AS_TABLE),
    (&["coordsysearth", "coordsysnonearth"], "MapInfo MIF", AS_GEOJSON),
    (&["iso-10303-21;"], "STEP", AS_DXF),
    (&["goto/"], "APT cutter-location data", AS_GCODE),
    (&["0beginpgm", "beginpgm"], "a Heidenhain program", AS_GCODE),
    (&["%fsla", "%fsta"], "Gerber", AS_DXF),
    (&["in;sp", "in;pu", "in;ip", "in;pa"], "HP-GL", AS_DXF),
    (&["linestring(", "linestringz(", "multilinestring(", "multilinestringz("], "WKT", AS_GEOJSON),
    (&["polygon((", "polygonz((", "multipolygon(", "multipolygonz("], "WKT", AS_GEOJSON),
];

/// Bytes of a line that hold any of those keywords, with its spaces.
const KEYWORD_LENGTH: usize = 32;

/// The statements of an OBJ file that holds geometry.
const OBJ_KEYWORDS: [&str; 12] = ["v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Table,
    Brackets,
    Json,
    GeoJson,
    Gcode,
    Dxf,
    Obj,
}

fn refusal(format: &str, advice: &str) -> String {
    format!("this is {format}, which tracefit does not read; {advice}")
}

/// Refuses the files that may not be text at all.
pub fn check_signature(bytes: &[u8]) -> Result<()> {
    if bytes.starts_with(b"AC10") && bytes.get(6) == Some(&0) {
        return Err(refusal("DWG", AS_DXF));
    }
    let found = SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature));
    found.map_or(Ok(()), |(_, format, advice)| Err(refusal(format, advice)))
}

impl Kind {
    pub fn of(text: &str) -> Result<Self> {
        let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let filled = || split_lines(text).map(str::trim).filter(|line| !line.is_empty());
        let is_comment = |line: &str| line.starts_with(['#', ';', '%']) || line.starts_with("//");
        let lines: Vec<&str> = filled().filter(|line| !is_comment(line)).take(SOUGHT).collect();

        if lines.windows(2).any(|pair| pair == ["0", "SECTION"]) {
            return Ok(Self::Dxf);
        }
        let opening = text.trim_start_matches(|c: char| c.is_whitespace() || c == '[');
        if opening.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}'])) {
            let has = |key| text.contains(key);
            let is_geojson =
                has("\"type\"") && ["\"coordinates\"", "\"features\"", "\"geometr"].map(has) != [false; 3];
            return Ok(if is_geojson { Self::GeoJson } else { Self::Json });
        }
        // A title may look like anything, so a format's lines must outnumber the rows of a table.
        let count = |is: fn(&str) -> bool| lines.iter().filter(|line| is(line)).count();
        let rows = count(|line| line.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)));
        if count(|line| is_move(line) || is_setting(line)) > rows {
            return Ok(Self::Gcode);
        }
        check_markup(text, &lines)?;
        check_keywords(filled().take(SOUGHT))?;
        check_heading(&lines)?;
        if lines.iter().any(|line| is_obj_vertex(line)) && count(is_obj) > rows {
            return Ok(Self::Obj);
        }
        Ok(if nests_brackets(&lines) { Self::Brackets } else { Self::Table })
    }
}

fn check_markup(text: &str, lines: &[&str]) -> Result<()> {
    // A title may be in angle brackets too, or be a scrap of a web page.
    let is_tagged = lines.iter().filter(|line| line.starts_with('<')).count() > 2
        || (text.starts_with('<') && text.trim_end().ends_with('>'));
    let is_markup = text.starts_with("<?xml") || (is_tagged && (text.contains("</") || text.contains("/>")));
    let dialects = [
        ("<html", "a web page", "download the file itself, not the page that shows it"),
        ("<svg", "SVG", "save it as DXF, as Inkscape does"),
        ("<gpx", "GPX", "convert it to GeoJSON: ogr2ogr -f GeoJSON out.geojson in.gpx tracks"),
        ("<kml", "KML", AS_GEOJSON),
        ("<VTKFile", "VTK", AS_TABLE),
        ("<", "XML", AS_TABLE),
    ];
    let found = dialects.iter().find(|(root, ..)| is_markup && text.contains(root));
    found.map_or(Ok(()), |(_, format, advice)| Err(refusal(format, advice)))
}

fn check_keywords<'a>(lines: impl Iterator<Item = &'a str>) -> Result<()> {
    for line in lines {
        let start = line.bytes().take(KEYWORD_LENGTH).filter(|byte| !b" \t\"".contains(byte));
        let start: Vec<u8> = start.map(|byte| byte.to_ascii_lowercase()).collect();
        let is_start = |keyword: &&str| start.starts_with(keyword.as_bytes());
        if let Some((_, format, advice)) = KEYWORDS.iter().find(|known| known.0.iter().any(is_start)) {
            return Err(refusal(format, advice));
        }
    }
    Ok(())
}

/// Formats that only their first lines give away.
fn check_heading(lines: &[&str]) -> Result<()> {
    // The letter of an IGES section is followed by the line's number, in seven columns.
    let opens = |section: char| {
        let is_first = |line: &&str| {
            line.strip_suffix("      1")
                .or(line.strip_suffix("0000001"))
                .is_some_and(|rest| rest.ends_with(section))
        };
        lines.iter().any(is_first)
    };
    match lines.first().copied() {
        Some("OFF" | "COFF" | "NOFF") => Err(refusal("an OFF mesh", AS_TABLE)),
        Some("DSAA") => Err(refusal("a Surfer grid", AS_TABLE)),
        Some("IN;") => Err(refusal("HP-GL", AS_DXF)),
        _ if opens('S') && opens('G') => Err(refusal("IGES", AS_DXF)),
        _ => Ok(()),
    }
}

/// Whether the line starts with a word of G-code, and has both a G code and an axis with its value.
fn is_move(line: &str) -> bool {
    let has_word = |letters: &[u8], values: &[u8]| {
        let mut rest = line.bytes().filter(|byte| *byte != b' ').map(|byte| byte.to_ascii_uppercase());
        let mut before = [0, rest.next().unwrap_or(0)];
        rest.any(|byte| {
            let [lead, letter] = before;
            before = [letter, byte];
            !lead.is_ascii_alphabetic()
                && letters.contains(&letter)
                && (byte.is_ascii_digit() || values.contains(&byte))
        })
    };
    line.starts_with(['G', 'g', 'N', 'n', '/']) && has_word(b"G", b"") && has_word(b"XYZ", b"+-.#[=")
}

/// Whether the line is G-code such as `G1 F100` or `G17 (plane)`, and no row with a label such as `G1`.
fn is_setting(line: &str) -> bool {
    let words = line.split('(').next().unwrap_or(line);
    let is_word =
        |word: &str| matches!(word.as_bytes(), [letter, b'0'..=b'9', ..] if letter.is_ascii_alphabetic());
    words.starts_with(['G', 'g']) && !words.contains([',', ';', '|']) && words.split_whitespace().all(is_word)
}

fn is_obj(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| OBJ_KEYWORDS.contains(&word))
}

fn is_obj_vertex(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("v") && words.take(3).filter(|word| word.parse::<f64>().is_ok()).count() == 3
}

/// Whether the first number lies inside two brackets, or its line has several bracketed points. A table takes
/// rows that have one pair each.
fn nests_brackets(lines: &[&str]) -> bool {
    let is_opening = |c: char| "([{".contains(c);
    let start = lines.first().map(|line| line.split_once('=').map_or(*line, |(_, value)| value.trim_start()));
    let start = start.unwrap_or_default().trim_start_matches("np.").trim_start_matches("array");
    let characters = start.chars().chain(lines.iter().skip(1).flat_map(|line| line.chars()));
    let mut rest = characters.filter(|c| !c.is_whitespace()).peekable();
    let depth = std::iter::from_fn(|| rest.next_if(|&c| is_opening(c))).count();
    let is_number = rest.next().is_some_and(|c| c.is_ascii_digit() || "+-.".contains(c));
    let has_words = start.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let is_closed = lines.last().is_some_and(|line| line.ends_with(']'));
    depth > 1 && (is_number || is_closed)
        || is_number && (depth == 1 && start.matches(is_opening).count() > 1 && !has_words)
}
