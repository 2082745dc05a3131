//! `aara analyze` on the plain Rust of a crate.

use crate::{aara, folder, json};
use serde_json::Value;

const MANIFEST: &str = "[package]\nname = 'a'\n[features]\ndefault = ['std']\nstd = ['slow']";

fn orders(report: &Value) -> Value {
    let order = |own: &Value| json!([own["name"], own["order"]]);
    report["functions"].as_array().unwrap().iter().map(order).collect()
}

#[test]
fn functions_reach_each_other_across_modules_and_macros() {
    let root = "#[macro_use] mod macros; mod inner; walker!(walk);";
    let macros =
        "macro_rules! walker { ($name:ident) => { fn $name(v: &[u8]) { for _ in v {} } } }";
    let inner = "mod deep; fn once(v: &[u8]) { crate::walk(v) }";
    let deep = "use super::*; fn each(v: &[u8]) { for _ in v { once(v) } }";
    let package = folder(
        "across",
        &[
            ("Cargo.toml", MANIFEST),
            ("src/lib.rs", &format!("{root} fn outer() {{}}")),
            ("src/macros.rs", macros),
            ("src/inner/mod.rs", inner),
            ("src/inner/deep.rs", deep),
        ],
    );
    let (each, once) = (json!(["inner::deep::each", "O(|v|^2)"]), json!(["inner::once", "O(|v|)"]));
    assert_eq!(orders(&json(&["analyze", &package])), json!([each, once, ["outer", "O(1)"]]));
    assert_eq!(orders(&json(&["analyze", &format!("{package}/src/inner")])), json!([each, once]));
}

#[test]
fn the_default_features_choose_among_items_of_one_name() {
    let root = "#[cfg(feature = \"slow\")] fn g(v: &[u8]) { for _ in v {} }
        #[cfg(not(feature = \"slow\"))] fn g(v: &[u8]) {}
        #[cfg(custom)] fn h(v: &[u8]) {}
        #[cfg(not(custom))] fn h(v: &[u8]) {}
        fn known(v: &[u8]) { g(v) }
        fn unknown(v: &[u8]) { h(v) }";
    let package = folder("features", &[("Cargo.toml", MANIFEST), ("src/lib.rs", root)]);
    let found = orders(&json(&["analyze", &package]));
    assert_eq!(
        found.as_array().unwrap()[4..],
        [json!(["known", "O(|v|)"]), json!(["unknown", null])]
    );
}

#[test]
fn a_large_crate_is_reported_in_order_and_its_attributes_get_the_full_search() {
    let endless =
        format!("(v: &[u8]) {{ {} loop {{}} }}", "for _ in v { for _ in v {} }".repeat(12));
    let mut root: String = (0..300).map(|number| format!("fn f{number}() {{}}\n")).collect();
    root += &format!("fn plain{endless}\n#[bounded] fn marked{endless}");
    let report = json(&["analyze", &folder("large", &[("lib.rs", &root)])]);
    let functions = report["functions"].as_array().unwrap();
    assert!(functions.iter().zip(1..).all(|(function, line)| function["line"] == line));
    let is_brief = |at: usize| functions[at]["problem"].as_str().unwrap().contains("brief search");
    assert_eq!([300, 301].map(is_brief), [true, false]);
}

#[test]
fn rust_past_a_limit_is_refused_by_name() {
    let nested =
        |open: &str, close: &str, depth| format!("{}0{}", open.repeat(depth), close.repeat(depth));
    let cases = [
        (nested("(", ")", 100_000), "operators and brackets inside one another"),
        (nested("1 + ", "", 100_000), "operators and brackets inside one another"),
        (nested("{", "}", 300), "branches inside one another"),
    ];
    for (body, limit) in cases {
        let folder = folder("past", &[("deep.rs", &format!("fn f() -> u8 {{ {body} }}"))]);
        let ran = aara(&["analyze", &format!("{folder}/deep.rs")]);
        assert!(ran.err.contains(&format!("the limit on {limit}")), "{:.300}", ran.err);
    }
}

#[test]
fn an_import_leads_into_another_crate() {
    let shop = "fn walk(v: &[u8]) { for _ in v {} }
        #[bounded(export)] pub mod model { pub fn once(v: &[u8]) { crate::walk(v) } }";
    let server = "use shop::model::once;
        #[bounded(import(shop::model))] fn each(v: &[u8]) { for _ in v { once(v) } }";
    let workspace = folder(
        "imported",
        &[
            ("Cargo.toml", "[workspace]\nmembers = ['server']"),
            ("shop/Cargo.toml", "[package]\nname = 'shop'"),
            ("shop/src/lib.rs", shop),
            (
                "server/Cargo.toml",
                "[package]\nname = 'server'\n[dependencies]\nshop.path = '../shop'",
            ),
            ("server/src/lib.rs", server),
        ],
    );
    let each = json!(["each", "O(|v|^2)"]);
    assert_eq!(orders(&json(&["analyze", &format!("{workspace}/server")])), json!([each]));
    let all = json!([each, ["walk", "O(|v|)"], ["model::once", "O(|v|)"]]);
    assert_eq!(orders(&json(&["analyze", &workspace])), all);
}
