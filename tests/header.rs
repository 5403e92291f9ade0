//! The committed C header is what cbindgen makes of `src/capi`.

use std::{env, fs, path::Path};

/// cbindgen spends three lines on a comment of one.
fn join_short_comments(header: &str) -> String {
    let join = |item: &str| match item.strip_prefix("/**\n *").and_then(|rest| rest.split_once("\n */")) {
        Some((line, code)) if !line.contains('\n') => format!("/**{line} */{code}"),
        _ => item.to_owned(),
    };
    header.split("\n\n").map(join).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/capi/mod.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    let generated = join_short_comments(&String::from_utf8(generated).unwrap());
    // Compilers read a header in the user's code page.
    assert!(generated.is_ascii(), "comments on exported items must be ASCII");

    let path = root.join("include/tracefit.h");
    if env::var_os("TRACEFIT_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(committed == generated, "include/tracefit.h is stale; run `make header`");
}
