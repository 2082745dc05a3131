//! A scanner looks at a character, and then starts a loop that looks at it again:
//! `if is_digit(b[i]) { while is_digit(b[i]) { i += 1 } }`. It makes progress only because the first
//! round of that loop is sure to pass its test. Such tests are decided here, by trying each character.

use super::earlier::Earlier;
use super::outline::{Outline, Path};
use super::routine::holds;
use crate::front::rust::tree::{ExprId, ExprKind, Literal, PatternId, PatternKind};
use crate::front::rust::types::{Head, Int};
use std::collections::{BTreeMap, BTreeSet};

/// One character for each way in which the tests that are understood can tell those beyond ASCII apart.
const BEYOND_ASCII: [char; 5] = ['é', '²', 'Ⅷ', '\u{a0}', '€'];

/// Where a character is read, and the paths that must not change for it to be read again.
struct Reading {
    at: ExprId,
    from: Vec<Path>,
}

/// One value of the character, which these expressions all have.
struct Trial<'t> {
    outline: &'t Outline<'t>,
    same: &'t BTreeSet<ExprId>,
    value: char,
    is_byte: bool,
}

impl Outline<'_> {
    /// The conditions in a loop that have a certain outcome in its first round.
    pub fn first_round(&self, repeat: ExprId) -> BTreeMap<ExprId, bool> {
        let is_direct = |&expr: &ExprId| {
            self.around(expr)
                .take_while(|&(outer, _)| outer != repeat)
                .all(|(outer, inner)| !self.repeats(outer, inner))
        };
        let inside: Vec<ExprId> = self
            .within(repeat)
            .iter()
            .copied()
            .filter(|&own| own != repeat)
            .filter(is_direct)
            .collect();
        let known: Vec<Earlier> =
            self.earlier(repeat).into_iter().filter(|own| !own.1).map(|own| own.0).collect();
        let tested = known.iter().flat_map(|earlier| match *earlier {
            Earlier::Test(expr, _) | Earlier::Matched(expr, _) => self.within(expr),
            Earlier::Statement(_) => &[],
        });
        let looks: Vec<(ExprId, Reading)> =
            tested.filter_map(|&expr| Some((expr, self.reading(expr)?))).collect();
        let Some((look, first)) = looks.first() else { return BTreeMap::new() };
        let again = looks.iter().map(|own| own.0).chain(inside.iter().copied());
        let same: BTreeSet<ExprId> = again
            .filter(|&expr| {
                self.reading(expr).is_some_and(|own| self.is_same_reading(first, &own, repeat))
            })
            .collect();
        let is_byte = self.body[*look].ty.peeled().int().is_some();
        let others: Vec<char> =
            if is_byte { ('\u{80}'..='\u{ff}').collect() } else { BEYOND_ASCII.to_vec() };
        let trials = ('\0'..='\u{7f}').chain(others).map(|value| Trial {
            outline: self,
            same: &same,
            value,
            is_byte,
        });
        let possible: Vec<Trial<'_>> =
            trials.filter(|trial| known.iter().all(|&earlier| trial.allows(earlier))).collect();
        let decided = |&expr: &ExprId| {
            let looks = self.within(expr).iter().any(|part| same.contains(part));
            let outcome = possible.first().filter(|_| looks)?.truth(expr)?;
            possible
                .iter()
                .all(|trial| trial.truth(expr) == Some(outcome))
                .then_some((expr, outcome))
        };
        inside
            .iter()
            .filter(|&&expr| *self.body[expr].ty.head() == Head::Bool)
            .filter_map(decided)
            .collect()
    }

    /// `text[i]`, or a variable that is bound to that or to what `peek` has shown.
    fn reading(&self, expr: ExprId) -> Option<Reading> {
        let ty = self.body[expr].ty.peeled();
        if *ty.head() != Head::Char && ty.int() != Some(Int::U8) {
            return None;
        }
        match self.body[expr].kind {
            ExprKind::Element(text, index) => {
                Some(Reading { at: expr, from: vec![self.path(text)?, self.path(index)?] })
            }
            ExprKind::Local(local) if self.variable(expr).is_some() => {
                if let Some(value) = self.first_value(local) {
                    return self.reading(self.bare(value));
                }
                let (_, at) = self.binding(local).filter(|(part, _)| *part == [0])?;
                let (name, &[items]) = self.operation(at)? else { return None };
                (name == "peek").then_some(Reading { at, from: vec![self.path(items)?] })
            }
            _ => None,
        }
    }

    fn is_same_reading(&self, a: &Reading, b: &Reading, repeat: ExprId) -> bool {
        let (a, b) = if self.precedes(b.at, a.at) { (b, a) } else { (a, b) };
        let is_repeated = |(outer, inner): (ExprId, ExprId)| {
            outer != repeat && self.repeats(outer, inner) && !self.holds(outer, a.at)
        };
        let is_peek = |change| {
            self.parent(change)
                .and_then(|call| self.operation(call))
                .is_some_and(|own| own.0 == "peek")
        };
        let on_the_way: Vec<ExprId> = self
            .between(a.at, b.at)
            .iter()
            .copied()
            .filter(|&expr| self.may_lead(expr, a.at, b.at))
            .collect();
        a.at == b.at
            || a.from == b.from
                && !self.around(b.at).any(is_repeated)
                && a.from.iter().all(|path| {
                    self.changes(&on_the_way, path).iter().all(|&(change, _)| is_peek(change))
                })
    }

    /// Whether `expr` may run after `first`, and `last` then run without `first` again.
    fn may_lead(&self, expr: ExprId, first: ExprId, last: ExprId) -> bool {
        let mut has_left = false;
        for (outer, inner) in self.around(expr).take_while(|&(_, inner)| !self.holds(inner, last)) {
            let is_branch = match &self.body[outer].kind {
                &ExprKind::If(test, ..) => inner != test,
                ExprKind::Match(_, arms) => arms.iter().any(|arm| arm.body == inner),
                _ => false,
            };
            let is_target = matches!(
                self.body[outer].kind,
                ExprKind::Loop(..)
                    | ExprKind::For(..)
                    | ExprKind::Block(Some(_), ..)
                    | ExprKind::Closure(_)
            );
            has_left |= is_branch
                && !self.holds(inner, first)
                && (self.holds(outer, last) || self.leaves(inner));
            has_left &= !is_target || self.holds(outer, last);
        }
        !has_left
    }
}

