//! The comparisons of formulas, held against their values.

use super::{ClosedForm, Kind, Order, Quantity, is_at_most};
use crate::base::Rational;
use crate::base::random::Random;
use crate::front::raml::syntax::formula::Operand;
use crate::front::raml::syntax::parse_formula;

const NAMES: [&str; 4] = ["|a|", "|b|", "i", "n"];

/// `i` and `n` are signed.
fn formula(text: &str) -> ClosedForm {
    let quantity = |operand: &Operand| {
        let Some(position) = NAMES.iter().position(|name| *name == operand.text) else {
            return Ok(Quantity::total());
        };
        let kind = if position < 2 { Kind::Data } else { Kind::Integer };
        Ok(Quantity::opaque(position, operand.text.clone(), kind))
    };
    ClosedForm::resolve(&parse_formula(text).expect(text), &quantity).expect(text)
}

fn value(formula: &ClosedForm, point: [i64; 4]) -> Rational {
    formula.evaluate(&|size| size.evaluate(&|quantity| point[quantity.place.parameter].into()))
}

fn seeds() -> u64 {
    std::env::var("RAML_PROGRAMS").map_or(150, |count| count.parse().expect("a number"))
}

fn pick<'a>(random: &mut Random, all: &[&'a str]) -> &'a str {
    all[random.below(all.len())]
}

/// A sum of products of sizes. Those with `kin` in common are made of much the same.
fn random_formula(kin: u64, random: &mut Random) -> String {
    let shape = &mut Random::new(kin);
    let mut size = |shape: &mut Random| {
        let source = if random.below(8) == 0 { &mut *random } else { &mut *shape };
        let base = pick(source, &["|a|", "|b|", "n", "n - i", "|a| - i", "|a| - |b|", "2*n", "-i"]);
        let offset = pick(random, &["", "", "", " + 1", " - 1", " + 3", " - 2"]);
        let distance = format!("max(0, {base}{offset})");
        let scale = pick(random, &["", "", "2*", "1/2*", "3/2*"]);
        match shape.below(6) {
            0 => format!("log({scale}{distance})"),
            1 => format!("log({scale}{distance}*{})", pick(random, &["|a|", "|b|", "2"])),
            _ => format!("{scale}{distance}"),
        }
    };
    let mut term =
        |shape: &mut Random| Vec::from_iter((0..=shape.below(2)).map(|_| size(shape))).join("*");
    let terms = Vec::from_iter((0..=shape.below(2)).map(|_| term(shape)));
    format!("{} + {}", terms.join(" + "), random.below(4))
}

fn random_pair(seed: u64) -> [ClosedForm; 2] {
    let random = &mut Random::new(!seed);
    [(); 2].map(|()| formula(&random_formula(seed, random)))
}

fn random_points(seed: u64) -> impl Iterator<Item = [i64; 4]> {
    let mut random = Random::new(seed);
    (0..120).map(move |_| {
        let mut size = || [0, 1, 2, 3, 4, 5, 8, 15, 1000][random.below(9)];
        [size(), size(), size() - size(), size() - size()]
    })
}

#[test]
fn what_is_proved_at_most_is_so_everywhere() {
    let mut proved = 0;
    for seed in 0..seeds() {
        let [low, high] = random_pair(seed);
        let high = ClosedForm(high.0.scaled(&(1 + seed % 2).into()));
        if is_at_most(&low, &high) {
            proved += 1;
            let witness = random_points(seed).find(|&at| value(&low, at) > value(&high, at));
            assert_eq!(witness, None, "{low} <= {high}");
        }
    }
    assert!(proved > seeds() / 10, "only {proved} were proved");
}

#[test]
fn a_tidied_formula_is_no_lower_and_reads_back() {
    for seed in 0..seeds() {
        let [sharp, _] = random_pair(seed);
        let tidy = sharp.tidied();
        let witness = random_points(seed).find(|&at| value(&sharp, at) > value(&tidy, at));
        assert_eq!(witness, None, "{sharp} became {tidy}");
        assert_eq!([&sharp, &tidy].map(|own| formula(&own.to_string())), [sharp, tidy]);
    }
}

/// Along any direction in which sizes grow, what is covered stays within a constant factor.
#[test]
fn what_an_order_covers_grows_no_faster() {
    let mut covered = 0;
    for seed in 0..seeds() {
        let [own, declared] = random_pair(seed);
        assert!(own.order().covers(&own), "{own} is not {}", own.order());
        let order = Order::of(&declared);
        if !order.covers(&own) {
            continue;
        }
        covered += 1;
        let plus_one = |size: &_| ClosedForm::of(Clone::clone(size)).0.shifted(&Rational::ONE);
        let padded = |size: &_| match size {
            super::Size::Log(inner) => {
                ClosedForm::log(ClosedForm(inner.0.substituted(plus_one))).0.shifted(&Rational::ONE)
            }
            _ => plus_one(size),
        };
        let limit = ClosedForm(declared.0.substituted(padded).scaled(&2_000.into()));
        let huge = |point: [i64; 4]| point.map(|x| if x.abs() > 4 { x << 40 } else { x });
        let witness = random_points(seed).map(huge).find(|&at| value(&own, at) > value(&limit, at));
        assert_eq!(witness, None, "{own} is said to be {order}");
    }
    assert!(covered > seeds() / 3, "only {covered} were covered");
}

#[test]
fn inequalities_that_bounds_need_are_proved_and_no_more() {
    let cases = [
        ("max(0, n + 31)/32", "max(0, n)/32 + 1", "max(0, n)/32"),
        ("max(0, n - 1)*(max(0, n - 1) + 1)/2", "max(0, n)^2/2", "max(0, n)^2/3 + 5"),
        ("|a|*max(0, |b| - |a| + 1)", "|a|*|b| + |a|", "|a| + |b|"),
        ("max(0, n - i)", "max(0, n) + max(0, -i)", "max(0, n)"),
        ("log(2*max(0, n))", "log(max(0, n)) + 1", "log(max(0, n))"),
        ("log(|a|*|b|)", "log(|a|) + log(|b|)", "2*log(|a|)"),
        ("log(max(0, n))", "63", "62"),
        ("log(|a|)", "|a|", "|a|/2"),
        ("|a|*log(|a|) + |a|", "2*|a|*log(|a|)", "3/2*|a|*log(|a|)"),
    ];
    for (low, holds, never) in cases {
        let verdicts = [holds, never].map(|high| is_at_most(&formula(low), &formula(high)));
        assert_eq!(verdicts, [true, false], "{low}");
    }
}

#[test]
fn orders_cover_lower_terms_and_no_more() {
    let cases = [
        ("3*|a|*|b| + |a| + 7", "|a|*|b|", "|a|^2"),
        ("|a|*|b|", "|a|^2 + |b|^2", "N*log(N)"),
        ("|a|*log(|a|)", "N*log(N)", "|a|*|b|"),
        ("log(|a|)^3", "|a|", "log(N)^2"),
        ("log(|a|^2 + |b|)", "log(N)", "1"),
        ("max(0, |a| - |b| + 1)", "N", "|b|"),
        ("max(0, |a| - i)", "N + max(0, -i)", "N"),
        ("|a|*max(0, n + 1)", "|a|*max(0, n)", "N + max(0, n)"),
        ("log(max(0, n))", "max(0, n)", "N"),
    ];
    for (own, holds, never) in cases {
        let verdicts = [holds, never].map(|order| Order::of(&formula(order)).covers(&formula(own)));
        assert_eq!(verdicts, [true, false], "{own}");
    }
}
