//! Expansions are silent under strict lints, and work wherever items do. `.ci/packaging` covers
//! what needs a crate of its own.

#![deny(warnings, missing_docs, clippy::all, clippy::pedantic)]
#![forbid(unsafe_code)]

/// Public items of every kind, for the lints to look at.
pub mod strict {
    raml_runtime::raml_file!("programs/corpus/data/orders.raml");
    raml_runtime::raml_file!("programs/corpus/data/json.raml");
    raml_runtime::raml_file!("programs/corpus/higher-order/captures.raml");
    raml_runtime::raml! {
        extern magnitude : int -> int = i64::abs cost 1
        pub type 'a odd_Name = Lower_case of 'a odd_Name * float | B
        pub type alias = int odd_Name
        pub fun camelCase _ignored x = x
    }
}

/// Every name that generated code might reach for means something else here.
#[allow(dead_code, non_camel_case_types, unused_macros)]
mod hostile {
    struct Option;
    struct Result;
    struct Some;
    struct None;
    struct Ok;
    struct List;
    struct i64;
    struct u128;
    struct A;
    trait Clone {}
    trait Fn {}
    mod core {}
    mod raml_runtime {}
    macro_rules! panic {
        () => {};
    }

    ::raml_runtime::raml! {
        pub type tree = Leaf | Node of tree * int option
        pub fun first f xs = case xs { [] => None | x :: _ => Some (f x) }
        pub fun bool t = case t { Leaf => false | Node (t, o) => tick 1; o = None || bool t }
    }
}

mod facade {
    pub use raml_runtime as renamed;
}

macro_rules! scaled {
    ($(#[$meta:meta])* $visibility:vis $name:ident, $factor:expr, $price:literal) => {
        facade::renamed::raml! { $(#[$meta])* $visibility fun $name xs = List.map (fun x => tick $price; x * $factor) xs }
    };
}
scaled!(
    /// Documented.
    #[bound(2*|xs|)] #[univariate] pub(crate) triple, 1 + 2, 2
);
scaled!(negate, -1, 0.5);

#[test]
fn where_names_are_shadowed() {
    assert_eq!(hostile::first(|x| x + 1, [1].into()), Some(2));
    assert!(hostile::bool_(hostile::Tree::node(hostile::Tree::Leaf, None)));
}

#[test]
fn from_macro_rules_and_through_a_re_export() {
    assert_eq!(triple(negate([1, 2].into())).to_vec(), [-3, -6]);
    assert_eq!(negate::BOUND.to_string(), "1/2*|xs|");
}

#[test]
fn in_a_function_body() {
    raml_runtime::raml! { type t = A | B of t  fun depth t = case t { A => 0 | B t => tick 1; 1 + depth t } }
    raml_runtime::raml! { fun one () = 1 }
    assert_eq!(depth::within(1.into(), T::b(T::A)).unwrap().0, one());
}

#[test]
fn a_function_does_not_hide_a_primitive_type() {
    raml_runtime::raml! {
        type token = Letter of char | End
        fun char c = Letter c
        fun str x = x
    }
    let (letter, text): (char, &str) = ('a', "b");
    assert_eq!((char_(letter), str_(text)), (Token::Letter('a'), "b"));
}
