//! The forms of Rust that libraries use: macros, generic parameters, `Cow`, `Deref` and writers.

use aara::__private::analyse_rust;

/// Each program's function `f` has that order of growth, or else an error with those words.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let fault = |&(source, expected): &(&str, &str)| {
        let report = analyse_rust(source, &|name| name == "f").pop().unwrap();
        let found = report.order.or(report.problem).unwrap();
        let holds =
            if expected.starts_with("O(") { found == expected } else { found.contains(expected) };
        (!holds).then(|| format!("\n{source}\n  expected {expected}\n  found {found}"))
    };
    let faults: String = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_macro_costs_what_it_expands_to() {
    check(&[
        (
            "macro_rules! each { ($($all:expr),*) => { $(for _ in $all {})* } }
             fn f(a: &[u8], b: &[u8]) { each!(a, b); }",
            "O(|a| + |b|)",
        ),
        (
            "macro_rules! nest { () => {}; ($all:ident $($rest:tt)*) => { for _ in $all { nest!($($rest)*); } } }
             fn f(a: &[u8], b: &[u8]) { nest!(a b) }",
            "O(|a|*|b|)",
        ),
        (
            "macro_rules! next { ($items:ident) => { match $items.next() { Some(x) => x, None => return } } }
             fn f(s: &str) { let mut letters = s.chars(); loop { next!(letters); } }",
            "O(|s|)",
        ),
        (
            "macro_rules! none { ($n:expr) => { $n * 0 } }
             fn f(n: usize) { for _ in 0..none!(n + 1) {} }",
            "O(1)",
        ),
        ("macro_rules! more { ($($x:tt)*) => { more!($($x)* $($x)*) } } fn f() { more!(a) }", "tokens that macros expand to"),
    ]);
}

#[test]
fn a_macro_keeps_its_names_apart_from_its_callers() {
    check(&[
        (
            "macro_rules! count { ($end:expr) => {{ let n = 1; for _ in n..$end {} }} }
             fn f(n: usize) { count!(n) }",
            "O(n)",
        ),
        (
            "macro_rules! once { ($inner:expr) => { 'a: for _ in 0..1 { $inner } } }
             fn f(v: &[u8]) { 'a: for _ in v { once!(continue 'a); break } }",
            "O(|v|)",
        ),
        ("fn f(n: usize) { macro_rules! count { () => { for _ in 0..n {} } } count!() }", "O(n)"),
        (
            "fn f(n: usize) { macro_rules! count { () => { for _ in 0..n {} } } let n = 0; count!() }",
            "`count!` does is out of view",
        ),
        (
            "macro_rules! set { ($name:ident, $value:expr) => { let $name = $value; } }
             fn f(n: usize) { let k = 0; set!(k, n); for _ in 0..k {} }",
            "`set!` does is out of view",
        ),
    ]);
}

#[test]
fn a_generic_parameter_has_the_size_of_what_it_stands_for() {
    check(&[
        ("fn f(items: impl Iterator<Item = u8>) -> usize { items.count() }", "O(|items|)"),
        ("fn f<T: AsRef<[u8]>>(data: T) { for _ in data.as_ref() {} }", "O(|data|)"),
        ("fn f(name: impl Into<String>) { for _ in name.into().chars() {} }", "O(|name|)"),
        (
            "fn f<'a, A>(a: &'a A) where &'a A: IntoIterator { for _ in a { a.into_iter().count(); } }",
            "O(|a|^2)",
        ),
        (
            "fn g<I: IntoIterator>(i: I) { i.into_iter().count(); } fn f(s: &str) { g(s.chars()) }",
            "O(|s|)",
        ),
        ("fn g<I: IntoIterator>(i: I) { i.into_iter().count(); } fn f() { g(0..) }", "no bound"),
        ("fn g(s: impl AsRef<str>) { s.as_ref().to_owned(); } fn f(s: &String) { g(s) }", "O(|s|)"),
    ]);
}

#[test]
fn sizes_pass_through_the_standard_types() {
    check(&[
        ("fn f(c: Cow<str>) { if let Cow::Owned(s) = c { for _ in s.chars() {} } }", "O(|c|)"),
        ("fn f(c: Cow<str>, v: &[u8]) { match c { Cow::Owned(s) => {} _ => for _ in v {} } }", "O(|v|)"),
        ("fn f(s: &str) { let mut c = Cow::from(\"\"); c.to_mut().push_str(s); for _ in s.bytes() { c.contains('a'); } }", "O(|s|^2)"),
        (
            "use std::collections::hash_map::Entry;
             fn f(v: &[u32]) {
                 let mut m = HashMap::new();
                 for x in v { match m.entry(*x) { Entry::Vacant(e) => { e.insert(1); } Entry::Occupied(_) => {} } }
                 for _ in &m { for _ in &m {} }
             }",
            "O(|v|^2)",
        ),
        ("fn f(s: &str) { let mut c = s.chars(); while c.next().is_some() { c.clone().next(); } }", "O(|s|)"),
        ("fn f(v: &mut Vec<u8>) -> usize { v.clone().len() }", "O(|v|)"),
        ("use std::str; fn f(b: &[u8]) { str::from_utf8(b); }", "O(|b|)"),
        ("fn f<W: Write>(w: &mut W, b: &[u8]) { w.write_all(b); }", "O(|b|)"),
        (
            "fn g<W: Write>(w: &mut W, b: &[u8]) { w.write_all(b); }
             fn f(b: &[u8]) { let mut v = Vec::<u8>::new(); g(&mut v, b); for _ in &v { for _ in &v {} } }",
            "O(|b|^2)",
        ),
        ("fn f(v: &[u8]) -> Other { v.iter().collect() }", "O(|v|)"),
    ]);
}

