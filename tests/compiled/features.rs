//! The `serde` and `proptest` features.

use proptest::prelude::*;
use raml_runtime::{Either, List, raml};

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
