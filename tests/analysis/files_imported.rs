//! `export` and `import`, followed through a workspace as the command line does.

use aara::{Options, Program, Report};

const SHOP: &str = r#"
    mod stock { raml_runtime::raml! {
        #![export(items)]
        include "prices.raml"
        type item = { id : int; tags : int list }
        type secret = Secret
        fun helper (x : item) = tick 1; x
        pub fun each f items = List.map (fun x => f (helper x)) items
        pub fun doubled (items : item list) = items @ items
        pub(crate) fun audit () = tick 7
        pub extern tax (xs : &int list) : int = tax cost 2*|xs|
    } }
    raml_runtime::raml! {
        #![export(orders)]
        import crate::stock::items
        pub fun order n = audit (); [{ id = n; tags = [] }]
    }"#;

/// Analyses `main` as a file of the crate `service`, with `more` in that crate's `lib.rs`.
fn analyze(name: &str, main: &str, more: &str) -> Report {
    let folder = crate::folder(
        name,
        &[
            ("Cargo.toml", b"[workspace]"),
            ("shop/Cargo.toml", b"[package]\nname = \"the-shop\""),
            ("shop/prices.raml", b"pub let price () = tick 3"),
            ("shop/src/lib.rs", SHOP.as_bytes()),
            ("shop/src/rates.raml", b"#![export(rates)] let rate () = tick 5"),
            ("service/Cargo.toml", b"[package]\nname = \"service\""),
            ("service/src/lib.rs", more.as_bytes()),
            ("service/main.raml", main.as_bytes()),
        ],
    );
    Program::from_file(folder.join("service/main.raml")).unwrap().analyze(Options::default())
}

#[test]
fn potential_and_types_pass_through_a_diamond_of_imports() {
    let report = analyze(
        "import_diamond",
        "let helper x = tick 100
         import the_shop::orders
         import the_shop::stock::items
         import the_shop::rates
         fun twice xs = each (fun x => tick 2; x.id) (doubled xs)
         fun one () = Items.each ignore (order 1); price (); rate ()
         fun taxes (xs : item list) = List.map (fun x => tax x.tags) xs
         fun own () = helper ()",
        "",
    );
    assert_eq!(report.errors, [""; 0]);
    let bounds: Vec<_> = report.functions[1..].iter().map(|one| one.bound.as_deref()).collect();
    assert_eq!(bounds, ["6*|xs|", "16", "2*sum(|xs[*].tags|)", "100"].map(Some));
}

#[test]
fn each_mistake_is_one_message() {
    let cycle = "raml! { #![export(a)] import self::b } raml! { #![export(b)] import self::a }";
    let twins = "mod x { raml! { #![export(a)] } } mod y { raml! { #![export(a)] } }";
    for (main, more, words) in [
        ("import the_shop::items  let f x = helper x", "", "private to `the_shop::items`"),
        ("import the_shop::items  let f x = Secret", "", "private to"),
        ("import the_shop::items  let f x = audit ()", "", "private to"),
        ("import the_shop::orders  let f x = doubled x", "", "does not pass it on"),
        ("let f x = doubled x", "", "not imported"),
        ("import the_shop::nothing  let f x = doubled x", "", "not found in this workspace"),
        ("import elsewhere::a", "raml! { #![export(a)] }", "not found in this workspace"),
        ("import crate::a  let f x = g x", cycle, "import cycle"),
        ("import crate::a", twins, "could mean"),
        ("import crate::y::a  let f = 1 + true", twins, "type mismatch"),
        ("#[export(a)] let f x = x", "", "`#![export(name)]`"),
    ] {
        let errors = analyze("import_mistakes", main, more).errors;
        assert!(matches!(&errors[..], [only] if only.contains(words)), "{main}: {errors:#?}");
    }
}

#[test]
fn import_is_still_a_name() {
    crate::language::check(
        "let import x = x + 1  let f g xs = g import xs :: []",
        &[("f List.map [1]", "[[2]]")],
    );
}
