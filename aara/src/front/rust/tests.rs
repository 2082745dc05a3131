use super::items::Crate;
use super::library::entries;
use super::tree::{Callee, ExprKind};
use super::types::{BoundKind, Head, Ty};

/// The type of each named variable in the last function.
fn types(source: &str) -> String {
    let file = syn::parse_file(source).unwrap();
    let view = Crate::new(file.attrs, file.items);
    let body = view.body(*view.in_view.last().unwrap()).unwrap();
    let named = body.locals.iter().filter(|local| local.name.starts_with(char::is_alphabetic));
    named
        .map(|local| format!("{}: {}", local.name, view.show(&local.ty)))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn types_are_inferred_as_rustc_infers_them() {
    let cases = [
        ("fn f(a: &[u8]) { let mut v = Vec::new(); v.push(a[0]); }", "a: &[u8]; v: Vec<u8>"),
        ("fn f(a: &[u8]) { let mut n = 0; for x in a { n += x } }", "a: &[u8]; n: u8; x: &u8"),
        (
            "fn f(s: &str) { let v: Vec<_> = s.split(',').map(str::len).collect(); }",
            "s: &str; v: Vec<usize>",
        ),
        (
            "fn f(o: &mut Option<(u8, String)>) { if let Some((a, _)) = o {} }",
            "o: &mut Option<(u8, String)>; a: &mut u8",
        ),
        (
            "fn f<I: Iterator<Item = u8>>(i: I) { let m = i.enumerate().last(); }",
            "i: I; m: Option<(usize, u8)>",
        ),
        (
            "fn g() -> impl Iterator<Item = char> { \"a\".chars() } fn f() { let c = g().next(); }",
            "c: Option<char>",
        ),
        ("fn f(m: Other) { let n = m.len(); let k = n + 1; }", "m: Other; n: _; k: _"),
    ];
    for (source, expected) in cases {
        assert_eq!(types(source), expected, "in {source}");
    }
}

#[test]
fn every_entry_of_the_table_parses_and_has_a_path() {
    let view = Crate::new(Vec::new(), Vec::new());
    for (number, entry) in entries().iter().enumerate() {
        let function = view.function(view.library_entry(number));
        view.signature(view.library_entry(number));
        assert_eq!(function.operation().unwrap().path.is_some(), entry.is_public, "{}", entry.text);
        assert!(
            function.operation().unwrap().after.is_none() || !entry.text.contains("return"),
            "{}",
            entry.text
        );
    }
}

/// What a model calls on or with a type that it is generic in, and so is found only at a concrete one.
const RESOLVED_LATER: [&str; 13] = [
    "get",
    "U::from",
    "C::from_iter",
    "R::success",
    "extend",
    "lending",
    "take_back",
    "finish",
    "ends",
    "step",
    "step_back",
    "into_iter",
    "is_none",
];

#[test]
fn every_model_is_understood() {
    let (view, mut faults) = (Crate::new(Vec::new(), Vec::new()), Vec::new());
    let is_generic =
        |ty: &Ty| matches!(ty.head(), Head::Parameter(_)) || view.is_standard(ty, "Unseen");
    for (number, entry) in entries().iter().enumerate() {
        let function = view.library_entry(number);
        let signature = view.signature(function);
        let is_integer = |ty: &Ty| {
            signature
                .bounds
                .iter()
                .any(|bound| bound.subject == *ty && bound.kind == BoundKind::Integer)
        };
        let own = signature.generics.iter().map(|&own| Ty::from(Head::Parameter(own)));
        let generics: Vec<Ty> =
            own.map(|ty| if is_integer(&ty) { Ty::usize() } else { ty }).collect();
        let Some(body) = view.model(function, &generics) else { continue };
        for expr in &body.exprs {
            let fault = match &expr.kind {
                ExprKind::Call(Callee::Outside { name, .. }, _)
                    if !RESOLVED_LATER.contains(&name.as_str()) =>
                {
                    name.clone()
                }
                ExprKind::Forget(operands)
                    if operands.iter().any(|&own| is_generic(&body[own].ty)) =>
                {
                    continue;
                }
                ExprKind::Forget(operands) => operands.first().map_or("a name".into(), |&own| {
                    format!("{} as {}", view.show(&body[own].ty), view.show(&expr.ty))
                }),
                ExprKind::Unseen(..) | ExprKind::Macro(..) | ExprKind::Refused(_) => {
                    "a form".into()
                }
                _ => continue,
            };
            faults.push(format!("{} in `{}`: {fault}", entry.name, entry.header));
        }
    }
    assert_eq!(faults, [""; 0]);
}
