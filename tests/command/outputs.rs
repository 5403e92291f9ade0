//! An output is written whole or not at all.

use crate::support::Folder;
use std::fs;

#[test]
fn a_failed_run_leaves_the_old_files_alone() {
    let folder = Folder::with("0 0 0\n1 1 1\n2 4 2\n");
    folder.write("damaged", "0 0.5\n1 oops\n2 0.5\n3 0.5\n");
    for name in ["old.gcode", "old.svg", "old.dwg"] {
        folder.write(name, "precious");
    }
    folder.fail("fit in -t 0.1 -o old.gcode --plot old.svg", "XY plane");
    folder.fail("fit damaged -t 0.1 -o old.svg", "damaged: line 2");
    folder.fail("fit in -t 1e-300 -o old.svg", "line ");
    folder.fail("fit in -t -1 -o old.svg", "positive");
    folder.fail("fit absent -t 1 -o old.svg", "absent");
    folder.fail("fit in -t 0.1 -o old.dwg", "extension .dwg");
    folder.fail("fit in -t 0.1 -o old.svg --plot old.svg", "same file");
    folder.fail("fit in -t 0.1 -o nowhere/new.json --plot old.svg", "cannot write");
    folder.fail("fit in -t 0.1 -o ./in", "it is the input");
    folder.fail("convert in -o old.svg", "JSON");
    for name in ["old.gcode", "old.svg", "old.dwg"] {
        assert_eq!(folder.read(name), "precious");
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 5);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with("0 0\n1 1\n");
    let target = folder.0.path().join("target.json");
    folder.write("target.json", "old");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, folder.0.path().join("link.json")).unwrap();
    folder.succeed("fit in -t 0.1 -o link.json");
    assert_eq!(folder.read("target.json"), folder.succeed("fit in -t 0.1"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error() {
    let folder = Folder::with(&"0 0\n1 1\n".repeat(1_000_000));
    folder.write("old.json", "precious");
    // Kilobytes: room to start, and not for two million samples.
    let script = "ulimit -v 100000; exec \"$0\" fit in -t 0.1 -o old.json";
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_tracefit")]).current_dir(&folder.0).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: out of memory"));
    assert_eq!(folder.read("old.json"), "precious");
}
