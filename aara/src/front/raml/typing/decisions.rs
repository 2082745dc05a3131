//! Nested patterns to decision trees. A leaf without an arm is a missing case, and an arm without
//! a leaf is never taken.

use super::store::{Head, Type};
use super::tree::{Case, DataKind, Decision, LocalId, MatchId, Pattern, PatternKind, Slot, Typed};
use super::{Checked, Checker};
use crate::base::limits::{Limit, MATCH_SIZE, NESTING};
use crate::base::wording::shortened;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{Coverage, Literal};
use crate::ir::{Comparison, DataId};

pub(super) struct Pending {
    pub id: MatchId,
    pub span: Span,
    /// Each arm's pattern, and whether it has a guard.
    pub patterns: Vec<(Pattern, bool)>,
    pub coverage: Coverage,
}

impl Checker {
    pub(super) fn decide_matches(&mut self) -> Checked<()> {
        for Pending { id, span, patterns, coverage } in std::mem::take(&mut self.item.matches) {
            let rows = patterns.iter().enumerate().map(|(arm, (pattern, guarded))| Row {
                tests: vec![Test { slot: 0, pattern, peeled: 0 }],
                bindings: Vec::new(),
                arm,
                guarded: *guarded,
            });
            let mut builder = Builder {
                typed: &self.typed,
                slots: 1,
                size: 0,
                path: Vec::new(),
                intervals: Vec::new(),
                missing: None,
                is_taken: vec![false; patterns.len()],
            };
            let decision =
                builder.decide(rows.collect(), 0).map_err(|limit| limit.exceeded(span))?;
            if let Some(arm) = builder.is_taken.iter().position(|is_taken| !is_taken) {
                self.diagnostics.push(never_taken(&patterns[arm].0, &patterns[..arm], &self.typed));
            }
            if let Some(example) = builder.missing {
                let guarded = patterns.iter().any(|(_, guarded)| *guarded);
                let example = shortened(&example, 200);
                let error = Diagnostic::error(span, format!("the case `{example}` is not covered"));
                let error =
                    if guarded { error.note("an arm with `when` may not be taken") } else { error };
                let error = error.help(format!("add an arm, such as `| {example} => error`"));
                match coverage {
                    Coverage::Required => return Err(error.into()),
                    Coverage::Advised => self.diagnostics.push(error.into_warning()),
                }
            }
            self.typed.decisions[id.at()] = decision;
            self.typed.patterns[id.at()] =
                patterns.into_iter().map(|(pattern, _)| pattern).collect();
        }
        Ok(())
    }
}

fn never_taken(pattern: &Pattern, earlier: &[(Pattern, bool)], typed: &Typed) -> Diagnostic {
    let warning = Diagnostic::error(pattern.span, "this arm is never taken").into_warning();
    let mut unguarded = earlier.iter().filter(|(_, guarded)| !guarded);
    match unguarded.find_map(|(pattern, _)| pattern.as_variable()?) {
        Some(local) => {
            let name = &typed.locals[local.at()].name;
            warning
                .related(name.span, format!("`{}` is a new variable, which matches anything", name.text))
                .help("start a constructor with a capital letter, or compare with a value in a `when` guard")
        }
        None => warning.help("the arms before it match all that it does: move it up, or remove it"),
    }
}

#[derive(Clone, Copy)]
struct Test<'a> {
    slot: Slot,
    pattern: &'a Pattern,
    /// How many successors of a `nat` pattern have been matched already.
    peeled: i128,
}

/// An arm that can still be taken, if all its tests pass.
#[derive(Clone)]
struct Row<'a> {
    tests: Vec<Test<'a>>,
    bindings: Vec<(LocalId, Slot)>,
    arm: usize,
    guarded: bool,
}

/// What is known about a slot on the way to a leaf.
struct Fact {
    slot: Slot,
    ty: Type,
    constructor: usize,
    fields: Slot,
}

struct Builder<'a> {
    typed: &'a Typed,
    slots: usize,
    size: usize,
    path: Vec<Fact>,
    /// The least and the greatest character that a slot can be, as learnt on the way.
    intervals: Vec<(Slot, (char, char))>,
    missing: Option<String>,
    /// For each arm.
    is_taken: Vec<bool>,
}

