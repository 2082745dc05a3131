//! A panic names the place of the operation that failed.

use std::cell::Cell;
use std::panic::{UnwindSafe, catch_unwind};
use std::sync::Once;

/// The message that `task` panics with, and the line of this file that it is placed at.
pub fn failure<T>(task: impl FnOnce() -> T + UnwindSafe) -> (String, u32) {
    thread_local!(static LINE: Cell<u32> = const { Cell::new(0) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let place = panic.location().filter(|place| place.file().contains("compiled"));
            LINE.set(place.map_or(0, |place| place.line()));
            earlier(panic);
        }));
    });
    let panic = catch_unwind(task).err().expect("it should fail");
    (*panic.downcast().unwrap(), LINE.get())
}

const BLOCK: u32 = line!();
raml_runtime::raml! {
    fun next n =
        if n < 0 then failwith "negative"
        else n
            + 1
    fun ratio (a : int) b =
        a / b
    fun natural n =
        Rnat.of_int n
    fun opposite (n : int) =
        - n
    fun first (xs : int list) =
        List.hd xs
    fun filled (a : int array) =
        Array.fill a 0 3 0
    fun bumped xs = List.map (fun x =>
        x + 1) xs
}

#[test]
fn in_a_block() {
    let at = |message: &str, line| (message.to_owned(), BLOCK + line);
    assert_eq!(failure(|| next(-1)), at("negative", 3));
    assert_eq!(failure(|| next(i64::MAX)), at("integer overflow", 5));
    assert_eq!(failure(|| next::metered(i64::MAX)), at("integer overflow", 5));
    assert_eq!(failure(|| ratio(1, 0)), at("division by zero", 7));
    assert_eq!(failure(|| natural(-1)), at("a `nat` cannot be negative", 9));
    assert_eq!(failure(|| opposite(i64::MIN)), at("integer overflow", 11));
}

#[test]
fn in_the_prelude_it_is_the_call_that_failed() {
    assert_eq!(failure(|| first([].into())).1, BLOCK + 13);
    assert_eq!(failure(|| filled([1].into())).1, BLOCK + 15);
    assert_eq!(failure(|| bumped([i64::MAX].into())).1, BLOCK + 17);
}

#[test]
fn in_a_file() {
    raml_runtime::raml_file!("compiled/inputs/failing.raml");
    assert_eq!(failure(|| checked(-1)).0, "negative (at compiled/inputs/failing.raml:2)");
    assert_eq!(
        failure(|| checked(i64::MAX)).0,
        "integer overflow (at compiled/inputs/failing.raml:4)"
    );
}

#[test]
fn in_an_included_file() {
    raml_runtime::raml! { include "compiled/inputs/failing.raml"  fun outer n = checked n }
    assert_eq!(failure(|| outer(-1)).0, "negative (at compiled/inputs/failing.raml:2)");
}
