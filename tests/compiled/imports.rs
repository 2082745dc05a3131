//! Blocks that import one another.

use crate::failures::failure;
use raml_runtime::{List, raml};

#[deny(warnings, missing_docs, clippy::all, clippy::pedantic)]
pub mod shop {
    //! What the others import.

    /// A Rust type that `RaML` passes along.
    #[derive(Clone, Debug, PartialEq)]
    pub struct Rate(pub i64);

    fn scaled(rate: &Rate, cents: i64) -> i64 {
        rate.0 * cents
    }

    fn reveal(secret: Secret) -> i64 {
        let Secret::Sealed(value) = secret;
        value
    }

    raml_runtime::raml! {
        #![export(items)]

        extern type rate = Rate
        pub type item = { name : string; cents : int }
        pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
        type secret = Sealed of int
        pub(crate) type mood = Calm | Busy of mood
        type step = { run : int -> int }

        extern scaled (rate : &rate) (cents : int) : int = scaled cost 1
        extern reveal : secret -> int = reveal cost 0

        fun seal cents = Sealed cents
        pub fun price rate item = scaled rate (reveal (seal item.cents))
        pub fun twice xs = case xs { [] => [] | x :: rest => tick 1; x :: x :: twice rest }
        pub fun fold f acc t = case t { Leaf => acc | Node (l, x, r) => fold f (f (fold f acc l) x) r }
        pub(crate) fun depth mood = case mood { Calm => 0 | Busy inner => 1 + depth inner }
        pub fun stepped n = let step = { run = fun x => x + n } in step.run 1
        pub fun positive n = if n > 0 then n else failwith "not positive"
    }
}

mod basket {
    raml_runtime::raml! {
        #![export(baskets)]
        import super::shop::items

        pub type basket = { lines : item list; sizes : int tree }
        pub fun total rate b = List.fold_left (fun sum item => sum + price rate item) 0 (twice b.lines)
        pub fun first b = List.hd b.lines
    }
}

mod wrapping {
    use super::shop::items as goods;
    raml_runtime::raml! {
        #![export(gifts)]
        import goods

        pub fun gift cents = { name = "gift"; cents }
    }
}

fn item(cents: i64) -> shop::Item {
    shop::Item { name: "pen".into(), cents }
}

#[test]
fn types_are_the_exporters_and_potential_passes_through() {
    let sizes = shop::Tree::Leaf;
    let basket = basket::Basket { lines: [item(2), item(3)].into(), sizes };
    assert_eq!(basket::total::BOUND.to_string(), "3*|b.lines|");
    let (total, cost) = basket::total::metered(shop::Rate(10), basket.clone());
    assert_eq!((total, cost.ticks()), (100, 6.into()));
    let stored = serde_json::to_string(&basket).unwrap();
    assert_eq!(serde_json::from_str::<basket::Basket>(&stored).unwrap(), basket);
}

#[test]
fn higher_order_and_generic_functions_specialise() {
    raml! {
        import shop::items
        fun weigh t = fold (fun sum x => tick 2; sum + x) 0 t
        fun single x = Node (Leaf, x, Leaf)
        fun busy n = depth (Busy (Busy Calm)) + stepped n
    }
    assert_eq!(weigh::BOUND.to_string(), "2*|t|");
    assert_eq!(weigh(shop::Tree::node(single(1), 2, single(3))), 6);
    assert_eq!(
        (single("a"), busy(4)),
        (shop::Tree::node(shop::Tree::Leaf, "a", shop::Tree::Leaf), 7)
    );
    assert_eq!(shop::depth(shop::Mood::busy(shop::Mood::Calm)), 1);
}

#[test]
fn an_import_of_an_import() {
    raml! {
        import basket::baskets
        fun head b = first b
        fun due rate b = total rate b
    }
    let basket = basket::Basket { lines: [item(2)].into(), sizes: shop::Tree::Leaf };
    assert_eq!((head(basket.clone()), due(shop::Rate(3), basket)), (item(2), 12));
}

#[test]
fn a_diamond_and_a_glob() {
    use wrapping::*;
    raml! {
        import gifts
        import basket::baskets
        import crate::imports::shop::items
        fun gifts_only rate cents = total rate { lines = List.map gift cents; sizes = Leaf }
    }
    assert_eq!(gifts_only(shop::Rate(1), List::from([1, 2])), 6);
}

#[test]
fn a_chain_inside_a_function() {
    fn double(n: i64) -> i64 {
        2 * n
    }
    raml! {
        #![export(one)]
        extern double : int -> int = double cost 1
        pub type point = { x : int }
        pub fun stretch p = { x = double p.x }
    }
    raml! { #![export(two)] import one  pub type line = Line of point * point  pub fun ray p = Line (p, stretch p) }
    raml! { import two  fun from p = ray p }
    assert_eq!(from(Point { x: 1 }), Line::Line(Point { x: 1 }, Point { x: 2 }));
}

#[test]
fn blocks_with_the_same_tokens_stay_apart() {
    macro_rules! counter {
        ($module:ident) => {
            mod $module {
                raml_runtime::raml! { #![export(counter)] pub type count = Count of int  pub fun zero () = Count 0 }
            }
        };
    }
    counter!(left);
    counter!(right);
    raml! { import left::counter  fun on_left () = zero ()  import right::counter  fun on_right () = zero () }
    assert_eq!((on_left(), on_right()), (left::Count::Count(0), right::Count::Count(0)));
}

#[test]
fn files_export_and_import() {
    mod library {
        raml_runtime::raml_file!("compiled/inputs/exporting.raml");
    }
    raml_runtime::raml_file!("compiled/inputs/importing.raml");
    assert_eq!(after(library::Counter { now: 1 }), library::Counter { now: 3 });
    let message = failure(|| after(library::Counter { now: -1 })).0;
    assert_eq!(message, "negative (at failing.raml:2)");
}

#[test]
fn a_failure_names_the_export() {
    raml! { import shop::items  fun check n = positive n }
    assert_eq!(failure(|| check(0)).0, "not positive (at <export items>)");
}
