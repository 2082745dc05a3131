//! The `serde` and `proptest` features.

use proptest::prelude::*;
use raml_runtime::{
    Cost, Either, List, NESTING_LIMIT, OverBudget, Ticks, raml, with_nesting_limit,
};

raml! {
    type 'a tree = Node of 'a tree * 'a * 'a tree | Leaf
    type order = { type_ : string; lines : (nat * float) list; note : char option; either : int + unit; tree : bool tree }
    type forest = Forest of rose list and rose = { label : int; kids : forest }

    fun size t = case t { Leaf => 0 | Node (l, _, r) => tick 1; size l + 1 + size r }
    fun roses (Forest all) = List.fold_left (fun n rose => tick 1; n + 1 + roses rose.kids) 0 all
}

/// What users have stored must keep its meaning, so this text may never change.
const STORED: &str = r#"{"type_":"a","lines":[[1,0.5]],"note":"n","either":{"Left":-1},"tree":{"Node":["Leaf",true,"Leaf"]}}"#;

#[test]
fn the_serialized_form_is_fixed() {
    let order = Order {
        type_: "a".into(),
        lines: [(1, 0.5)].into(),
        note: Some('n'),
        either: Either::Left(-1),
        tree: Tree::node(Tree::Leaf, true, Tree::Leaf),
    };
    assert_eq!(serde_json::to_string(&order).unwrap(), STORED);
    assert_eq!(serde_json::from_str::<Order>(STORED).unwrap(), order);
}

#[test]
fn strategies_find_a_counterexample_and_shrink_it() {
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let outcome = runner.run(&any::<Tree<i64>>(), |tree| {
        prop_assert!(size(tree) < 3);
        Ok(())
    });
    let Err(proptest::test_runner::TestError::Fail(_, tree)) = outcome else {
        panic!("{outcome:?}")
    };
    assert_eq!(size(tree), 3);
}

proptest! {
    #[test]
    fn mutually_recursive_types_are_arbitrary(forest in any::<Forest>()) {
        let (count, cost) = roses::metered(forest.clone());
        prop_assert_eq!(cost.ticks(), (count as u64).into());
        prop_assert!(cost.ticks() <= roses::bound(&forest));
    }

    #[test]
    fn values_survive_serialization(orders in any::<List<Order>>()) {
        prop_assert_eq!(serde_json::from_str::<List<Order>>(&serde_json::to_string(&orders).unwrap()).unwrap(), orders);
    }
}

#[test]
fn costs_are_exact_strings() {
    raml! { fun swing () = tick 4.5; tick (-7) }
    let (cost, refusal) = (swing::metered().1, swing::within(4.into()).unwrap_err());
    let stored = r#"[{"ticks":"9/2","net":"-5/2"},{"bound":"9/2","budget":"4"},"saturated"]"#;
    let all = (cost, refusal, Ticks::SATURATED);
    assert_eq!(serde_json::to_string(&all).unwrap(), stored);
    assert_eq!(serde_json::from_str::<(Cost, OverBudget, Ticks)>(stored).unwrap(), all);

    let read = |text| serde_json::from_str::<Ticks>(text).ok();
    assert_eq!([read("12"), read(r#""24/2""#)], [Some(12.into()); 2]);
    let too_large = format!("\"{}\"", u128::MAX);
    for bad in ["1.5", r#""1/0""#, r#""""#, r#""--1""#, r#""1/2/3""#, "null", &too_large] {
        assert_eq!(read(bad), None, "{bad}");
    }
}

#[test]
fn nesting_is_limited_while_reading() {
    raml! { type doc = Word | Quote of doc | Group of doc list | Table of doc array | Link of doc ref }
    for (open, close) in [
        (r#"{"Quote":"#, "}"),
        (r#"{"Group":["#, "]}"),
        (r#"{"Table":["#, "]}"),
        (r#"{"Link":"#, "}"),
    ] {
        let read = |depth| {
            serde_json::from_str::<Doc>(&format!(
                "{}\"Word\"{}",
                open.repeat(depth),
                close.repeat(depth)
            ))
        };
        with_nesting_limit(10, || {
            let error = read(11).unwrap_err().to_string();
            assert!(error.contains("nests more than 10 levels deep"), "{error}");
            assert!(read(10).is_ok());
        });
        assert!(read(11).is_ok());
    }
}

/// Like a binary format, it needs no input for a record, so only the limit can stop it.
#[test]
fn the_default_limit_stops_a_value_without_end() {
    use serde::de::value::{Error, SeqDeserializer};
    use serde::de::{Deserialize, Deserializer, IntoDeserializer, Visitor};
    raml! { type endless = { next : endless } }

    struct Nothing;
    impl<'de> Deserializer<'de> for Nothing {
        type Error = Error;
        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.visit_seq(SeqDeserializer::new(std::iter::once(Self)))
        }
        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }
    impl IntoDeserializer<'_> for Nothing {
        type Deserializer = Self;
        fn into_deserializer(self) -> Self {
            self
        }
    }
    let error = Endless::deserialize(Nothing).unwrap_err().to_string();
    assert!(error.contains(&format!("more than {NESTING_LIMIT} levels")), "{error}");
}

#[test]
fn attributes_pass_through() {
    raml! {
        #[derive(Default)]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        type request = { unit_price : int; r#type : kind; #[serde(default)] gift_note : string option }

        #[derive(Default)]
        #[serde(tag = "is", rename_all = "snake_case")]
        and kind = #[default] InStore | #[serde(rename = "post")] ByMail of { #[serde(alias = "zip")] code : int }

        fun code r = case r.r#type { InStore => Error "none" | ByMail { code } => Ok code }
    }
    let request: Request =
        serde_json::from_str(r#"{"unitPrice":2,"type":{"is":"post","zip":7}}"#).unwrap();
    let stored = r#"{"unitPrice":2,"type":{"is":"post","code":7},"giftNote":null}"#;
    assert_eq!(serde_json::to_string(&request).unwrap(), stored);
    assert_eq!([code(request), code(Request::default())], [Ok(7), Err("none".into())]);
    assert!(
        serde_json::from_str::<Request>(r#"{"unitPrice":2,"type":{"is":"in_store"},"x":1}"#)
            .is_err()
    );
}

#[test]
fn source_order_numbers_the_constructors_as_written_and_keeps_their_order() {
    use serde::de::value::{Error, MapAccessDeserializer, MapDeserializer};
    raml! {
        type usual = Full of unit | Empty
        #[source_order] type stable = First of unit | Second
        fun before (a : stable) b = a < b
    }
    fn numbered<T: serde::de::DeserializeOwned>(index: u32) -> T {
        let entry = MapDeserializer::<_, Error>::new(std::iter::once((index, ())));
        T::deserialize(MapAccessDeserializer::new(entry)).unwrap()
    }
    assert_eq!([0, 1].map(numbered::<Usual>), [Usual::Empty, Usual::Full(())]);
    assert_eq!([0, 1].map(numbered::<Stable>), [Stable::First(()), Stable::Second]);
    assert!(Stable::Second < Stable::First(()) && before(Stable::Second, Stable::First(())));
}
