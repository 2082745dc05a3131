//! `List` against `Vec`, and `Ticks` against the compiler's rationals.

use aara::Rational;
use proptest::collection::vec;
use proptest::prelude::*;
use raml_runtime::{List, Ticks};
use std::rc::Rc;

proptest! {
    #[test]
    fn a_list_behaves_as_a_vec(a in vec(0..3_u8, 0..5), b in vec(0..3_u8, 0..5)) {
        let (xs, ys) = (List::from(a.clone()), List::from(&b[..]));
        prop_assert_eq!((xs.cmp(&ys), xs == ys, xs.len(), xs.is_empty()), (a.cmp(&b), a == b, a.len(), a.is_empty()));
        prop_assert_eq!((xs.head(), xs.tail().map(List::to_vec)), (a.first(), a.get(1..).map(<[u8]>::to_vec)));
        prop_assert_eq!(format!("{xs:?}"), format!("{a:?}"));
        let mut changed = xs.clone();
        prop_assert_eq!(changed.pop_front(), a.first().copied());
        changed.push_front(9);
        prop_assert_eq!((changed.head(), Vec::from(xs)), (Some(&9), a));
    }

    #[test]
    fn ticks_are_exact(a in 0..1_u64 << 40, b in 1..1_000_u64, c in 0..1_u64 << 40, d in 1..1_000_u64) {
        let (x, y) = (Ticks::new(a.into(), b), Ticks::new(c.into(), d));
        let (p, q) = (&Rational::from(a) / &b.into(), &Rational::from(c) / &d.into());
        prop_assert_eq!((x.cmp(&y), (x + y).to_string(), x.ceil()), (p.cmp(&q), (&p + &q).to_string(), a.div_ceil(b).into()));
        prop_assert_eq!(x.checked_sub(y).map(|left| left.to_string()), (p >= q).then(|| (&p - &q).to_string()));
    }
}

#[test]
fn ticks_saturate_upwards() {
    let largest = Ticks::new(u128::MAX - 1, 1);
    assert!(
        Ticks::new(u128::MAX - 1, u64::MAX - 1) > Ticks::new(u128::MAX - 2, u64::MAX)
            && largest < Ticks::SATURATED
    );
    assert_eq!(
        [largest + 1.into(), largest + Ticks::new(1, 2), Ticks::SATURATED + Ticks::ZERO],
        [Ticks::SATURATED; 3]
    );
    assert_eq!(
        (Ticks::SATURATED.checked_sub(1.into()), largest.checked_sub(Ticks::SATURATED)),
        (None, None)
    );
    assert_eq!(format!("{:>4}|{}", Ticks::new(18, 4), Ticks::SATURATED), " 9/2|saturated");
}

#[test]
fn every_element_is_dropped_once_its_last_list_is() {
    raml_runtime::raml! { fun shuffle xs = case xs { a :: b :: _ :: rest => b :: a :: shuffle rest | _ => List.rev xs } }
    let element = Rc::new(());
    let tail: List<_> = vec![element.clone(); 4].into();
    let shuffled = shuffle((0..4).fold(tail.clone(), |list, _| List::cons(element.clone(), list)));
    assert_eq!((shuffled.len(), Rc::strong_count(&element)), (6, 11));
    drop((shuffled, tail));
    assert_eq!(Rc::strong_count(&element), 1);
}
