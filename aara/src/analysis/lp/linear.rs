//! Sparse linear expressions.

use crate::base::Rational;

/// Unknown 0 always has the value 1, so its coefficient is the constant term.
pub type Unknown = usize;

/// Terms in ascending order of unknown, none with coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear(Vec<(Unknown, Rational)>);

impl Linear {
    pub const ZERO: Self = Self(Vec::new());

    pub fn constant(value: Rational) -> Self {
        if value.is_zero() { Self::ZERO } else { Self(vec![(0, value)]) }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Self(vec![(unknown, Rational::ONE)])
    }

    #[inline(always)]
    pub fn terms(&self) -> &[(Unknown, Rational)] {
        self.0.as_slice()
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    /// What it costs to compute with.
    pub fn work(&self) -> usize {
        let terms = self.terms();
        match terms {
            [(_, first), ..] => {
                let words = first.extra_words() + terms[terms.len() - 1].1.extra_words();
                2 + terms.len() * (1 + words * (16 + words))
            }
            [] => 1,
        }
    }

    fn position(&self, unknown: Unknown) -> Option<usize> {
        let terms = self.terms();
        let (mut low, mut high) = (0, terms.len());
        while low < high {
            let middle = (low + high) / 2;
            if terms[middle].0 == unknown {
                return Some(middle);
            }
            if terms[middle].0 < unknown { low = middle + 1 } else { high = middle }
        }
        None
    }

    pub fn coefficient(&self, unknown: Unknown) -> Option<&Rational> {
        Some(&self.terms()[self.position(unknown)?].1)
    }

    pub fn remove(&mut self, unknown: Unknown) -> Option<Rational> {
        Some(self.0.remove(self.position(unknown)?).1)
    }

    /// Removes the unknowns that are marked.
    pub fn remove_all(&mut self, removed: &[bool]) {
        if self.0.iter().any(|(unknown, _)| removed[*unknown]) {
            self.0.retain(|(unknown, _)| !removed[*unknown]);
        }
    }

    /// As a row, it then says that one unknown is at least something that is never negative.
    pub fn has_one_positive_term(&self) -> bool {
        self.0.iter().filter(|(_, coefficient)| coefficient.is_positive()).count() == 1
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &Rational, other: &Self) -> Self {
        if factor.is_zero() {
            return self.clone();
        }
        let (mut left, mut right) = (self.terms(), other.terms());
        let mut sum = Vec::with_capacity(left.len() + right.len());
        loop {
            match (left, right) {
                ([(x, a), more @ ..], [(y, b), rest @ ..]) if *x == *y => {
                    let coefficient = a + &(factor * b);
                    if !coefficient.is_zero() {
                        sum.push((*x, coefficient));
                    }
                    (left, right) = (more, rest);
                }
                ([(x, a), more @ ..], _) if right.is_empty() || *x < right[0].0 => {
                    sum.push((*x, a.clone()));
                    left = more;
                }
                (_, [(y, b), rest @ ..]) => {
                    sum.push((*y, factor * b));
                    right = rest;
                }
                _ => return Self(sum),
            }
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&Rational::MINUS_ONE, other)
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::ZERO.plus(factor, self)
    }

    pub fn add(&mut self, other: &Self) {
        *self = self.plus(&Rational::ONE, other);
    }

    pub fn add_term(&mut self, unknown: Unknown, coefficient: Rational) {
        match self.terms() {
            _ if coefficient.is_zero() => {}
            [.., (last, _)] if *last >= unknown => self.add(&Self(vec![(unknown, coefficient)])),
            _ => self.0.push((unknown, coefficient)),
        }
    }

    /// The smaller coefficient of each unknown, for expressions that are never negative.
    pub fn common_part(&self, other: &Self) -> Self {
        let shared = |(unknown, own): &(Unknown, Rational)| {
            Some((*unknown, own.min(other.coefficient(*unknown)?).clone()))
        };
        Self(self.0.iter().filter_map(shared).collect())
    }

    /// Replaces unknown `i` by `values[i]` for the first few, and shifts the later ones so that
    /// they start at `first`, which must exceed every unknown in `values`.
    pub fn instantiate(&self, values: &[Self], first: Unknown) -> Self {
        let (mut result, mut rest) = (Self::ZERO, self.terms());
        while let [(unknown, coefficient), more @ ..] = rest {
            if *unknown >= values.len() {
                result.0.push((*unknown - values.len() + first, coefficient.clone()));
            } else if !values[*unknown].is_zero() {
                result = result.plus(coefficient, &values[*unknown]);
            }
            rest = more;
        }
        result
    }

    /// `new` must keep the order of unknowns.
    pub fn renumber(&mut self, new: &[Unknown]) {
        for term in &mut self.0 {
            term.0 = new[term.0];
        }
    }

    /// Whether `self >= 0` implies `other >= 0`, because `other` is a multiple of `self` plus
    /// something that is never negative.
    pub fn implies(&self, other: &Self) -> bool {
        // The largest multiple that the positive terms allow is the best for the negative ones.
        let (mut multiple, mut rest): (Option<Rational>, _) = (None, self.terms());
        while let [(unknown, own), more @ ..] = rest {
            if own.is_positive() {
                let Some(theirs) = other.coefficient(*unknown) else { return false };
                let ratio = theirs / own;
                if !matches!(&multiple, Some(least) if *least <= ratio) {
                    multiple = Some(ratio);
                }
            }
            rest = more;
        }
        let Some(multiple) = multiple.filter(Rational::is_positive) else { return false };
        let mut rest = other.terms();
        while let [(unknown, theirs), more @ ..] = rest {
            if theirs.is_negative()
                && !matches!(self.coefficient(*unknown), Some(own) if &multiple * own <= *theirs)
            {
                return false;
            }
            rest = more;
        }
        true
    }

    pub fn evaluate(&self, values: &[Rational]) -> Rational {
        self.0.iter().fold(Rational::ZERO, |sum, (unknown, coefficient)| {
            &sum + &(coefficient * &values[*unknown])
        })
    }
}