impl<'a> Builder<'a> {
    fn decide(&mut self, pending: Vec<Row<'a>>, depth: usize) -> Result<Decision, Limit> {
        if depth > NESTING.most {
            return Err(NESTING);
        }
        let mut rows = Vec::new();
        for row in pending {
            self.simplify(row, 0, &mut rows)?;
        }
        self.grow()?;
        let Some(first) = rows.first() else {
            if self.missing.is_none() {
                self.missing = Some(self.example(0, false));
            }
            return Ok(Decision::Missing);
        };
        let Some(&test) = first.tests.first() else {
            let Row { arm, bindings, guarded, .. } = rows.remove(0);
            self.is_taken[arm] = true;
            // A false guard rules out its whole arm, other alternatives included.
            rows.retain(|row| row.arm != arm);
            let otherwise =
                if guarded { Some(Box::new(self.decide(rows, depth + 1)?)) } else { None };
            return Ok(Decision::Take { arm, bindings, otherwise });
        };
        match &test.pattern.kind {
            PatternKind::Literal(literal) if self.constructor(test).is_none() => {
                self.test(&rows, test.slot, literal, depth)
            }
            &PatternKind::Range(first, last) => {
                // Some of the range is still open, or the test would have been dropped.
                let (least, _) = self.interval(test.slot);
                let below = (least..first).next_back();
                self.split(&rows, test.slot, below.unwrap_or(last), depth)
            }
            _ => self.switch(&rows, test, depth),
        }
    }

    fn grow(&mut self) -> Result<(), Limit> {
        self.size += 1;
        if self.size > MATCH_SIZE.most { Err(MATCH_SIZE) } else { Ok(()) }
    }

    /// Leaves in `row` only tests that can fail. An or-pattern makes two rows of it.
    fn simplify(
        &mut self,
        mut row: Row<'a>,
        mut at: usize,
        rows: &mut Vec<Row<'a>>,
    ) -> Result<(), Limit> {
        while let Some(&test) = row.tests.get(at) {
            let instead = |pattern| Test { pattern, peeled: 0, ..test };
            match &test.pattern.kind {
                PatternKind::Any => drop(row.tests.remove(at)),
                PatternKind::Bind(local, inner) => {
                    row.bindings.push((*local, test.slot));
                    row.tests[at] = instead(inner);
                }
                PatternKind::Plus(inner, offset) if *offset == test.peeled => {
                    row.tests[at] = instead(inner)
                }
                PatternKind::Or(sides) => {
                    self.grow()?;
                    row.tests[at] = instead(&sides[0]);
                    self.simplify(row.clone(), at, rows)?;
                    row.tests[at] = instead(&sides[1]);
                }
                &PatternKind::Range(first, last) => match self.interval(test.slot) {
                    (least, most) if first <= least && most <= last => drop(row.tests.remove(at)),
                    (least, most) if most < first || last < least => return Ok(()),
                    _ => at += 1,
                },
                PatternKind::Literal(Literal::Char(own)) => match self.interval(test.slot) {
                    (least, most) if !(least..=most).contains(own) => return Ok(()),
                    _ => at += 1,
                },
                _ => at += 1,
            }
        }
        rows.push(row);
        Ok(())
    }

    /// The constructor that a test asks for; none for a literal that is compared.
    fn constructor(&self, test: Test<'_>) -> Option<usize> {
        let is_nat = self.typed.store.head(test.pattern.ty) == Some(Head::Data(DataId::NAT));
        match test.pattern.kind {
            PatternKind::Constructor(position, _) => Some(position),
            PatternKind::Literal(Literal::Whole(value)) if is_nat => {
                Some(usize::from(value > test.peeled))
            }
            PatternKind::Plus(..) => Some(1),
            _ => None,
        }
    }

    /// The number of fields of each constructor of `ty`.
    fn arities(&self, ty: Type) -> Vec<usize> {
        match self.typed.store.head(ty) {
            Some(Head::Data(id)) => {
                self.typed.data(id).constructors.iter().map(|c| c.fields.len()).collect()
            }
            _ => vec![self.typed.store.arguments(ty).len()],
        }
    }

    fn test(
        &mut self,
        rows: &[Row<'a>],
        slot: Slot,
        literal: &Literal,
        depth: usize,
    ) -> Result<Decision, Limit> {
        let is_it = |test: Test<'_>| matches!(&test.pattern.kind, PatternKind::Literal(own) if same(own, literal));
        let passes = |test: Test<'_>| match (&test.pattern.kind, literal) {
            (&PatternKind::Range(first, last), Literal::Char(own)) => (first..=last).contains(own),
            _ => is_it(test),
        };
        let equal =
            self.decide(refine(rows, slot, |test| passes(test).then(Vec::new)), depth + 1)?;
        let other =
            self.decide(refine(rows, slot, |test| (!is_it(test)).then(|| vec![test])), depth + 1)?;
        let (literal, outcomes) = (literal.clone(), Box::new([equal, other]));
        Ok(Decision::Test { slot, comparison: Comparison::Equal, literal, outcomes })
    }

    fn interval(&self, slot: Slot) -> (char, char) {
        let known = self.intervals.iter().rfind(|(own, _)| *own == slot);
        known.map_or((char::MIN, char::MAX), |&(_, interval)| interval)
    }

