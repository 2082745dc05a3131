//! Searches that mark what they visit. While marks are never taken away, each key is claimed at most
//! once, so a claim may draw on a *reserve* that only the translation has:
//!
//! - The number of flags that are still unmarked, which each claim lowers.
//! - The rows of a table that no claimed key has looked up yet, as for a traversal. A key takes its
//!   row where it is claimed, or else where it leaves the worklist or the parameter that it is put
//!   into. Any other key that goes in there adds a copy of the table to the reserve.

mod changes;
mod claims;

mod keys;

use super::outline::{Nesting, Outline, Path};
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::tree::{Callee, ExprId, ExprKind, LocalId, PatternKind, Statement};
use crate::front::rust::types::{Head, Mutability, Ty};
use claims::{Claim, Entry, Marks, Tag};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What a function does to its reserves, which are known by their positions.
#[derive(Default)]
pub struct Plan {
    pub reserves: Vec<Reserve>,
    /// What happens just before each expression.
    pub events: BTreeMap<ExprId, Vec<(usize, Event)>>,
    /// The lookups that give the row which was drawn at this expression.
    pub lookups: BTreeMap<ExprId, (usize, ExprId)>,
    /// For a call, and one of the callee's reserves, the caller's that goes in for it.
    pub handovers: BTreeMap<(ExprId, usize), usize>,
}

pub struct Reserve {
    pub marks: Marks,
    /// `None` for the number of flags.
    pub table: Option<Path>,
    /// Whether it comes from the caller, after the arguments.
    pub is_parameter: bool,
    /// The positions of the parameters whose keys draw a row when the function starts.
    pub drawing: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Open,
    Draw,
    Replenish,
}

pub struct Planner<'a> {
    view: &'a Crate,
    nestings: RefCell<BTreeMap<FunctionId, Rc<Nesting>>>,
    /// A function's is empty while it is being made.
    plans: RefCell<BTreeMap<FunctionId, Rc<Plan>>>,
    depth: std::cell::Cell<usize>,
}

/// A run of statements during which a reserve lasts.
struct Region<'o> {
    first: ExprId,
    exprs: &'o [ExprId],
    block: ExprId,
    is_whole: bool,
}

impl<'a> Planner<'a> {
    pub fn new(view: &'a Crate) -> Self {
        Self { view, nestings: RefCell::default(), plans: RefCell::default(), depth: 0.into() }
    }

    pub fn outline(&self, function: FunctionId) -> Option<Outline<'a>> {
        let body = self.view.body(function)?;
        let mut nestings = self.nestings.borrow_mut();
        let nesting = nestings.entry(function).or_insert_with(|| Rc::new(Nesting::of(&body)));
        Some(Outline::new(self.view, body, nesting.clone()))
    }

    pub fn plan(&self, function: FunctionId) -> Rc<Plan> {
        const DEEPEST: usize = 50;
        if let Some(known) = self.plans.borrow().get(&function) {
            return known.clone();
        }
        self.plans.borrow_mut().insert(function, Rc::default());
        let depth = self.depth.replace(self.depth.get() + 1);
        let is_written = self.view.function(function).operation().is_none();
        let outline = (is_written && depth < DEEPEST).then(|| self.outline(function)).flatten();
        let plan = Rc::new(
            outline.map(|outline| Survey::new(self, function, &outline).plan()).unwrap_or_default(),
        );
        self.depth.set(depth);
        self.plans.borrow_mut().insert(function, plan.clone());
        plan
    }

    /// The types of the reserves that a function takes after its arguments.
    pub fn parameters(&self, function: FunctionId, generics: &[Ty]) -> Vec<Ty> {
        let (plan, signature) = (self.plan(function), self.view.signature(function));
        let ty = |reserve: &Reserve| {
            let table = reserve.table.as_ref().zip(self.outline(function)).map(|(table, own)| {
                table.ty(
                    self.view,
                    &own.body[table.root].ty.substitute(&signature.generics, generics),
                )
            });
            table.unwrap_or_else(Ty::usize).reference(Mutability::Mutable)
        };
        plan.reserves.iter().filter(|reserve| reserve.is_parameter).map(ty).collect()
    }

    /// The mark that a call sets before it changes anything else, in the caller's terms.
    fn first_mark(
        &self,
        callee: FunctionId,
        arguments: &[ExprId],
        caller: &Outline<'_>,
    ) -> Option<(Entry, Option<Tag>)> {
        let own = self
            .outline(callee)
            .filter(|_| !self.view.function(callee).is_in_trait_declaration())?;
        let block = |expr: ExprId| match &own.body[expr].kind {
            ExprKind::Block(None, statements, value) => Some((statements, *value)),
            _ => None,
        };
        let (statements, _) = block(block(own.body.value())?.1?)?;
        let mut simple = statements.iter().filter_map(Statement::value).take_while(|&statement| {
            let calls = |&part: &ExprId| {
                matches!(own.body[part].kind, ExprKind::Call(..) | ExprKind::Invoke(..))
                    && own.operation(part).is_none()
            };
            !own.may_jump(own.within(statement)) && !own.within(statement).iter().any(calls)
        });
        simple.find_map(|statement| {
            let (Entry { path, keys }, tag) = own.marking(statement, self)?;
            let given = |&key: &ExprId| arguments.get(own.position(own.variable(key)?)?).copied();
            let keys = keys.iter().map(given).collect::<Option<_>>()?;
            let is_first = own.changes(own.stretch(own.body.value(), statement), &path).len() == 1;
            Some((
                Entry { path: own.lent(&path, arguments, caller).filter(|_| is_first)?, keys },
                tag,
            ))
        })
    }
}

