//! Holds the polyhedra against a count of all the whole points in a small box.

use super::{Affine, Facts};
use crate::base::random::Random;
use crate::ir::Var;

const ATOMS: [Var; 3] = [Var(0), Var(1), Var(2)];
const REACH: i128 = 4;

fn expression(random: &mut Random) -> Affine {
    let mut small = |reach: usize| random.below(2 * reach + 1) as i128 - reach as i128;
    Affine::new(ATOMS.map(|atom| (atom, small(2))), small(6))
}

fn value(expression: &Affine, point: [i128; 3]) -> i128 {
    let terms = expression.terms().iter().map(|&(atom, factor)| factor * point[atom.at()]);
    expression.constant + terms.sum::<i128>()
}

/// Random facts, and the points of the box that satisfy them.
fn sample(random: &mut Random) -> (Option<Facts>, Vec<[i128; 3]>) {
    let constraints: Vec<Affine> = (0..random.below(7)).map(|_| expression(random)).collect();
    let side = || -REACH..=REACH;
    let points = side().flat_map(|x| side().flat_map(move |y| side().map(move |z| [x, y, z])));
    let inside = points.filter(|&point| constraints.iter().all(|c| value(c, point) >= 0));
    (Facts::default().and_all(&constraints), inside.collect())
}

#[test]
fn bounds_hold_at_every_point() {
    let (mut random, mut found) = (Random::new(1), 0);
    for _ in 0..400 {
        let (facts, points) = sample(&mut random);
        let Some(facts) = facts else {
            assert!(points.is_empty());
            continue;
        };
        let asked = expression(&mut random);
        if let Some(least) = facts.least(&asked) {
            assert!(points.iter().all(|&point| value(&asked, point) >= least));
        }
        for (factor, bound) in facts.upper_bounds(&asked, ATOMS[2]) {
            found += 1;
            assert!(bound.is_older_than(ATOMS[2]));
            assert!(points.iter().all(|&at| factor * value(&asked, at) <= value(&bound, at)));
        }
    }
    assert!(found > 100);
}

#[test]
fn a_hull_holds_both_its_parts() {
    let (mut random, mut found) = (Random::new(2), 0);
    for _ in 0..300 {
        let ((Some(first), mut points), (Some(second), more)) =
            (sample(&mut random), sample(&mut random))
        else {
            continue;
        };
        points.extend(more);
        let mut hull = first.image(&ATOMS.map(Affine::atom));
        hull.absorb(&second.image(&ATOMS.map(Affine::atom)));
        for constraint in hull.description(&ATOMS).constraints() {
            found += 1;
            assert!(points.iter().all(|&point| value(&constraint, point) >= 0));
        }
    }
    assert!(found > 20);
}

#[test]
fn a_hull_finds_the_line_through_two_points() {
    let at = |x, y| Facts::default().image(&[Affine::constant(x), Affine::constant(y)]);
    let mut hull = at(0, 1);
    hull.absorb(&at(1, 3));
    let facts =
        Facts::default().and_all(&hull.description(&ATOMS[..2]).equations).expect("two points");
    let line = Affine::new([(ATOMS[0], -2), (ATOMS[1], 1)], 0);
    assert_eq!((facts.least(&line), facts.most(&line)), (Some(1), Some(1)));
}
