//! The items that a function becomes.

use raml_runtime::{Either, Inhpoly, List, Shared, Text, Ticks, raml};
use std::cell::Cell;

/// Has no traits at all.
struct Bare;

#[derive(Clone, Debug, PartialEq)]
pub struct Handle(i64);

thread_local!(static CALLS: Cell<i64> = const { Cell::new(0) });

fn next_id() -> i64 {
    CALLS.replace(CALLS.get() + 1)
}

mod host {
    pub fn weigh(handle: super::Handle, name: raml_runtime::Text) -> i64 {
        handle.0 + name.len() as i64
    }
}

raml! {
    include "programs/corpus/data/search_tree.raml"

    extern type handle = Handle
    extern next : unit -> int = next_id cost 10
    extern weigh : handle -> string -> int = self::host::weigh cost 1/2
    #[derive(Debug, PartialEq)]
    type 'a tagged = { handle : handle; value : 'a }
    type ('unused, 'a) pairs = ('a * 'a) list
    type 'unused colour = Red | Green

    fun length xs = rec xs { [] => 0 | _ :: _ with z => tick 1; z + 1 }
    fun swap s = case s { Left a => Right a | Right b => Left b }
    fun count wanted xs = case xs { [] => 0 | x :: rest => count wanted rest + (if x = wanted then 1 else 0) }
    fun product xs ys = List.iter (fun _ => ignore (length ys)) xs
    fun number xs = List.map (fun x => (next (), x)) xs
    fun total t = weigh t.handle "abc" + t.value
    fun sorted xs = tree_sort xs
    fun grow x = insert x Leaf
    fun paint c = case c { Red => Green | Green => Red }

    fun move loop self budget = case loop { [] => self | _ :: r#impl => tick 1; move impl (self + budget) budget }
    fun loop (ref : int) = ref
    let answer = 6 * 7
    let greet () = "hello"
    let shadowed x = x + 1
    let shadowed x = shadowed (shadowed x)

    pub fun map f xs = case xs { [] => [] | x :: rest => tick 1; f x :: map f rest }
    pub fun scaled f (k : int) = let twice = k + k in fun x y => f (x * twice) + y

    #[metric(steps)] fun steps xs = length xs
    #[metric(heap)] fun cells xs = xs @ xs
    #[unbounded] fun collatz n = if n = 1 then 0 else (tick 1; 1 + collatz (if n mod 2 = 0 then n / 2 else 3 * n + 1))
}

#[test]
fn generic_parameters_have_only_the_bounds_they_need() {
    assert_eq!(length(List::from([Bare, Bare])), 2);
    assert!(matches!(swap::<Bare, Bare>(Either::Left(Bare)), Either::Right(Bare)));
    #[derive(PartialEq)]
    struct OnlyEq(u8);
    assert_eq!(count(OnlyEq(1), List::from([OnlyEq(1), OnlyEq(2), OnlyEq(1)])), 2);
}

#[test]
fn within_refuses_before_doing_any_work() {
    let refusal = number::within(29.into(), List::from(['a', 'b', 'c'])).unwrap_err();
    assert_eq!((refusal.bound(), refusal.budget(), CALLS.get()), (30.into(), 29.into(), 0));
    assert_eq!(refusal.to_string(), "the call's bound (30) is over its budget (29)");
    let (numbered, cost) = number::within(30.into(), List::from(['a', 'b', 'c'])).unwrap();
    assert_eq!((numbered.to_vec(), cost.ticks()), (vec![(0, 'a'), (1, 'b'), (2, 'c')], 30.into()));
}

#[test]
fn the_bound_is_a_constant() {
    const AT: [Ticks; 2] = [
        product::BOUND.at(&[3, 5]),
        product::BOUND.at_named(&[("|ys|", 5), ("|zs|", 9), ("|xs|", 3)]),
    ];
    const DEGREES: [u32; 2] = [product::BOUND.degree(), answer::BOUND.degree()];
    assert_eq!(
        (AT, DEGREES, product::BOUND.sizes()),
        ([15.into(); 2], [2, 0], &["|xs|", "|ys|"][..])
    );
    assert_eq!((length::INHPOLY, collatz::INHPOLY), (Inhpoly::Guaranteed, Inhpoly::No));
}

#[test]
#[should_panic(expected = "one value for each size")]
fn at_never_guesses_which_size_is_meant() {
    length::BOUND.at(&[1, 2]);
}