impl Outline<'_> {
    /// Which parameter a variable is.
    pub fn position(&self, local: LocalId) -> Option<usize> {
        let is_it = |kind: &PatternKind| matches!(*kind, PatternKind::Bind(own, None, None) if own == local);
        self.body.parameters.iter().position(|&parameter| is_it(&self.body[parameter].kind))
    }

    /// What `caller` calls a part of this function's arguments.
    fn given(&self, path: &Path, arguments: &[ExprId], caller: &Outline<'_>) -> Option<Path> {
        let mut outer = caller.path(*arguments.get(self.position(path.root)?)?)?;
        outer.fields.extend(&path.fields);
        Some(outer)
    }

    /// The same, if the caller sees what is done to it.
    fn lent(&self, path: &Path, arguments: &[ExprId], caller: &Outline<'_>) -> Option<Path> {
        let is_lent = *self.body[path.root].ty.head() == Head::Ref(Mutability::Mutable);
        self.given(path, arguments, caller).filter(|_| is_lent)
    }

    /// The function in view that `expr` calls, and its arguments.
    fn written_call(&self, expr: ExprId) -> Option<(FunctionId, &[ExprId])> {
        let ExprKind::Call(Callee::Function(callee, _), arguments) = &self.body[expr].kind else {
            return None;
        };
        let function = self.view.function(*callee);
        (function.operation().is_none() && !function.is_in_trait_declaration())
            .then_some((*callee, arguments))
    }
}

/// Makes the plan of one function.
struct Survey<'s, 'a> {
    planner: &'s Planner<'a>,
    function: FunctionId,
    outline: &'s Outline<'a>,
    claims: Vec<Claim>,
    /// Each call of another function that takes a reserve, with that reserve's position.
    takers: Vec<(ExprId, usize, Reserve)>,
    plan: Plan,
}

impl<'s, 'a> Survey<'s, 'a> {
    fn new(planner: &'s Planner<'a>, function: FunctionId, outline: &'s Outline<'a>) -> Self {
        let all = outline.within(outline.body.value());
        let claims = all.iter().filter_map(|&expr| outline.claim(expr, planner)).collect();
        let mut survey =
            Self { planner, function, outline, claims, takers: Vec::new(), plan: Plan::default() };
        for &call in all {
            let lends = |&(_, arguments): &(FunctionId, &[ExprId])| {
                arguments
                    .iter()
                    .any(|&own| *outline.body[own].ty.head() == Head::Ref(Mutability::Mutable))
            };
            if let Some((callee, _)) = outline.written_call(call).filter(lends) {
                let taken = survey.taken(call, &planner.plan(callee).reserves);
                survey.takers.extend(taken);
            }
        }
        survey
    }

    /// The reserves that a call takes, out of its callee's, in this function's terms.
    fn taken(&self, call: ExprId, reserves: &[Reserve]) -> Vec<(ExprId, usize, Reserve)> {
        let translate = |(position, reserve): (usize, &Reserve)| {
            let (callee, arguments) =
                self.outline.written_call(call).filter(|_| reserve.is_parameter)?;
            let callee = self.planner.outline(callee)?;
            let path = callee.lent(&reserve.marks.path, arguments, self.outline)?;
            let table = match &reserve.table {
                Some(table) => Some(callee.given(table, arguments, self.outline)?),
                None => None,
            };
            let marks = Marks { path, ..reserve.marks };
            Some((
                call,
                position,
                Reserve { marks, table, is_parameter: false, drawing: reserve.drawing.clone() },
            ))
        };
        reserves.iter().enumerate().filter_map(translate).collect()
    }

    fn plan(mut self) -> Plan {
        const MOST_RESERVES: usize = 4;
        let mut wanted: Vec<(Marks, Option<Path>)> = Vec::new();
        for claim in &self.claims {
            wanted.extend(
                self.tables(&claim.marks)
                    .into_iter()
                    .map(|table| (claim.marks.clone(), Some(table))),
            );
            wanted.extend(
                (claim.marks.depth > 0 && claim.is_guarded).then(|| (claim.marks.clone(), None)),
            );
        }
        wanted.extend(self.takers.iter().map(|(_, _, own)| (own.marks.clone(), own.table.clone())));
        for (at, (marks, table)) in wanted.iter().enumerate() {
            if !wanted[..at].contains(&wanted[at]) && self.plan.reserves.len() < MOST_RESERVES {
                self.add(Reserve {
                    marks: marks.clone(),
                    table: table.clone(),
                    is_parameter: false,
                    drawing: Vec::new(),
                });
            }
        }
        self.plan
    }

