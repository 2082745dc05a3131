//! How one function's bounds compare. A report has only their text, so sizes are known by name.

use super::report::Entry;
use crate::analysis::bound::{ClosedForm, Kind, Order, Quantity, is_at_most};
use crate::front::raml::syntax::formula::{Form, Formula, Operand};
use crate::front::raml::syntax::parse_formula;
use std::cmp::Ordering;

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    LostBound,
    GrowsFaster,
    /// Of the same order, and not shown to be at most what it was.
    Higher,
    /// Its metric has changed, or its formula cannot be read.
    Incomparable,
    GainedBound,
    GrowsSlower,
    Lower,
    New,
    Removed,
    Same,
}

impl Change {
    pub fn is_grave(self) -> bool {
        self <= Self::GrowsFaster
    }

    pub fn is_worse(self) -> bool {
        self <= Self::Incomparable
    }
}

pub fn compare(old: &Entry, new: &Entry) -> Change {
    match (old.bound(), new.bound()) {
        (None, None) => Change::Same,
        (Some(_), None) => Change::LostBound,
        (None, Some(_)) => Change::GainedBound,
        _ if old.metric != new.metric => Change::Incomparable,
        _ if old.bounds == new.bounds => Change::Same,
        _ => by_formulas(old, new).unwrap_or(match new.degree.cmp(&old.degree) {
            Ordering::Greater => Change::GrowsFaster,
            Ordering::Less => Change::GrowsSlower,
            Ordering::Equal => Change::Incomparable,
        }),
    }
}

fn by_formulas(old: &Entry, new: &Entry) -> Option<Change> {
    let parsed = |entry: &Entry| {
        entry.bounds.iter().map(|text| parse_formula(text)).collect::<Option<Vec<_>>>()
    };
    let (old, new) = (parsed(old)?, parsed(new)?);
    let rough = Sides::new(&old, &new, measured_value)?;
    let slowest = |all: &[ClosedForm]| all.iter().map(ClosedForm::growth).min();
    let is_within = |order: &ClosedForm| rough.new.iter().any(|own| Order::of(order).covers(own));
    match slowest(&rough.new).cmp(&slowest(&rough.old)) {
        Ordering::Greater => return Some(Change::GrowsFaster),
        Ordering::Less => return Some(Change::GrowsSlower),
        Ordering::Equal if rough.share_sizes && !rough.old.iter().any(is_within) => {
            return Some(Change::GrowsFaster);
        }
        Ordering::Equal => {}
    }
    let Sides { old, new, .. } = Sides::new(&old, &new, |name| name)?;
    let is_under =
        |low: &[ClosedForm], high: &ClosedForm| low.iter().any(|own| is_at_most(own, high));
    Some(if !old.iter().all(|high| is_under(&new, high)) {
        Change::Higher
    } else if is_under(&old, &new[0]) {
        Change::Same
    } else {
        Change::Lower
    })
}

/// The path of the value that a size measures: `e` for both `|e|` and `count(Add in e)`.
fn measured_value(name: &str) -> &str {
    let inner = match name.strip_prefix("count(") {
        Some(rest) => {
            rest.rsplit_once(" in ").or(rest.rsplit_once(")in ")).map_or(rest, |(_, path)| path)
        }
        None => name.strip_prefix("sum(").unwrap_or(name),
    };
    inner.strip_suffix(')').unwrap_or(inner).trim_matches('|')
}

/// The formulas of both reports, over the same quantities.
struct Sides {
    old: Vec<ClosedForm>,
    new: Vec<ClosedForm>,
    /// False if each has sizes of its own that cannot be matched.
    share_sizes: bool,
}

impl Sides {
    /// Sizes with the same `key` are one. If as many have gone as have come, they were renamed.
    fn new(old: &[Formula], new: &[Formula], key: fn(&str) -> &str) -> Option<Self> {
        let [before, after] = [old, new].map(|formulas| {
            let mut names = Names { key, all: Vec::new(), unsigned: Vec::new() };
            formulas.iter().for_each(|formula| names.collect(formula, false));
            names
        });
        let only_in = |own: &Names<'_>, other: &Names<'_>| -> Vec<String> {
            own.all
                .iter()
                .filter(|name| !other.all.contains(name))
                .map(|&name| name.to_owned())
                .collect()
        };
        let (gone, come) = (only_in(&before, &after), only_in(&after, &before));
        let is_renamed = gone.len() == come.len();
        let quantity = |operand: &Operand| {
            let own = key(&operand.text);
            let renamed = come.iter().position(|name| name == own).filter(|_| is_renamed);
            let name = renamed.map_or(own, |position| &gone[position]);
            let alias = gone.iter().position(|old| old == name).filter(|_| is_renamed);
            let is_unsigned = before.unsigned.contains(&name)
                || after.unsigned.contains(&alias.map_or(name, |position| &come[position]));
            let position = before.all.iter().chain(&after.all).take_while(|known| **known != name);
            let kind = if is_unsigned { Kind::Data } else { Kind::Integer };
            Ok(Quantity::opaque(position.count(), name.to_owned(), kind))
        };
        let resolved = |all: &[Formula]| {
            all.iter()
                .map(|formula| ClosedForm::resolve(formula, &quantity).ok())
                .collect::<Option<_>>()
        };
        let share_sizes = is_renamed || gone.is_empty() || come.is_empty();
        Some(Self { old: resolved(old)?, new: resolved(new)?, share_sizes })
    }
}

struct Names<'a> {
    key: fn(&str) -> &str,
    /// In the order in which they first appear.
    all: Vec<&'a str>,
    /// A bare name that is found only in distances may be that of a signed number.
    unsigned: Vec<&'a str>,
}

impl<'a> Names<'a> {
    fn collect(&mut self, formula: &'a Formula, in_distance: bool) {
        for Operand { text, form, .. } in &formula.variables {
            let name = (self.key)(text);
            match form {
                Form::Size => {
                    self.all.extend((!self.all.contains(&name)).then_some(name));
                    self.unsigned
                        .extend((!in_distance || text.contains(['|', '('])).then_some(name));
                }
                Form::Distance(inner) => self.collect(inner, true),
                Form::Log(inner) | Form::Order(inner) => self.collect(inner, false),
            }
        }
    }
}