#[test]
fn the_programmers_own_impls_are_followed() {
    const STACK: &str = "struct S(Vec<u8>);
        impl Deref for S { type Target = Vec<u8>; fn deref(&self) -> &Vec<u8> { &self.0 } }
        impl DerefMut for S { fn deref_mut(&mut self) -> &mut Vec<u8> { &mut self.0 } }";
    let grown =
        "fn f(v: &[u8]) { let mut s = S(Vec::new()); for x in v { s.push(*x); s.contains(x); } }";
    check(&[
        (&format!("{STACK} {grown}"), "O(|v|^2)"),
        (
            "struct S;
             impl FromStr for S { fn from_str(s: &str) -> Result<S, ()> { for _ in s.chars() { s.to_owned(); } Ok(S) } }
             fn f(s: &str) { s.parse::<S>(); }",
            "O(|s|^2)",
        ),
        ("trait Checked { fn add(self, other: Self) -> Self; } fn f() { START + now(); }", "O(1)"),
    ]);
}

#[test]
fn a_name_means_what_it_does_to_rustc() {
    const DEAR: &str = "mod dear { pub fn g(v: &[u8]) { for _ in v {} } }";
    let private = "mod cheap { fn g(v: &[u8]) {} } fn f(v: &[u8]) { g(v) }";
    check(&[
        (&format!("{DEAR} {private} use cheap::*; use dear::*;"), "O(|v|)"),
        (&format!("{DEAR} {private} use dear::*; use cheap::*;"), "O(|v|)"),
        (
            "mod g { pub fn g(v: &[u8]) { for _ in v {} } } use g::*; fn f(v: &[u8]) { g(v) }",
            "O(|v|)",
        ),
        (
            "use std::collections::hash_map::HashMap; fn f(m: &HashMap<u8, u8>) { for _ in m {} }",
            "O(|m|)",
        ),
        ("trait Parser { fn count(self) -> u8; } fn f(i: impl Iterator) { i.count(); }", "O(|i|)"),
        (
            "struct S(Vec<u8>); impl S { fn g(self: Box<Self>) { for _ in self.0 {} } } fn f(s: Box<S>) { s.g() }",
            "O(|s.0|)",
        ),
    ]);
}

#[test]
fn no_loop_in_view_runs_unseen() {
    const ITEMS: &str = "struct S(Vec<u8>);
        impl Iterator for S {
            type Item = u8;
            fn next(&mut self) -> Option<u8> { self.0.pop() }
            fn nth(&mut self, _: usize) -> Option<u8> { for _ in &self.0 {} None }
        }
        impl Default for S { fn default() -> S { S(Vec::new()) } }
        impl Extend<u8> for S { fn extend<I: IntoIterator<Item = u8>>(&mut self, i: I) { for x in i { self.0.insert(0, x) } } }
        impl AsRef<[u8]> for S { fn as_ref(&self) -> &[u8] { for _ in &self.0 {} &self.0 } }
        trait T { fn go(&self); }
        impl T for S { fn go(&self) { for _ in &self.0 {} } }
        fn g(t: impl AsRef<[u8]>) { t.as_ref(); }";
    let with = |function: &str| format!("{ITEMS} {function}");
    check(&[
        (&with("fn f(s: S) { s.skip(1).next(); }"), "may call `S::nth`"),
        (&with("fn f(v: Vec<u8>) -> (S, S) { v.into_iter().partition(|x| *x > 1) }"), "O(|v|^2)"),
        (&with("fn f(v: Vec<(u8, u8)>) -> (S, S) { v.into_iter().unzip() }"), "O(|v|^2)"),
        (&with("fn f(s: &S) { g(s) }"), "O(|s.0|)"),
        (&with("fn f(s: &S) { let d: &dyn T = s; d.go() }"), "becomes a `dyn T`"),
        (&with("fn f(s: S) { let d: Box<dyn T> = Box::new(s); d.go() }"), "becomes a `dyn T`"),
    ]);
}
