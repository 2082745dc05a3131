//! Arrays, strings and references as Rust sees them. `agreement` compares their operations with
//! the interpreter's.

use crate::failures::failure;
use raml_runtime::{Array, List, Ref, Text, raml};

const BLOCK: u32 = line!();
raml! {
    fun get (a : 'a array) i =
        a.(i)
    fun set (a : 'a array) i x =
        a.(i) <- x
    fun byte s i =
        s.[i]
    fun cut s start length =
        String.sub s start length
    fun zeros n =
        Array.make n 0
    fun letter code =
        Char.chr code

    type account = { balance : int ref; history : float array }
    type ring = { next : ring option ref }
    fun deposit account cents = account.balance := !(account.balance) + cents
    fun shout s = s ^ "!"
    fun same (a : int array) b (r : int ref) s = (a == b, r == s)
    fun counter start = let count = ref start in fun step => count := !count + step; !count
    fun handlers (n : int) = let all = Array.make 2 (fun x => x) in all.(1) <- (fun x => x + n); all.(0) 1 + all.(1) 1

    #[unbounded] fun stamps r xs = case xs { [] => [] | _ :: rest => let later = stamps r rest in incr r; !r :: later }
    #[unbounded] fun early r xs = case xs { [] => [] | _ :: rest => incr r; let now = !r in now :: early r rest }
}

#[test]
fn a_failure_has_its_place() {
    let at = |message: &str, line| (message.to_owned(), BLOCK + line);
    for index in [-1, 2, i64::MAX, i64::MIN] {
        assert_eq!(failure(|| get([1, 2].into(), index)), at("index out of bounds", 3));
        assert_eq!(failure(|| set([1, 2].into(), index, 0)), at("index out of bounds", 5));
        assert_eq!(failure(|| byte("ab".into(), index)), at("index out of bounds", 7));
        assert_eq!(failure(|| cut("ab".into(), 1, index)), at("range out of bounds", 9));
    }
    assert_eq!(failure(|| cut("é".into(), 0, 1)), at("a string must be valid UTF-8", 9));
    assert_eq!(failure(|| zeros(-1)), at("a length cannot be negative", 11));
    assert_eq!(failure(|| zeros(i64::MAX)), at("there is no memory for an array this long", 11));
    assert_eq!(failure(|| letter(0xD800)), at("no character has this code", 13));
}

#[test]
fn clones_share_their_changes_and_snapshots_do_not() {
    let array = Array::from(["a", "b"]);
    let before = array.snapshot();
    set(array.clone(), 1, "c");
    assert_eq!((&before[..], array.to_vec()), (&["a", "b"][..], vec!["a", "c"]));

    let account = Account { balance: Ref::new(1), history: Array::default() };
    deposit(account.clone(), 2);
    assert_eq!(format!("{account:?}"), "Account { balance: 3, history: [] }");

    let (a, r) = (Array::from([1]), Ref::new(1));
    assert_eq!(same(a.clone(), a.clone(), r.clone(), r.clone()), (true, true));
    assert_eq!(same(a, [1].into(), r, 1.into()), (false, false));
}

#[test]
fn conversions_keep_the_buffer() {
    let vector = vec![1, 2, 3];
    let (address, array) = (vector.as_ptr(), Array::from(vector));
    set(array.clone(), 0, 7);
    let vector = Vec::from(array);
    assert_eq!((vector.as_ptr(), vector), (address, vec![7, 2, 3]));

    let string = "text".to_owned();
    let (address, text) = (string.as_ptr(), Text::from(string));
    assert_eq!((shout(text.clone()), byte("é".into(), 0)), ("text!".into(), '\u{c3}'));
    let returned = String::from(text);
    assert_eq!(returned.as_ptr(), address);
}

#[test]
fn closures_hold_state_and_state_holds_closures() {
    let next = counter(10);
    assert_eq!([next(1), next(2), handlers(5)], [11, 13, 7]);
}

/// A call under a constructor becomes a loop only if nothing can tell.
#[test]
fn effects_stay_in_order() {
    let units = List::from([(); 3]);
    assert_eq!(stamps(0.into(), units.clone()).to_vec(), [3, 2, 1]);
    assert_eq!(early(0.into(), units).to_vec(), [1, 2, 3]);
}

#[test]
fn a_long_chain_of_references_is_safe_to_handle() {
    let chain = || {
        (0..200_000).fold(Ring { next: None.into() }, |rest, _| Ring { next: Some(rest).into() })
    };
    assert!(chain() == chain());
}

#[test]
fn they_are_stored_as_what_they_hold() {
    let (account, stored) =
        (Account { balance: 3.into(), history: [0.5].into() }, r#"{"balance":3,"history":[0.5]}"#);
    assert_eq!(serde_json::to_string(&account).unwrap(), stored);
    assert_eq!(serde_json::from_str::<Account>(stored).unwrap(), account);
}

proptest::proptest! {
    #[test]
    fn they_are_arbitrary(account: Account, array: Array<Ref<u8>>) {
        let before = account.balance.get();
        deposit(account.clone(), 1);
        assert_eq!((account.balance.get(), array.len()), (before + 1, array.snapshot().len()));
    }
}
