//! Multivariate resource annotations, in the paper's notation.

use crate::analysis::potential::{Choice, Pick, ResourcePolynomial, Selection};
use crate::base::Rational;
use crate::base::graph::Components;
use crate::ir::{DataId, Shape, TypeId, Types};
use std::fmt;
use std::sync::Arc;

/// Coefficients for the base polynomials of a function's parameters, or of its result.
///
/// An index is written as in the paper: `*` is the constant, `[*, *]` is `C(n, 2)` on a list, and
/// `([*], *)` is the length of a pair's first part. Several parameters are written like a tuple.
/// Constructors go by name: `[Some *]`, `[Node, Node]`; a type's name stands for any of its own.
#[derive(Clone)]
pub struct Annotation {
    pub(super) space: Arc<Space>,
    pub(super) components: Vec<TypeId>,
    pub(super) polynomial: ResourcePolynomial,
}

impl Annotation {
    pub(super) fn new(
        space: Arc<Space>,
        components: Vec<TypeId>,
        polynomial: ResourcePolynomial,
    ) -> Self {
        Self { space, components, polynomial }
    }

    /// The indices whose coefficient is not zero, with their coefficients.
    pub fn terms(&self) -> Vec<(String, Rational)> {
        let space = &self.space;
        let spell = |factors: &[(usize, Selection)]| match self.components[..] {
            [_, _, ..] if !factors.is_empty() => space.parts(self.components.len(), factors),
            _ => factors.first().map_or("*".to_owned(), |(_, selection)| space.spell(selection)),
        };
        self.polynomial
            .terms
            .iter()
            .map(|(factors, coefficient)| (spell(factors), coefficient.clone()))
            .collect()
    }

    /// The coefficient of one index. Spaces in `index` do not matter.
    pub fn coefficient(&self, index: &str) -> Rational {
        self.terms()
            .into_iter()
            .find(|(own, _)| same_index(own, index))
            .map(|(_, coefficient)| coefficient)
            .unwrap_or_default()
    }

    /// Whether the potential depends on the size of the parameter at `position`.
    pub fn has_potential_on(&self, position: usize) -> bool {
        let space = &self.space;
        let mut factors = self.polynomial.terms.iter().flat_map(|(factors, _)| factors);
        factors.any(|(own, selection)| *own == position && space.degree(selection) > 0)
    }

    /// The paper's `uniform(d, n)`: no index exceeds `degree`, and each that reaches it has
    /// coefficient `n`. Of indices that differ only in testing a tag, the one that tests none counts.
    pub fn is_uniform(&self, degree: usize, n: &Rational) -> bool {
        self.is_uniform_outside(degree, n, &[])
    }

    /// The paper's `uniform(d, n, V)`: uniform in each parameter whose position is not in `exempt`,
    /// with no index of that degree on such a parameter multiplied by another's.
    pub fn is_uniform_outside(&self, degree: usize, n: &Rational, exempt: &[usize]) -> bool {
        let (space, terms) = (&self.space, &self.polynomial.terms);
        let coefficient = |position, selection: Selection| {
            let factors: Vec<_> =
                (!selection.0.is_empty()).then_some((position, selection)).into_iter().collect();
            terms
                .iter()
                .find(|(own, _)| *own == factors)
                .map(|(_, coefficient)| coefficient.clone())
                .unwrap_or_default()
        };
        (0..self.components.len()).filter(|position| !exempt.contains(position)).all(|position| {
            let stays_low = terms.iter().all(|(factors, _)| {
                let own = factors
                    .iter()
                    .find(|(own, _)| *own == position)
                    .map_or(0, |(_, selection)| space.degree(selection));
                own < degree || own == degree && factors.iter().all(|(own, _)| *own == position)
            });
            stays_low
                && space
                    .all(self.components[position], degree, false)
                    .is_some_and(|all| all.into_iter().all(|top| coefficient(position, top) == *n))
        })
    }
}

pub(super) fn same_index(a: &str, b: &str) -> bool {
    a.replace(' ', "") == b.replace(' ', "")
}

/// `{[*]: 1, [*, *]: 2}`.
impl fmt::Display for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<String> = self
            .terms()
            .iter()
            .map(|(index, coefficient)| format!("{index}: {coefficient}"))
            .collect();
        write!(f, "{{{}}}", terms.join(", "))
    }
}

impl fmt::Debug for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The indices of a program's types.
pub(super) struct Space {
    types: Types,
    groups: Components,
}

/// More indices than this are not listed.
const MOST_INDICES: usize = 20_000;

impl Space {
    pub fn new(types: &Types) -> Arc<Self> {
        Arc::new(Self { types: types.clone(), groups: types.recursion() })
    }

