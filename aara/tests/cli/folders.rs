//! `aara analyze` on a crate or a workspace.

use crate::{aara, folder, json};
use serde_json::Value;

/// A Rust file with a block that defines the linear function `name` on its third line.
fn block(name: &str) -> String {
    format!("// é\nraml! {{\n    pub fun {name} xs = List.iter (fun _ => tick 1) xs\n}}\n")
}

fn places(report: &Value) -> Value {
    let place = |own: &Value| json!([own["name"], own["file"], own["line"]]);
    report["functions"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn a_workspace_is_read_as_cargo_and_rustc_would() {
    let library =
        "mod flat; mod nested; mod inline { mod deep; } #[path = \"../other.rs\"] mod odd;
        #[cfg(test)] mod tests; #[cfg(all(test, unix))] mod more { raml! { fun hidden x = x } }
        raml_runtime::raml_file!(\"prices.raml\");";
    let workspace = folder(
        "workspace",
        &[
            ("Cargo.toml", "[workspace]\nmembers = ['crates/*']\nexclude = ['crates/old']"),
            ("crates/old/Cargo.toml", "[package]\nname = 'old'"),
            ("crates/old/src/lib.rs", &block("excluded")),
            (
                "crates/shop/Cargo.toml",
                "[package]\nname = 'shop'\n[dependencies]\nx.path = '../../x'",
            ),
            ("crates/shop/src/lib.rs", library),
            ("crates/shop/src/main.rs", "mod flat;"),
            ("crates/shop/src/flat.rs", &(block("flat") + "mod child;")),
            ("crates/shop/src/flat/child.rs", &block("child")),
            ("crates/shop/src/nested/mod.rs", &block("nested")),
            ("crates/shop/src/inline/deep.rs", &block("deep")),
            ("crates/shop/src/unused.rs", &block("unused")),
            ("crates/shop/other.rs", &block("odd")),
            ("crates/shop/prices.raml", "\nfun price x = tick 2"),
            ("crates/shop/tests/test.rs", &block("test")),
            ("x/Cargo.toml", "[package]\nname = 'x'\n[lib]\npath = 'x.rs'"),
            ("x/x.rs", &block("dependency")),
        ],
    );
    let expected = json!([
        ["flat", "crates/shop/src/flat.rs", 3],
        ["child", "crates/shop/src/flat/child.rs", 3],
        ["nested", "crates/shop/src/nested/mod.rs", 3],
        ["deep", "crates/shop/src/inline/deep.rs", 3],
        ["odd", "crates/shop/other.rs", 3],
        ["price", "crates/shop/prices.raml", 2],
        ["dependency", "x/x.rs", 3],
    ]);
    assert_eq!(places(&json(&["analyze", &workspace])), expected);
}

#[test]
fn the_summary_ranks_growth_and_groups_reasons() {
    let program = "fun walk xs = List.iter (fun _ => tick 1) xs
        fun pairs xs = List.iter (fun _ => walk xs) xs
        fun once x = tick 1
        #[unbounded] fun spin x = tick 1; spin x
        fun first x = spin x
        fun second x = spin x";
    let ran = aara(&["analyze", &folder("summary", &[("all.raml", program)])]);
    let summary = "Summary: 6 functions, 3 with a bound and 3 without.

Fastest-growing:
  O(|xs|^2)  `pairs` (all.raml:2)
  O(|xs|)    `walk` (all.raml:1)

Commonest reasons for having no bound:
  2  it calls `...`, which is `...`; for example `first` (all.raml:5)
";
    assert!(ran.out.contains(summary) && ran.status == 1, "{}", ran.out);
}

#[test]
fn what_cannot_be_read_gets_one_message_and_stops_nothing_else() {
    let cases = [
        ("mod gone;", 2, "the module `gone` has no file"),
        ("#[cfg(windows)] mod gone;", 0, "the module `gone` has no file"),
        ("#[path = \"lib.rs\"] mod again;", 2, "it contains this declaration"),
        ("mod open;", 2, "this is not Rust"),
        ("mod short;", 2, "this is not Rust"),
        ("raml_file!(\"gone.raml\");", 2, "cannot read \"gone.raml\""),
    ];
    for (item, status, words) in cases {
        let files = [
            ("Cargo.toml", "[package]\nname = 'broken'"),
            ("src/lib.rs", &(block("kept") + item)),
            ("src/open.rs", "fn f() { \"é"),
            ("src/short.rs", "struct"),
        ];
        let ran = aara(&["analyze", &folder("broken", &files), "--json"]);
        let report: Value = serde_json::from_str(&ran.out).unwrap();
        assert!(ran.status == status && ran.err.contains(words), "{item}: {}", ran.err);
        assert_eq!(report["diagnostics"].as_array().unwrap().len(), 1, "{item}");
        assert_eq!(places(&report), json!([["kept", "src/lib.rs", 3]]));
    }
}

#[test]
fn a_folder_without_code_is_refused() {
    for (file, text, words) in [
        ("notes.txt", "", "there is no crate"),
        ("Cargo.toml", "[package]\nname =", "is not valid TOML, at line 2"),
        ("Cargo.toml", "[workspace]\nmembers = ['gone']", "cannot read"),
    ] {
        let ran = aara(&["analyze", &folder("no_code", &[(file, text)])]);
        assert!(ran.status == 2 && ran.err.contains(words), "{text}: {}", ran.err);
    }
}
