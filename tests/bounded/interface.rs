//! The generated items, and the surroundings that they must put up with.

use raml_runtime::{Ticks, bounded};
use std::collections::HashMap;

#[bounded]
#[bound(2 * |xs|)]
fn doubled(xs: Vec<u32>) -> Vec<u32> {
    let mut all = Vec::new();
    for x in xs {
        all.push(2 * x);
    }
    all
}

#[test]
fn a_function_has_four_items() {
    const FOR_TEN: Ticks = doubled::BOUND.at(&[10]);
    assert_eq!((doubled::BOUND.to_string(), FOR_TEN), ("2*|xs|".to_owned(), 20.into()));
    assert_eq!(doubled::bound(&[1, 2, 3]), 6.into());
    let (result, cost) = doubled::within(6.into(), vec![1, 2, 3]).unwrap();
    assert_eq!((result, cost.ticks()), (vec![2, 4, 6], 6.into()));
    let refusal = doubled::within(5.into(), vec![u32::MAX; 3]).unwrap_err();
    assert_eq!((refusal.bound(), refusal.budget()), (6.into(), 5.into()));
}

#[bounded]
mod shop {
    pub mod model {
        #[derive(Clone, Default)]
        pub struct Basket<T> {
            items: Vec<T>,
        }

        impl<T: Clone> Basket<T> {
            pub fn of(items: &[T]) -> Self {
                Self { items: items.to_vec() }
            }

            pub fn visit(&mut self, budget: u32) -> u32 {
                self.items.reverse();
                budget
            }

            pub fn into_items(self) -> Vec<T>
            where
                T: Ord,
            {
                self.items.into_iter().rev().collect()
            }
        }
    }

    use model::Basket;

    pub fn visit_all(baskets: &mut [Basket<u8>]) {
        for basket in baskets {
            basket.visit(0);
        }
    }
}

#[test]
fn a_method_has_them_beside_it() {
    use shop::model::Basket;
    let (mut basket, cost) = Basket::of_metered(&[1_u8, 2, 3]);
    assert_eq!((cost.ticks(), Basket::of_bound(&[1, 2, 3])), (3.into(), 3.into()));
    assert_eq!(Basket::<u8>::VISIT_BOUND.sizes(), ["|self.items|"]);
    assert!(basket.visit_within(2.into(), 7).is_err());
    assert_eq!(basket.visit_within(basket.visit_bound(&7), 7).unwrap().0, 7);
    assert_eq!(basket.into_items_within(3.into()).unwrap().0, [1, 2, 3]);
}

#[test]
fn a_bound_reaches_private_fields_in_another_module() {
    let baskets = [&[1; 4][..], &[2; 6]].map(shop::model::Basket::of);
    let sizes = [("|baskets|", 2), ("sum(|baskets[*].items|)", 10)];
    assert_eq!(shop::visit_all::bound(&baskets), shop::visit_all::BOUND.at_named(&sizes));
}

struct Dial(u32);

#[bounded]
impl Dial {
    fn turn(&mut self, clicks: &[bool]) {
        for _ in clicks {
            self.click();
        }
    }

    fn click(&mut self) {
        self.0 ^= 1;
    }
}

#[test]
fn an_impl_may_be_in_view_without_its_type() {
    let mut dial = Dial(0);
    let ((), cost) = dial.turn_metered(&[true; 3]);
    assert!(dial.0 == 1 && Ticks::from(6) <= cost.ticks());
    assert_eq!(cost.ticks(), dial.turn_bound(&[true; 3]));
}

#[bounded]
mod sizes {
    use std::collections::HashMap;

    pub fn between(lo: i32, hi: i32) {
        for _ in lo..hi {}
    }

    pub fn nested(groups: &HashMap<String, Option<Box<(u8, Vec<u8>)>>>) {
        for group in groups.values() {
            if let Some(group) = group {
                for _ in &group.1 {}
            }
        }
    }

    pub fn shorter(a: &[u8], b: &str) -> usize {
        a.iter().zip(b.bytes()).count()
    }
}

#[test]
fn bound_measures_each_kind_of_size() {
    assert_eq!(sizes::between::bound(&-3, &4), 7.into());
    assert_eq!(sizes::between::bound(&4, &-3), 0.into());
    let groups = [("a".into(), Some(Box::new((9, vec![0; 5])))), ("bc".into(), None)];
    assert_eq!(sizes::nested::bound(&HashMap::from(groups)), sizes::nested::BOUND.at(&[2, 5]));
    assert_eq!(sizes::shorter::bound(&[0; 9], "ab"), 2.into());
}

#[test]
fn the_attribute_works_inside_a_function_and_with_another_name_for_the_crate() {
    use raml_runtime as costs;

    #[costs::bounded(crate = costs)]
    const fn length(xs: &[u8]) -> usize {
        let mut length = 0;
        while length < xs.len() {
            length += 1;
        }
        length
    }

    const TWO: usize = length(&[0, 0]);
    assert_eq!(length::metered(&[0, 0]).0, TWO);
}

/// Every name that generated code might lean on means something else here.
#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod hostile {
    use ::raml_runtime;
    struct Option;
    struct Result;
    struct u64;
    struct u128;
    struct bool;
    mod core {}
    mod alloc {}
    const Some: () = ();
    const None: () = ();
    const Ok: () = ();
    const meter: () = ();
    const result: () = ();
    const at: () = ();

    #[::raml_runtime::bounded]
    pub fn find(text: &str, find: char) -> usize {
        text.find(find).unwrap_or(0) + 1
    }
}

#[test]
fn generated_names_are_not_captured() {
    assert_eq!(hostile::find::within(9.into(), "abc", 'c').unwrap().0, 3);
}

/// Generated code must pass whatever the programmer's own does.
#[deny(
    missing_docs,
    missing_debug_implementations,
    missing_copy_implementations,
    let_underscore_drop,
    single_use_lifetimes,
    trivial_casts,
    trivial_numeric_casts,
    unused_lifetimes,
    unused_qualifications,
    unused_results,
    clippy::all,
    clippy::pedantic,
    clippy::nursery
)]
#[forbid(unsafe_code)]
#[bounded]
#[allow(clippy::mixed_attributes_style, reason = "both kinds must pass through")]
pub mod strict {
    //! A module.

    /// A type.
    #[derive(Debug)]
    pub struct Words(pub Vec<String>);

    impl Words {
        /// A method.
        #[must_use]
        pub fn glued(&self) -> String {
            let mut all = String::new();
            for word in &self.0 {
                all.push_str(word.trim());
            }
            all
        }
    }

    /// A function.
    #[must_use]
    pub fn total(words: &Words) -> usize {
        words.glued().len() + 1
    }
}

#[test]
fn strict_lints_stay_quiet() {
    let words = strict::Words(vec![" a ".into(), "b".into()]);
    assert_eq!(strict::total::metered(&words).0, 3);
}

#[bounded]
#[bound(O(N))]
fn spaces(lines: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    lines.into_iter().map(|line| line.as_ref().bytes().filter(|&byte| byte == b' ').count()).sum()
}

#[test]
fn a_bound_may_be_in_what_a_generic_parameter_holds() {
    let (count, cost) = spaces::metered(["a b", " "]);
    assert!(
        count == 2 && Ticks::from(8) <= cost.ticks() && cost.ticks() <= spaces::BOUND.at(&[2, 4])
    );
}
