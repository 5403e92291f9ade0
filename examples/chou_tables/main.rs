//! Prints Chou's two tables beside tracefit's results. Given a Markdown file, it also replaces the
//! tables there: `cargo run --example chou_tables docs/methods.md`.

mod data;
mod tables;

const MARKER: &str = "<!-- chou_tables -->\n";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tables = tables::markdown()?;
    print!("{tables}");
    if let Some(path) = std::env::args().nth(1) {
        let page = std::fs::read_to_string(&path)?;
        let [before, _, after] = page.split(MARKER).collect::<Vec<_>>()[..] else {
            return Err(format!("{path} needs two lines that read {}", MARKER.trim()).into());
        };
        std::fs::write(&path, format!("{before}{MARKER}\n{tables}\n{MARKER}{after}"))?;
    }
    Ok(())
}
