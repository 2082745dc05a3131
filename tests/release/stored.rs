//! Values that serde wrote, in a format that names variants and in one that numbers them.

use raml_runtime::{Either, List, raml};
use serde::Serialize;
use serde::de::DeserializeOwned;

raml! {
    type 'a tree = Node of 'a tree * 'a * 'a tree | Leaf
    type event = Paid of int | Opened | Moved of string * nat | Closed | Batch of event list
    type order = { type_ : string; self : bool; lines : (nat * float) list; note : char option; either : int + unit }
    type forest = Forest of rose list and rose = { label : int; kids : forest }
    // A program's own types may have names that the language has since taken.
    type result = Error of string | Ok of int | Pending
    type 'a array = Array of 'a list
}

#[track_caller]
fn check<T>(value: T, by_name: &str, by_index: &[u8])
where
    T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    assert_eq!(serde_json::to_string(&value).unwrap(), by_name);
    assert_eq!(postcard::to_allocvec(&value).unwrap(), by_index);
    assert_eq!(serde_json::from_str::<T>(by_name).unwrap(), value);
    assert_eq!(postcard::from_bytes::<T>(by_index).unwrap(), value);
}

#[test]
fn variants_without_fields_are_numbered_first() {
    let batch = Event::Batch([Event::Closed].into());
    check(
        List::from([Event::Paid(-2), Event::Opened, Event::Moved("a".into(), 7), batch]),
        r#"[{"Paid":-2},"Opened",{"Moved":["a",7]},{"Batch":["Closed"]}]"#,
        &[4, 2, 3, 0, 3, 1, b'a', 7, 4, 1, 1],
    );
}

#[test]
fn a_record_has_its_fields_in_order() {
    let order = Order {
        type_: "a".into(),
        self_: true,
        lines: [(1, 0.5)].into(),
        note: Some('n'),
        either: Either::Right(()),
    };
    check(
        order,
        r#"{"type_":"a","self_":true,"lines":[[1,0.5]],"note":"n","either":{"Right":null}}"#,
        &[1, b'a', 1, 1, 1, 0, 0, 0, 0, 0, 0, 224, 63, 1, 1, b'n', 1],
    );
}

#[test]
fn sharing_is_invisible() {
    let tree = Tree::node(Tree::Leaf, true, Tree::Leaf);
    check(tree, r#"{"Node":["Leaf",true,"Leaf"]}"#, &[1, 0, 1, 0]);
    let forest = Forest::Forest([Rose::new(1, Forest::Forest(List::new()))].into());
    check(forest, r#"{"Forest":[{"label":1,"kids":{"Forest":[]}}]}"#, &[0, 1, 2, 0, 0]);
}

#[test]
fn own_types_with_built_in_names_are_their_own() {
    let results = List::from([Result::Error("e".into()), Result::Ok(1), Result::Pending]);
    check(results, r#"[{"Error":"e"},{"Ok":1},"Pending"]"#, &[3, 1, 1, b'e', 2, 2, 0]);
    check(Array::Array([true].into()), r#"{"Array":[true]}"#, &[0, 1, 1]);
}