#[test]
fn names_and_constants() {
    assert_eq!(r#move::within(2.into(), List::from([(), ()]), 1, 10).unwrap().0, 21);
    assert_eq!((r#loop(1), answer(), shadowed(0)), (1, 42, 2));
    assert_eq!(greet(), Text::from("hello"));
}

#[test]
fn declared_types_are_built_and_matched_as_rust_types() {
    let tagged = Tagged { handle: Handle(10), value: 100 };
    assert_eq!(tagged.clone(), tagged);
    let (weight, cost) = total::metered(tagged);
    assert_eq!((weight, cost.ticks()), (113, Ticks::new(1, 2)));
    let Tree::Node(left, 7, _) = grow(7) else { panic!() };
    assert_eq!((&*left, Shared::unwrap_or_clone(left.clone())), (&Tree::Leaf, Tree::Leaf));
    assert_eq!(format!("{:?}", Tree::node(Tree::Leaf, 1, Tree::Leaf)), "Node(Leaf, 1, Leaf)");
    let (colour, pairs): (Colour, Pairs<u8>) = (Colour::Red, List::new());
    assert_eq!((paint(colour), colour, pairs.len()), (Colour::Green, Colour::Red, 0));
    assert_eq!(sorted([2, 3, 1].into()).to_vec(), [1, 2, 3]);
}

#[test]
fn functions_go_in_and_come_out() {
    let suffix = String::from("!");
    let (shouted, cost) =
        map::metered(|word: &str| word.to_owned() + &suffix, List::from(["a", "b"]));
    assert_eq!(
        (shouted.to_vec(), cost.ticks()),
        (vec!["a!".to_owned(), "b!".to_owned()], 2.into())
    );
    let function = scaled(move |x| x + suffix.len() as i64, 5);
    assert_eq!((function(1, 100), function(2, 0)), (111, 21));
}

#[test]
fn each_function_has_its_own_metric() {
    let xs = List::from([1, 2, 3]);
    assert_eq!(cells::metered(xs.clone()).1.ticks(), 3.into());
    assert_eq!(steps::metered(xs.clone()).1.ticks(), steps::bound(&xs));
    assert!(steps::bound(&xs) > length::bound(&xs));
    assert_eq!(collatz::metered(6).1.ticks(), 8.into());
}

#[test]
fn a_list_that_is_shared_is_left_as_it_was() {
    let tail = List::from([2, 3]);
    assert_eq!(map(|x| x * 2, List::cons(1, tail.clone())).to_vec(), [2, 4, 6]);
    assert_eq!(tail.to_vec(), [2, 3]);
}

#[test]
fn an_extern_borrows_and_has_sizes() {
    fn vowels(text: &str, kept: &List<char>) -> List<char> {
        text.chars().filter(|letter| kept.iter().any(|own| own == letter)).collect()
    }
    fn padded(xs: &List<i64>, extra: &i64) -> List<i64> {
        xs.iter().copied().chain(0..*extra).collect()
    }
    raml! {
        extern vowels (text : &string) (kept : &char list) : char list = vowels cost 1
        extern padded (xs : &int list) (extra : &int) : int list = padded cost 2*|xs| size |xs| + 1
        fun both text = let kept = ['a'; 'e'] in vowels text kept @ vowels text kept
        fun walked xs extra = List.iter (fun _ => tick 1) (padded xs extra); xs
    }
    assert_eq!(both("bead".into()).to_vec(), ['e', 'a', 'e', 'a']);
    assert_eq!(walked::BOUND.to_string(), "3*|xs| + 1");
    assert_eq!(walked::metered([5, 6].into(), 1).1.ticks(), 7.into());
    let message = crate::failures::failure(|| walked([5, 6].into(), 2)).0;
    assert!(message.contains("`padded`"), "{message}");
}

#[test]
fn a_tick_of_a_size_and_the_stack_metric() {
    raml! {
        fun toll (n : nat) = tick 0.5; tick n
        #[unbounded] fun signed (n : int) = tick n
        #[metric(stack)] fun sum xs = case xs { [] => 0 | x :: rest => x + sum rest }
        #[metric(stack)] fun looped total xs = case xs { [] => total | x :: rest => looped (total + x) rest }
    }
    assert_eq!(toll::metered(u64::MAX).1.ticks(), Ticks::from(u64::MAX) + Ticks::new(1, 2));
    assert_eq!([3, -3].map(|n| signed::metered(n).1.ticks()), [3.into(), 0.into()]);
    let xs = List::from([1, 2, 3]);
    assert_eq!([sum::metered(xs.clone()).1.ticks(), sum::bound(&xs)], [3.into(); 2]);
    assert_eq!([looped::metered(0, xs.clone()).1.ticks(), looped::bound(&0, &xs)], [0.into(); 2]);
}