    /// Asks whether a character is at most `middle`, which is below the greatest that it can be.
    fn split(
        &mut self,
        rows: &[Row<'a>],
        slot: Slot,
        middle: char,
        depth: usize,
    ) -> Result<Decision, Limit> {
        let (least, most) = self.interval(slot);
        let above = (middle..=most).nth(1).unwrap_or(most);
        let mut decide = |interval| {
            self.intervals.push((slot, interval));
            let decision = self.decide(rows.to_vec(), depth + 1);
            self.intervals.pop();
            decision
        };
        let outcomes = Box::new([decide((least, middle))?, decide((above, most))?]);
        let literal = Literal::Char(middle);
        Ok(Decision::Test { slot, comparison: Comparison::LessOrEqual, literal, outcomes })
    }

    fn switch(
        &mut self,
        rows: &[Row<'a>],
        first: Test<'a>,
        depth: usize,
    ) -> Result<Decision, Limit> {
        let (slot, ty) = (first.slot, first.pattern.ty);
        let arities = self.arities(ty);
        let mut is_named = vec![false; arities.len()];
        for &test in rows.iter().flat_map(|row| &row.tests).filter(|test| test.slot == slot) {
            is_named[self.constructor(test).unwrap_or_default()] = true;
        }
        let unnamed = is_named.iter().filter(|named| !**named).count();
        let (mut cases, mut default) = (Vec::new(), None);
        for (constructor, &arity) in arities.iter().enumerate() {
            let by_default = unnamed > 1 && !is_named[constructor];
            if by_default && default.is_some() {
                continue;
            }
            let fields = self.slots;
            self.slots += arity;
            let remaining = refine(rows, slot, |test| {
                (self.constructor(test) == Some(constructor))
                    .then(|| field_tests(test, fields, arity))
            });
            self.path.push(Fact { slot, ty, constructor, fields });
            let next = self.decide(remaining, depth + 1)?;
            self.path.pop();
            if by_default {
                default = Some(Box::new(next));
            } else {
                cases.push(Case { constructor, fields, next });
            }
        }
        Ok(Decision::Switch { slot, cases, default })
    }

    /// A pattern for the values that reach the current leaf.
    fn example(&self, slot: Slot, enclosed: bool) -> String {
        let Some(fact) = self.path.iter().find(|fact| fact.slot == slot) else {
            return "_".to_owned();
        };
        let arity = self.arities(fact.ty)[fact.constructor];
        let part = |field: usize, enclosed| self.example(fact.fields + field, enclosed);
        let tuple =
            || format!("({})", (0..arity).map(|i| part(i, false)).collect::<Vec<_>>().join(", "));
        let Some(Head::Data(id)) = self.typed.store.head(fact.ty) else { return tuple() };
        let data = self.typed.data(id);
        let constructor = &data.constructors[fact.constructor];
        let text = match (id, arity) {
            (_, 0) => return constructor.name.clone(),
            _ if matches!(data.kind, DataKind::Record) => {
                let field =
                    |i: usize| format!("{} = {}", constructor.fields[i].name, part(i, false));
                return format!("{{ {} }}", (0..arity).map(field).collect::<Vec<_>>().join("; "));
            }
            (DataId::LIST, _) => format!("{} :: {}", part(0, true), part(1, false)),
            (DataId::NAT, _) => {
                let smaller = part(0, false);
                let (base, offset) = smaller.split_once(" + ").unwrap_or((&smaller, "0"));
                match base.parse::<usize>() {
                    Ok(number) => return (number + 1).to_string(),
                    Err(_) => format!("_ + {}", offset.parse().unwrap_or(0) + 1),
                }
            }
            (_, 1) => format!("{} {}", constructor.name, part(0, true)),
            _ => format!("{} {}", constructor.name, tuple()),
        };
        if enclosed { format!("({text})") } else { text }
    }
}

/// The rows that survive an outcome. `outcome` says what a test on `slot` turns into, if it holds.
fn refine<'a>(
    rows: &[Row<'a>],
    slot: Slot,
    outcome: impl Fn(Test<'a>) -> Option<Vec<Test<'a>>>,
) -> Vec<Row<'a>> {
    let refined = rows.iter().filter_map(|row| {
        let Some(at) = row.tests.iter().position(|test| test.slot == slot) else {
            return Some(row.clone());
        };
        let instead = outcome(row.tests[at])?;
        let mut row = row.clone();
        row.tests.splice(at..=at, instead);
        Some(row)
    });
    refined.collect()
}

fn field_tests(test: Test<'_>, fields: Slot, arity: usize) -> Vec<Test<'_>> {
    match &test.pattern.kind {
        PatternKind::Constructor(_, parts) => parts
            .iter()
            .zip(fields..)
            .map(|(pattern, slot)| Test { slot, pattern, peeled: 0 })
            .collect(),
        _ => vec![Test { slot: fields, peeled: test.peeled + 1, ..test }; arity],
    }
}

fn same(a: &Literal, b: &Literal) -> bool {
    match (a, b) {
        (Literal::Decimal(a), Literal::Decimal(b)) => a.parse::<f64>() == b.parse::<f64>(),
        _ => a == b,
    }
}
