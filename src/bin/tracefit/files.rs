//! Reads the input, and writes the outputs whole or not at all.

use crate::error::Result;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Bytes: some twenty million rows with tangents. The input is held in memory, so an endless one must stop.
const MAX_INPUT: u64 = 2 << 30;

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input.
pub fn label(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if is_standard(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    if source.take(MAX_INPUT + 1).read_to_end(&mut bytes)? as u64 > MAX_INPUT {
        return Err(format!("larger than the limit of {} GiB", MAX_INPUT >> 30).into());
    }
    Ok(bytes)
}

/// Where text will go. It is checked when made, before any long work.
#[derive(PartialEq)]
pub enum Destination {
    Standard,
    /// A pipe or a device, which cannot be replaced.
    Stream(PathBuf),
    /// With links resolved, so that they stay links.
    File(PathBuf),
}

impl Destination {
    pub fn new(path: Option<&Path>, input: &Path) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            return Ok(Self::Standard);
        };
        let fault = |cause: &dyn std::fmt::Display| format!("cannot write {}: {cause}", path.display());
        let resolved = match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(fault(&"it is a folder").into()),
            Ok(found) if !found.is_file() => return Ok(Self::Stream(path.to_owned())),
            Ok(found) if found.permissions().readonly() => return Err(fault(&"it is read-only").into()),
            Ok(_) => fs::canonicalize(path),
            Err(_) => Path::new(".")
                .join(path)
                .parent()
                .map_or(Ok(PathBuf::new()), fs::canonicalize)
                .map(|folder| folder.join(path.file_name().unwrap_or_default())),
        };
        let resolved = resolved.map_err(|error| fault(&error))?;
        if !is_standard(input) && fs::canonicalize(input).is_ok_and(|input| input == resolved) {
            return Err(fault(&"it is the input").into());
        }
        Ok(Self::File(resolved))
    }

    fn fault(&self, error: io::Error) -> String {
        match self {
            Self::Standard => format!("cannot write standard output: {error}"),
            Self::Stream(path) | Self::File(path) => format!("cannot write {}: {error}", path.display()),
        }
    }

    /// Writes a stream at once, and a file under a temporary name beside it.
    fn stage(&self, text: &str) -> io::Result<Option<NamedTempFile>> {
        let bytes = text.as_bytes();
        let path = match self {
            Self::Standard => {
                return io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()).map(|()| None);
            }
            Self::Stream(path) => return fs::write(path, bytes).map(|()| None),
            Self::File(path) => path,
        };
        // Opened as any new file is, to get the usual permissions and not a temporary file's.
        let mut staged =
            tempfile::Builder::new().make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(path) {
            staged.as_file().set_permissions(old.permissions())?;
        }
        staged.write_all(bytes)?;
        staged.as_file().sync_all()?;
        Ok(Some(staged))
    }
}

/// Replaces no file until every text is safely written.
pub fn write_all(outputs: &[(Destination, String)]) -> Result<()> {
    let staged = outputs.iter().map(|(to, text)| to.stage(text).map_err(|error| to.fault(error)));
    for ((to, _), staged) in outputs.iter().zip(staged.collect::<std::result::Result<Vec<_>, _>>()?) {
        if let (Destination::File(path), Some(staged)) = (to, staged) {
            staged.persist(path).map_err(|failure| to.fault(failure.error))?;
        }
    }
    Ok(())
}