impl Trial<'_> {
    fn allows(&self, earlier: Earlier) -> bool {
        match earlier {
            Earlier::Test(test, holds) => self.truth(test) != Some(!holds),
            Earlier::Matched(value, pattern) => {
                !self.is_it(value) || self.matches(pattern) != Some(false)
            }
            Earlier::Statement(_) => true,
        }
    }

    fn is_it(&self, expr: ExprId) -> bool {
        self.same.contains(&self.outline.bare(expr))
    }

    /// A number that the value can be compared with.
    fn comparable(&self, number: i128) -> Option<i128> {
        (self.is_byte || number < 0x80).then_some(number)
    }

    fn truth(&self, test: ExprId) -> Option<bool> {
        let (own, body) = (self.outline, &self.outline.body);
        let literal = |expr: ExprId| match body[own.bare(expr)].kind {
            ExprKind::Literal(Literal::Int(number)) => Some(number),
            ExprKind::Literal(Literal::Char(letter)) => self.comparable(u32::from(letter).into()),
            _ => None,
        };
        match &body[test].kind {
            &ExprKind::Literal(Literal::Bool(truth)) => Some(truth),
            &ExprKind::Not(inner) => Some(!self.truth(inner)?),
            &ExprKind::And(a, b) => {
                any([a, b].map(|part| Some(!self.truth(part)?))).map(|fails| !fails)
            }
            &ExprKind::Or(a, b) => any([a, b].map(|part| self.truth(part))),
            &ExprKind::Compare(comparison, a, b) if self.is_it(a) => {
                Some(holds(comparison, u32::from(self.value).into(), literal(b)?))
            }
            &ExprKind::Let(pattern, value) if self.is_it(value) => self.matches(pattern),
            ExprKind::Match(value, arms)
                if self.is_it(*value) && arms.iter().all(|arm| arm.guard.is_none()) =>
            {
                let arm = arms.iter().find(|arm| self.matches(arm.pattern) != Some(false))?;
                let ExprKind::Literal(Literal::Bool(truth)) = body[arm.body].kind else {
                    return None;
                };
                self.matches(arm.pattern).map(|_| truth)
            }
            _ => match own.operation(test)? {
                (name, &[value]) if self.is_it(value) => class(&name).map(|has| has(self.value)),
                (name, &[value, radix]) if self.is_it(value) && name == "is_digit" => Some(
                    self.value.is_digit(
                        u32::try_from(literal(radix)?)
                            .ok()
                            .filter(|radix| (2..=36).contains(radix))?,
                    ),
                ),
                _ => None,
            },
        }
    }

    fn matches(&self, pattern: PatternId) -> Option<bool> {
        let value = i128::from(u32::from(self.value));
        match &self.outline.body[pattern].kind {
            PatternKind::Any | PatternKind::Bind(_, _, None) => Some(true),
            &PatternKind::Deref(inner) | &PatternKind::Bind(_, _, Some(inner)) => {
                self.matches(inner)
            }
            &PatternKind::Range(low, high) => {
                Some((self.comparable(low?)?..=self.comparable(high?)?).contains(&value))
            }
            PatternKind::Or(cases) => any(cases.iter().map(|&case| self.matches(case))),
            _ => None,
        }
    }
}

/// Whether one of some outcomes is true, if those that are known tell.
fn any(outcomes: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut is_known = true;
    let is_true = outcomes.into_iter().any(|outcome| {
        is_known &= outcome.is_some();
        outcome == Some(true)
    });
    (is_true || is_known).then_some(is_true)
}

fn class(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "is_alphabetic" => char::is_alphabetic,
        "is_alphanumeric" => char::is_alphanumeric,
        "is_numeric" => char::is_numeric,
        "is_whitespace" => char::is_whitespace,
        "is_ascii_alphabetic" => |own| own.is_ascii_alphabetic(),
        "is_ascii_alphanumeric" => |own| own.is_ascii_alphanumeric(),
        "is_ascii_digit" => |own| own.is_ascii_digit(),
        "is_ascii_hexdigit" => |own| own.is_ascii_hexdigit(),
        "is_ascii_lowercase" => |own| own.is_ascii_lowercase(),
        "is_ascii_uppercase" => |own| own.is_ascii_uppercase(),
        "is_ascii_whitespace" => |own| own.is_ascii_whitespace(),
        _ => return None,
    })
}
