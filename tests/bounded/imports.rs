//! `export` and `import(...)`, between modules. `tests/service` has them between crates.

use raml_runtime::{Ticks, bounded};

#[bounded(export)]
pub mod model {
    pub const LIMIT: usize = 4;

    #[derive(Clone, Default)]
    pub struct Stack {
        items: Vec<u32>,
    }

    impl Stack {
        pub fn push(&mut self, item: u32) {
            self.items.push(item);
        }

        pub fn empty(&mut self) -> u32 {
            let mut sum = 0;
            while let Some(item) = self.items.pop() {
                sum += helper(item);
            }
            sum
        }
    }

    impl Iterator for Stack {
        type Item = u32;

        fn next(&mut self) -> Option<u32> {
            self.items.pop()
        }
    }

    pub fn stack_of(items: &[u32]) -> Stack {
        Stack { items: items.to_vec() }
    }

    pub fn each<T>(items: &[T], mut visit: impl FnMut(&T)) {
        for item in items {
            visit(item);
        }
    }

    fn helper(item: u32) -> u32 {
        item % 2
    }

    pub mod prices {
        #[metric(ticks)]
        pub fn quarter() {
            raml_runtime::tick!(0.25);
        }
    }
}

use model::{Stack, each, stack_of};

#[bounded(import(model))]
#[bound(O(N))]
fn replay(stack: &mut Stack, script: &[u32]) -> u32 {
    let mut sum = 0;
    for &item in script {
        if item == 0 { sum += stack.empty() } else { stack.push(item) }
    }
    sum
}

#[test]
fn potential_passes_through_a_private_field() {
    let (mut stack, script) = (stack_of(&[1; 50]), [1, 0].repeat(100));
    let bound = replay::bound(&stack, &script);
    assert_eq!(replay::BOUND.sizes(), ["|stack.items|", "|script|"]);
    assert_eq!(bound, replay::BOUND.at(&[50, 200]));
    let (sum, cost) = replay::metered(&mut stack, &script);
    assert!(sum == 150 && cost.ticks() <= bound && bound <= cost.ticks() + cost.ticks());
}

#[bounded(import(crate::imports::model))]
fn repeats(items: &[u32]) -> usize {
    let mut count = 0;
    each(items, |item| count += usize::from(items.contains(&(item + 1))));
    count
}

#[test]
fn an_imported_function_specialises_to_its_closure() {
    let (count, cost) = repeats::metered(&[1, 2, 4]);
    assert_eq!((repeats::BOUND.degree(), count, cost.ticks()), (2, 1, repeats::bound(&[1, 2, 4])));
}

fn helper(item: u32) -> u32 {
    item + 1
}

#[bounded(import(model))]
mod others {
    use super::model::{LIMIT, prices};
    use super::*;

    pub fn limited() -> u32 {
        let mut count = 0;
        for _ in 0..LIMIT {
            count = helper(count);
        }
        count
    }

    #[metric(ticks)]
    pub fn half() {
        prices::quarter();
        prices::quarter();
    }

    pub fn top(stack: &mut Stack) -> Option<u32> {
        stack.next()
    }
}

#[test]
fn constants_prices_and_traits_are_imported_and_private_functions_are_not() {
    assert_eq!(others::limited::metered().0, 4);
    assert_eq!(others::limited::bound(), 8.into());
    assert_eq!(others::half::metered().1.ticks(), Ticks::new(1, 2));
    assert_eq!(others::top::metered(&mut stack_of(&[7])).1.ticks(), 2.into());
}

mod diamond {
    use raml_runtime::bounded;

    #[bounded(export)]
    #[derive(Clone)]
    pub struct Row(pub Vec<u8>);

    #[bounded(export, import(Row))]
    pub fn row(bytes: &[u8]) -> Row {
        Row(bytes.to_vec())
    }

    #[bounded(export, import(Row))]
    pub fn doubled(row: &Row) -> Row {
        Row(row.0.repeat(2))
    }

    #[bounded(import(self::Row), export)]
    pub fn sum(row: &Row) -> u32 {
        row.0.iter().map(|&byte| u32::from(byte)).fold(0, |sum, byte| sum + byte)
    }
}

use diamond::sum as added;

#[bounded(import(diamond::row, diamond::doubled, added))]
fn both(bytes: &[u8]) -> u32 {
    added(&diamond::doubled(&diamond::row(bytes)))
}

#[bounded(import(diamond::doubled, diamond::sum, diamond::Row))]
fn twice(bytes: Vec<u8>) -> u32 {
    diamond::sum(&diamond::doubled(&diamond::Row(bytes)))
}

#[test]
fn two_imports_share_the_type_that_both_import() {
    let (sum, cost) = twice::metered(vec![1, 2, 3]);
    assert_eq!((sum, cost.ticks()), (12, twice::bound(&[1, 2, 3])));
    let (sum, cost) = both::metered(&[1, 2, 3]);
    assert_eq!((sum, cost.ticks()), (12, both::bound(&[1, 2, 3])));
}

macro_rules! counter {
    ($count:expr) => {
        #[bounded(export)]
        fn count() {
            for _ in 0..$count * 2 {}
        }
    };
}

#[test]
fn a_macro_may_write_the_export_and_a_function_may_hold_it() {
    counter!(1 + 2);

    #[bounded(import(count))]
    fn call() {
        count();
    }

    assert_eq!((call::metered().1.ticks(), call::bound()), (7.into(), 7.into()));
}