    pub fn degree(&self, selection: &Selection) -> usize {
        let of_pick = |pick: &Pick| {
            pick.payload.iter().map(|(_, inner)| self.degree(inner)).sum::<usize>()
                + usize::from(self.groups.is_cyclic(pick.ty.at()))
        };
        selection.0.iter().map(of_pick).sum()
    }

    pub fn spell(&self, selection: &Selection) -> String {
        let picks =
            || selection.0.iter().map(|pick| self.pick(pick)).collect::<Vec<_>>().join(", ");
        match selection.0.first() {
            None => "*".to_owned(),
            Some(first) if self.groups.is_cyclic(first.ty.at()) => format!("[{}]", picks()),
            Some(_) => picks(),
        }
    }

    fn pick(&self, pick: &Pick) -> String {
        let info = &self.types[pick.ty];
        let Choice::Only(constructor) = pick.choice else { return info.name.clone() };
        let constructor = &info.constructors[constructor];
        let only = || pick.payload.first().map_or("*".to_owned(), |(_, inner)| self.spell(inner));
        let is_alone = self.groups.members[self.groups.of[pick.ty.at()]].len() == 1;
        match (&info.shape, constructor.fields.len()) {
            (Shape::Data(DataId::LIST | DataId::NAT, _), _) if is_alone => only(),
            (Shape::Tuple(_), count) => self.parts(count, &pick.payload),
            (_, count)
                if count == 0 || pick.payload.is_empty() && self.groups.is_cyclic(pick.ty.at()) =>
            {
                constructor.name.clone()
            }
            (_, 1) => format!("{} {}", constructor.name, only()),
            (_, count) => format!("{} {}", constructor.name, self.parts(count, &pick.payload)),
        }
    }

    fn parts(&self, count: usize, factors: &[(usize, Selection)]) -> String {
        let part = |position| {
            factors
                .iter()
                .find(|(own, _)| *own == position)
                .map_or("*".to_owned(), |(_, inner)| self.spell(inner))
        };
        format!("({})", (0..count).map(part).collect::<Vec<_>>().join(", "))
    }

    /// The indices of `ty` of exactly this degree, with or without those that only test a tag.
    pub fn all(&self, ty: TypeId, degree: usize, tags: bool) -> Option<Vec<Selection>> {
        let mut found: Vec<Selection> =
            (degree == 0).then(Selection::default).into_iter().collect();
        if !self.groups.is_cyclic(ty.at()) {
            let has_tags =
                tags && self.types[ty].constructors.len() > 1 && !self.types[ty].is(DataId::BOOL);
            let picks = self
                .picks(ty, degree, tags)?
                .into_iter()
                .filter(|pick| has_tags || !pick.payload.is_empty());
            found.extend(picks.map(|pick| Selection(vec![pick])));
            return Some(found);
        }
        for first in 1..=degree {
            let rests = self.all(ty, degree - first, tags)?;
            for &member in &self.groups.members[self.groups.of[ty.at()]] {
                for pick in self.picks(TypeId::new(member), first - 1, tags)? {
                    if !pick.payload.is_empty()
                        || matches!(pick.choice, Choice::Only(c) if self.types.is_worth_counting(pick.ty, c, &self.groups))
                    {
                        found.extend(rests.iter().map(|rest| {
                            Selection([std::slice::from_ref(&pick), &rest.0].concat())
                        }));
                    }
                    (found.len() <= MOST_INDICES).then_some(())?;
                }
            }
        }
        Some(found)
    }

    /// The atoms of `ty` whose payload has exactly this degree.
    fn picks(&self, ty: TypeId, degree: usize, tags: bool) -> Option<Vec<Pick>> {
        let mut found = Vec::new();
        for (constructor, declared) in self.types[ty].constructors.iter().enumerate() {
            let mut partial =
                vec![(Pick { ty, choice: Choice::Only(constructor), payload: Vec::new() }, degree)];
            let payload = declared
                .fields
                .iter()
                .enumerate()
                .filter(|(_, field)| self.groups.of[field.at()] != self.groups.of[ty.at()]);
            for (position, &field) in payload {
                let options: Vec<Vec<Selection>> =
                    (0..=degree).map(|own| self.all(field, own, tags)).collect::<Option<_>>()?;
                for (pick, left) in std::mem::take(&mut partial) {
                    for (own, option) in (0..=left)
                        .flat_map(|own| options[own].iter().map(move |option| (own, option)))
                    {
                        let mut pick = pick.clone();
                        pick.payload
                            .extend((!option.0.is_empty()).then(|| (position, option.clone())));
                        partial.push((pick, left - own));
                    }
                    (partial.len() <= MOST_INDICES).then_some(())?;
                }
            }
            found.extend(partial.into_iter().filter(|(_, left)| *left == 0).map(|(pick, _)| pick));
        }
        Some(found)
    }
}
