//! A million nodes on a 2 MB stack.

use raml_runtime::{List, Ticks, raml};
use std::hash::{BuildHasher, RandomState};

const N: u64 = 1_000_000;

raml! {
    type tree = Leaf | Node of tree * int * tree
    type json = Null | Array of json list
    type chain = { next : chain option }

    fun sum xs = case xs { [] => 0 | x :: rest => tick 1; x + sum rest }
    fun double xs = case xs { [] => [] | x :: rest => tick 1; x :: x :: double rest }
    fun even xs = case xs { [] => true | _ :: rest => tick 1; odd rest }
    and odd xs = case xs { [] => false | _ :: rest => even rest }
    fun sum_then xs k = case xs { [] => k 0 | x :: rest => sum_then rest (fun total => tick 1; k (x + total)) }
    fun sum_by_closures xs = sum_then xs (fun total => total)
    fun drop_closures xs = List.fold_left (fun k x => fun y => k (x + y)) (fun y => y) xs |> ignore

    fun size t = case t { Leaf => 0 | Node (l, _, r) => tick 1; size l + 1 + size r }
    fun mirror t = case t { Leaf => Leaf | Node (l, v, r) => tick 1; Node (mirror r, v, mirror l) }
    fun insert x t = case t {
        | Leaf => Node (Leaf, x, Leaf)
        | Node (l, v, r) => tick 1; if x < v then Node (insert x l, v, r) else Node (l, v, insert x r)
    }
    fun same (a : tree) b = a = b
    fun depth j = case j { Null => 0 | Array items => tick 1; 1 + List.fold_left (fun most item => max most (depth item)) 0 items }
    fun links c = tick 1; case c.next { None => 1 | Some c => 1 + links c }

    #[unbounded] fun ping (n : int) = if n = 0 then 0 else pong (n - 1)
    #[unbounded] and pong n = ping n
}

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// Clones, compares, hashes, prints and drops two equal values that share nothing.
fn handle<T: Clone + Ord + std::hash::Hash + std::fmt::Debug>(make: impl Fn() -> T) {
    let (a, b, hasher) = (make(), make(), RandomState::new());
    assert!(
        a.clone() == b && a.cmp(&b).is_eq() && a <= b && hasher.hash_one(&a) == hasher.hash_one(&b)
    );
    assert!(format!("{a:?}").len() > N as usize);
}

#[test]
fn lists() {
    on_a_small_stack(|| {
        let ones = || std::iter::repeat_n(1, N as usize).collect::<List<i64>>();
        let xs = ones();
        assert_eq!((sum::bound(&xs), sum::metered(xs.clone()).1.ticks()), (N.into(), N.into()));
        assert_eq!(double(double(xs.clone())).len(), 4 * N as usize);
        assert!(even(xs.clone()) && sum_by_closures(xs.clone()) == N as i64);
        drop_closures(xs);
        handle(ones);
    });
}

#[test]
fn trees_that_lean_either_way() {
    on_a_small_stack(|| {
        let left = || (0..N).fold(Tree::Leaf, |tree, v| Tree::node(tree, v as i64, Tree::Leaf));
        for tree in [left(), mirror(left())] {
            assert_eq!(size::bound(&tree), Ticks::from(N));
            assert!(same(tree.clone(), tree.clone()));
            assert_eq!(size(insert(N as i64, insert(-1, tree))), N as i64 + 2);
        }
        handle(left);
    });
}

#[test]
fn recursion_through_lists_and_options() {
    on_a_small_stack(|| {
        let nested = || (0..N).fold(Json::Null, |inner, _| Json::Array([inner].into()));
        assert_eq!((depth::bound(&nested()), depth(nested())), (N.into(), N as i64));
        handle(nested);
        let chain = (1..N).fold(Chain::new(None), |rest, _| Chain::new(Some(rest)));
        assert_eq!((links::bound(&chain), links(chain)), (N.into(), N as i64));
    });
}

#[test]
fn mutual_tail_calls_are_loops() {
    // As recursion this would take gigabytes of stack.
    on_a_small_stack(|| assert_eq!(ping(30_000_000), 0));
}

#[test]
fn frames_of_any_size() {
    type Large = [u8; 32 << 10];
    raml! {
        extern type large = Large
        type 'a nest = Empty | Nest of 'a * 'a nest * 'a nest list
        fun last_or d xs = case xs { [] => (0, d) | x :: r => tick 1; let (n, v) = last_or d r in (n + x, v) }
        fun last_large (d : large) xs = last_or d xs
        fun wrap x (n : nat) = case n { 0 => Empty | m + 1 => Nest (x, Empty, [Nest (x, wrap x m, [])]) }
    }
    let run = || {
        let large: Large = [0; _];
        assert_eq!(last_or(large, (0..300).collect()).0, 299 * 150);
        assert_eq!(last_large(large, (0..300).collect()).0, 299 * 150);
        assert!(wrap(large, 300) == wrap(large, 300));
    };
    std::thread::Builder::new().stack_size(4 << 20).spawn(run).unwrap().join().unwrap();
}

/// Each new stack costs a page fault, and Linux counts those for each thread.
#[cfg(target_os = "linux")]
#[test]
fn on_a_tiny_stack_it_grows_once_for_a_whole_list() {
    const COUNT: usize = 5_000;
    raml! {
        type fork = Tip | Fork of fork * fork
        fun tips t = case t { Tip => 1 | Fork (l, r) => tick 1; tips l + tips r }
        fun all_tips ts = List.fold_left (fun sum t => sum + tips t) 0 ts
    }
    fn faults<T>(task: impl FnOnce() -> T) -> usize {
        let count = || {
            let status = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
            status
                .rsplit(')')
                .next()
                .unwrap()
                .split_whitespace()
                .nth(7)
                .unwrap()
                .parse::<usize>()
                .unwrap()
        };
        let before = count();
        task();
        count() - before
    }
    let run = || {
        let forks: List<Fork> = (0..COUNT).map(|_| Fork::fork(Fork::Tip, Fork::Tip)).collect();
        let counts = [
            faults(|| all_tips::bound(&forks)),
            faults(|| all_tips(forks.clone())),
            faults(|| drop(forks)),
        ];
        assert!(counts.iter().all(|&count| count < COUNT / 10), "{counts:?}");
    };
    std::thread::Builder::new().stack_size(100 << 10).spawn(run).unwrap().join().unwrap();
}
