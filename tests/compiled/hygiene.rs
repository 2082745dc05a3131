//! Generated names collide neither with the user's nor with each other.

/// A pattern would match any of these, where it was meant to bind.
#[allow(dead_code, non_upper_case_globals)]
mod constants {
    macro_rules! constants {
        ($($name:ident)*) => { $(const $name: () = ();)* };
    }
    constants!(size value counts budget choices field0 field1 argument0 next xs_0 r_2 v1 v2 v3 v4 v5);

    raml_runtime::raml! {
        extern magnitude : int -> int = i64::abs cost 1
        pub type tree = Leaf | Node of tree * int * tree
        pub type chain = { next : chain option }
        pub fun len xs = case xs { [] => 0 | _ :: r => tick 1; 1 + len r }
        pub fun weight t = case t { Leaf => 0 | Node (l, x, r) => weight l + magnitude x + weight r }
    }
}

#[test]
fn beside_constants_of_any_name() {
    use constants::{Chain, Tree, len, weight};
    assert_eq!(len::within(2.into(), [(), ()].into()).unwrap().0, 2);
    assert_eq!(weight::within(1.into(), Tree::node(Tree::Leaf, -3, Tree::Leaf)).unwrap().0, 3);
    assert!(Chain::new(None).next.is_none());
}

#[test]
fn members_that_rust_would_spell_alike() {
    raml_runtime::raml! {
        type node = { self : int; self_ : int; super : int }
        type who = Self of int | Self_
        fun total n w = n.self + 10 * n.self_ + 100 * n.super + case w { Self x => x | Self_ => 0 }
        fun spend (budget : int) = budget
    }
    assert_eq!(total(Node { self__: 1, self_: 2, super_: 3 }, Who::Self__(4000)), 4321);
    assert_eq!(total(Node { self__: 0, self_: 0, super_: 0 }, Who::Self_), 0);
    assert_eq!(spend::within(0.into(), 7).unwrap().0, 7);
}

#[test]
fn a_generic_parameter_does_not_hide_a_rust_type() {
    #[derive(Clone, Debug, PartialEq)]
    struct A(u8);
    raml_runtime::raml! {
        extern type own = A
        fun pair x (y : own) = (x, y)
    }
    assert_eq!(pair("x", A(1)), ("x", A(1)));
}

/// A type argument that no field uses still counts for `Copy` and for boxing.
#[test]
fn phantom_type_arguments() {
    raml_runtime::raml! {
        type 'a id = Id of int
        type customer = { name : string }
        type order = { buyer : customer id; cents : int }
        type user = { id : user id; age : int }
        fun total (orders : order list) = List.fold_left (fun sum o => tick 1; sum + o.cents) 0 orders
        fun twice (o : order) = (o, o)
        fun key u = case u.id { Id n => n }
        fun older u = { u with age = u.age + 1 }
        fun renumber u = case u.id { Id n => { id = Id (n + 1); age = key u } }
    }
    let order = Order { buyer: Id::Id(1), cents: 5 };
    let (first, second) = twice(order);
    assert_eq!(total([first, second].into()), 10);
    assert_eq!(renumber(older(User::new(Id::Id(7), 30))), User::new(Id::Id(8), 7));
}
