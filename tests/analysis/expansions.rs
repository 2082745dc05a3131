//! What the macros expand to. `BLESS=1` rewrites the snapshots in `expansions/`.

use crate::tables;
use aara::__private::{expand_file, expand_text};
use proc_macro2::TokenStream;
use std::path::Path;
use syn::visit_mut::VisitMut;

fn expand(source: &str) -> String {
    expand_text(source, Path::new("")).to_string()
}

/// Leaves out what is the same in every expansion, and opens the macro around a type.
struct Tidy;

impl VisitMut for Tidy {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        attributes.retain(|attribute| !attribute.path().is_ident("allow"));
    }

    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        if let syn::Item::Macro(call) = item
            && call.mac.path.segments.last().is_some_and(|last| last.ident == "with_serde")
        {
            let tokens = call.mac.tokens.clone().into_iter();
            *item =
                syn::parse2(tokens.skip_while(|token| token.to_string() != "#").collect()).unwrap();
        }
        syn::visit_mut::visit_item_mut(self, item);
    }
}

fn readable(source: &str) -> String {
    let short = expand(source)
        .replace("raml_runtime :: __private", "rt")
        .replace(":: core :: primitive ::", "");
    let mut file = syn::parse_file(&short).unwrap();
    Tidy.visit_file_mut(&mut file);
    prettyplease::unparse(&file)
}

#[test]
fn small_programs_match_their_snapshots() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("expansions");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let sources: Vec<_> = paths.filter(|path| path.extension().unwrap() == "raml").collect();
    assert!(!sources.is_empty());
    for source in sources {
        let found = readable(&std::fs::read_to_string(&source).unwrap());
        let snapshot = source.with_extension("expanded");
        if std::env::var_os("BLESS").is_some() {
            std::fs::write(&snapshot, &found).unwrap();
        }
        let expected = std::fs::read_to_string(&snapshot).unwrap_or_default();
        assert!(found == expected, "{source:?} expands to this; BLESS=1 accepts it\n{found}");
    }
}

#[test]
fn the_rustdoc_states_the_bound_and_what_it_trusts() {
    let code = readable(
        "extern e : int -> int = e cost 3 /// A \"doc\".\npub fun f g xs = List.map (fun x => g (e x)) xs",
    );
    for line in [
        "A \"doc\".",
        "At most `3*|xs|` ticks.",
        "not that of the functions passed to it",
        "It trusts the declared `e cost 3`.",
    ] {
        assert!(code.contains(line), "{line}");
    }
}

#[test]
fn public_signatures_name_nothing_hidden() {
    let source = "extern type clock = std::time::Instant
        pub type 'a t = A of 'a t * string * (int + char) option | B of nat list * float array * bool ref
        pub type stamped = { at : clock; next : stamped option }
        pub type many = int t list
        pub fun f (c : stamped) (t : many) g x = if g x < x then fun y => (c, t) else fun (y : int) => (c, t)";
    let mut file: syn::File = syn::parse_str(&expand(source)).unwrap();
    struct Outline;
    impl VisitMut for Outline {
        fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
            attributes.clear();
        }
        fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
            function.block.stmts.clear();
            function.attrs.clear();
        }
        fn visit_block_mut(&mut self, block: &mut syn::Block) {
            use syn::{Item, Stmt};
            block.stmts.retain(|s| matches!(s, Stmt::Item(Item::Impl(_) | Item::Const(_))));
            syn::visit_mut::visit_block_mut(self, block);
        }
        fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
            block.items.retain_mut(|item| match item {
                syn::ImplItem::Const(constant) => {
                    constant.expr = syn::parse_quote!(());
                    true
                }
                syn::ImplItem::Fn(function) => matches!(function.vis, syn::Visibility::Public(_)),
                _ => true,
            });
            syn::visit_mut::visit_item_impl_mut(self, block);
        }
    }
    Tidy.visit_file_mut(&mut file);
    file.items.retain(|item| !matches!(item, syn::Item::Macro(_)));
    Outline.visit_file_mut(&mut file);
    let outline = prettyplease::unparse(&file);
    assert!(
        outline.contains("pub fn within") && outline.contains("std::time::Instant"),
        "{outline}"
    );
    assert!(!outline.contains("__"), "{outline}");
}

#[test]
fn expansion_is_the_same_every_time() {
    for row in tables::rows("verdicts.tsv").into_iter().chain(tables::rows("cases.tsv")).step_by(5)
    {
        let call: TokenStream = format!("raml_runtime {:?}", row.1).parse().unwrap();
        let expand = || expand_file(call.clone()).to_string();
        assert!(expand() == expand(), "{:?}", row.1);
    }
}

#[test]
fn branches_too_deep_for_rust_are_refused() {
    let code = expand(&format!("fun f xs = case xs {{ [{}] => 1 | _ => 0 }}", "_;".repeat(450)));
    assert!(code.contains("the limit on branches inside one another (200)"), "{code:.300}");
}

/// Tokens are written on the compiler's own thread, which has four times this stack.
#[test]
fn the_deepest_programs_need_little_stack() {
    let arms: String = (0..480).map(|i| format!("| {i} => {i} ")).collect();
    let sources = [
        format!("fun f xs = 1 + case xs {{ [{}] => 1 | _ => 0 }}", "_;".repeat(195)),
        format!(
            "fun f (o : int option) = {}0{}",
            "1 + (case o { None => 0 | Some _ => ".repeat(60),
            " })".repeat(60)
        ),
        format!("fun f x = case x {{ {arms}| _ => 0 }}"),
        format!("type t = A of int{}  fun f (A x) = x", " option".repeat(300)),
    ];
    let check = move || {
        for source in sources {
            let code = expand(&source);
            assert!(!code.contains("compile_error"), "{code:.1000}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn what_cannot_be_run_or_counted_is_refused() {
    for (source, message) in [
        ("fun f () = tick (-1e40); tick 1e40", "this cost is too large for the meter"),
        (
            "fun f () = tick (-2e38); tick (-2e38); tick 4e38",
            "this cost is too large for the meter",
        ),
        ("fun f () : int = Raml.unknown ()", "`Raml.unknown` can be analysed, but not compiled"),
        ("extern e : int -> int = \"a(\" cost 1", "`a(` is not valid Rust"),
    ] {
        assert!(expand(source).contains(message), "{source}");
    }
}