    fn add(&mut self, mut reserve: Reserve) -> Option<()> {
        let (id, outline) = (self.plan.reserves.len(), self.outline);
        let is_same = |(_, _, own): &&(ExprId, usize, Reserve)| {
            own.marks == reserve.marks && own.table == reserve.table
        };
        let mut calls: Vec<(ExprId, usize, Vec<usize>)> = self
            .takers
            .iter()
            .filter(is_same)
            .map(|(call, position, own)| (*call, *position, own.drawing.clone()))
            .collect();
        let claims: Vec<&Claim> =
            self.claims.iter().filter(|claim| claim.marks == reserve.marks).collect();
        let sites: Vec<ExprId> =
            claims.iter().map(|claim| claim.at).chain(calls.iter().map(|call| call.0)).collect();
        let region = self.region(&reserve, &sites)?;
        reserve.is_parameter = region.is_whole;
        reserve.drawing = self.drawing(&reserve, &claims);
        for &call in region.exprs {
            if outline.written_call(call).is_some_and(|(callee, _)| callee == self.function) {
                let taken = self.taken(call, std::slice::from_ref(&reserve));
                let is_same = taken
                    .iter()
                    .any(|(_, _, own)| own.marks == reserve.marks && own.table == reserve.table);
                calls.extend(is_same.then(|| (call, id, reserve.drawing.clone())));
            }
        }
        let keys::Schedule { mut events, lookups } = match reserve.table {
            Some(_) => self.schedule(&reserve, &region, &claims, &calls),
            None => keys::Schedule {
                events: claims
                    .iter()
                    .filter(|claim| claim.is_guarded)
                    .map(|claim| (claim.at, Event::Draw))
                    .collect(),
                lookups: Vec::new(),
            },
        };
        if lookups.is_empty()
            && reserve.table.is_some()
            && calls.iter().all(|call| call.1 == id && self.is_recursive(call.0))
        {
            return None;
        }
        if !region.is_whole {
            events.insert(0, (region.first, Event::Open));
        }
        events
            .into_iter()
            .for_each(|(at, event)| self.plan.events.entry(at).or_default().push((id, event)));
        self.plan.lookups.extend(lookups.into_iter().map(|(lookup, draw)| (lookup, (id, draw))));
        self.plan
            .handovers
            .extend(calls.into_iter().map(|(call, position, _)| ((call, position), id)));
        self.plan.reserves.push(reserve);
        Some(())
    }

    fn is_recursive(&self, call: ExprId) -> bool {
        self.outline.written_call(call).is_some_and(|(callee, _)| callee == self.function)
    }

    /// The longest run of statements around `sites` in which the marks only grow, and the table stays.
    fn region(&self, reserve: &Reserve, sites: &[ExprId]) -> Option<Region<'s>> {
        let (outline, roots) = (self.outline, [Some(&reserve.marks.path), reserve.table.as_ref()]);
        let roots: Vec<LocalId> = roots.into_iter().flatten().map(|path| path.root).collect();
        let is_steady = |exprs: &[ExprId]| {
            self.planner.only_marks(outline, exprs, &reserve.marks)
                && reserve.table.iter().all(|table| self.planner.keeps(outline, exprs, table))
                && !outline.rebinds(exprs, &roots)
        };
        let (whole, all) = (outline.body.value(), outline.within(outline.body.value()));
        if roots.iter().all(|&root| outline.position(root).is_some()) && is_steady(all) {
            return Some(Region { first: whole, exprs: all, block: whole, is_whole: true });
        }
        let blocks: Vec<ExprId> = outline.around(*sites.first()?).map(|(outer, _)| outer).collect();
        blocks.into_iter().rev().find_map(|block| {
            let ExprKind::Block(_, statements, value) = &outline.body[block].kind else {
                return None;
            };
            let steps: Vec<Option<ExprId>> =
                statements.iter().map(Statement::value).chain([*value]).collect();
            let holder = |site: &ExprId| {
                steps
                    .iter()
                    .position(|own| own.is_some_and(|own| outline.within(own).contains(site)))
            };
            let held: Vec<usize> = sites.iter().map(holder).collect::<Option<_>>()?;
            let (earliest, last) = (*held.iter().min()?, steps[*held.iter().max()?]?);
            let is_declared = |at: usize| {
                statements[at.min(statements.len())..]
                    .iter()
                    .all(|own| !outline.declares(own, &roots))
            };
            (0..=earliest).filter(|&at| is_declared(at)).find_map(|at| {
                let (first, exprs) = (steps[at]?, outline.stretch(steps[at]?, last));
                is_steady(exprs).then_some(Region { first, exprs, block, is_whole: false })
            })
        })
    }
}
