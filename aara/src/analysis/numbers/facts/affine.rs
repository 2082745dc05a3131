//! Linear expressions with whole coefficients.

use super::{Sketch, bit};
use crate::ir::Var;

/// `constant + terms`. A variable stands for its value if it is a number, and else for its length.
///
/// Whatever is stored is [modest](Self::is_modest), so that one substitution cannot overflow.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Affine {
    /// Ascending, and none is zero.
    terms: Vec<(Var, i128)>,
    pub constant: i128,
}

pub const LARGEST_COEFFICIENT: i128 = 1 << 32;
const LARGEST_CONSTANT: i128 = 1 << 66;
const MOST_TERMS: usize = 16;

impl Affine {
    pub fn constant(constant: i128) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn atom(atom: Var) -> Self {
        Self { terms: vec![(atom, 1)], constant: 0 }
    }

    /// No atom may occur twice.
    pub fn new(terms: impl IntoIterator<Item = (Var, i128)>, constant: i128) -> Self {
        let mut terms: Vec<_> = terms.into_iter().filter(|&(_, factor)| factor != 0).collect();
        terms.sort_unstable();
        Self { terms, constant }
    }

    pub fn terms(&self) -> &[(Var, i128)] {
        &self.terms
    }

    pub fn atoms(&self) -> impl Iterator<Item = Var> + Clone + '_ {
        self.terms.iter().map(|&(atom, _)| atom)
    }

    pub(super) fn sketch(&self) -> Sketch {
        let (mut sketch, mut terms) = (0, self.terms.as_slice());
        while let [(atom, _), rest @ ..] = terms {
            (sketch, terms) = (sketch | bit(*atom), rest);
        }
        sketch
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The atom, if this is one plus a constant.
    pub fn as_shifted_atom(&self) -> Option<Var> {
        if let [(atom, 1)] = self.terms[..] { Some(atom) } else { None }
    }

    /// The atom that was defined last, with its coefficient.
    pub fn youngest(&self) -> Option<(Var, i128)> {
        self.terms.last().copied()
    }

    /// Whether all its atoms were defined before `first`.
    pub fn is_older_than(&self, first: Var) -> bool {
        self.youngest().is_none_or(|(atom, _)| atom < first)
    }

    /// Whether the two differ by a constant.
    pub fn is_parallel(&self, other: &Self) -> bool {
        self.terms == other.terms
    }

    pub fn is_modest(&self) -> bool {
        self.constant.abs() <= LARGEST_CONSTANT
            && self.terms.len() <= MOST_TERMS
            && self.terms.iter().all(|(_, factor)| factor.abs() <= LARGEST_COEFFICIENT)
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: i128, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.as_slice();
        for &(atom, theirs) in &other.terms {
            let mut sum = factor * theirs;
            while let [(next, ours), rest @ ..] = own
                && next.0 <= atom.0
            {
                if next.0 == atom.0 {
                    sum += ours;
                } else {
                    terms.push((*next, *ours));
                }
                own = rest;
            }
            if sum != 0 {
                terms.push((atom, sum));
            }
        }
        terms.extend_from_slice(own);
        Self { terms, constant: self.constant + factor * other.constant }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.plus_times(1, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus_times(-1, other)
    }

    pub fn times(&self, factor: i128) -> Self {
        Self::default().plus_times(factor, self)
    }

    pub fn shifted(&self, by: i128) -> Self {
        self.with_constant(self.constant + by)
    }

    pub fn with_constant(&self, constant: i128) -> Self {
        Self { terms: self.terms.clone(), constant }
    }

    /// The terms that pass `test`, without the constant.
    pub fn part(&self, test: impl Fn(Var, i128) -> bool) -> Self {
        let terms = self.terms.iter().filter(|&&(atom, factor)| test(atom, factor));
        Self { terms: terms.copied().collect(), constant: 0 }
    }

    /// Replaces all the atoms that `values` lists, at once.
    pub fn substituted(&self, values: &[(Var, Self)]) -> Self {
        let (mut result, mut terms) = (Self::constant(self.constant), self.terms.as_slice());
        while let &[(atom, factor), ref later @ ..] = terms {
            let mut values = values;
            while let [(other, _), rest @ ..] = values
                && other.0 != atom.0
            {
                values = rest;
            }
            match (values, result.terms.as_slice()) {
                ([(_, value), ..], _) => result = result.plus_times(factor, value),
                (_, [.., (last, _)]) if last.0 >= atom.0 => {
                    result = result.plus_times(factor, &Self::atom(atom));
                }
                _ => result.terms.push((atom, factor)),
            }
            terms = later;
        }
        result
    }

    /// The greatest common divisor of the coefficients, and the quotient by it, rounded down.
    /// The quotient is at least zero exactly when `self` is.
    pub fn reduced(&self) -> (i128, Self) {
        if let [] | [(_, 1 | -1), ..] = self.terms[..] {
            return (1, self.clone());
        }
        let divisor = self.terms.iter().fold(0, |all, &(_, factor)| gcd(all, factor));
        let terms = self.terms.iter().map(|&(atom, factor)| (atom, factor / divisor)).collect();
        (divisor, Self { terms, constant: self.constant.div_euclid(divisor) })
    }
}

pub fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
