use super::simplex::Solution;
use super::*;
use crate::base::Rational;
use crate::base::budget::Budget;
use crate::base::random::Random;

fn linear(coefficients: &[i64]) -> Linear {
    let mut sum = Linear::ZERO;
    for (unknown, &coefficient) in coefficients.iter().enumerate() {
        sum.add_term(unknown, coefficient.into());
    }
    sum
}

fn optimum(rows: &[Linear], unknowns: usize, objectives: &[Linear]) -> Solved<Vec<String>> {
    let solution = minimise(rows, unknowns, objectives.to_vec(), &mut Budget { left: usize::MAX })?;
    Ok(objectives.iter().map(|objective| solution.value(objective).to_string()).collect())
}

#[test]
fn earlier_objectives_prevail() {
    let rows = [linear(&[-1, 3, 1]), linear(&[1, 0, -2])];
    let (x, y) = (linear(&[0, 1]), linear(&[0, 0, 1]));
    assert_eq!(optimum(&rows, 3, &[x.clone(), y.clone()]).unwrap(), ["1/6", "1/2"]);
    assert_eq!(optimum(&rows, 3, &[y, x]).unwrap(), ["0", "1/3"]);
}

#[test]
fn contradictory_rows_are_infeasible() {
    let rows = [linear(&[-1, 1, -1]), linear(&[0, -1, 1])];
    assert_eq!(optimum(&rows, 3, &[]), Err(Unsolved::Infeasible));
}

#[test]
fn the_check_rejects_a_solution_that_is_short_by_a_hair() {
    let rows = [linear(&[-1, 3])];
    let third = &Rational::ONE / &3.into();
    let hair = Rational::from_decimal("1e-40", 50).unwrap();
    let check = |value| Solution::checked(vec![Rational::ONE, value], &rows).map(drop);
    assert_eq!(check(&third - &hair), Err(Unsolved::Rejected));
    assert_eq!(check(third), Ok(()));
    assert!(Solution::checked(vec![Rational::ONE, Rational::MINUS_ONE], &[]).is_err());
}

#[test]
fn projection_keeps_every_optimum_over_the_kept_unknowns() {
    let mut random = Random::new(1);
    let kept = [true, true, true, false, false, false, false, false];
    let (mut feasible, mut infeasible) = (0, 0);
    for _ in 0..3_000 {
        let mut coefficient = || if random.below(2) == 0 { 0 } else { random.below(7) as i64 - 3 };
        let rows: Vec<Linear> = (0..7).map(|_| linear(&kept.map(|_| coefficient()))).collect();
        let objectives =
            [linear(&[0, coefficient().abs(), coefficient().abs()]), linear(&[0, 1, 1])];
        let direct = optimum(&rows, kept.len(), &objectives);
        let projected = project(rows, &kept, &mut Budget { left: usize::MAX });
        assert_eq!(projected.and_then(|rows| optimum(&rows, kept.len(), &objectives)), direct);
        *(if direct.is_ok() { &mut feasible } else { &mut infeasible }) += 1;
    }
    assert!(feasible > 300 && infeasible > 300, "{feasible} feasible, {infeasible} not");
}
