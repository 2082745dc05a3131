//! The reserves of one function, and the statements during which each lasts.

use super::claims::{Claim, Marks};
use super::{Event, Plan, Planner, Reserve, keys};
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::outline::{Outline, Path};
use crate::front::rust::tree::{ExprId, ExprKind, LocalId, Statement};
use crate::front::rust::types::{Head, Mutability};

/// A run of statements during which a reserve lasts.
pub struct Region<'o> {
    pub first: ExprId,
    pub exprs: &'o [ExprId],
    pub block: ExprId,
    is_whole: bool,
}

/// Makes the plan of one function.
pub struct Survey<'s, 'a> {
    planner: &'s Planner<'a>,
    function: FunctionId,
    pub outline: &'s Outline<'a>,
    claims: Vec<Claim>,
    /// Each call of another function that takes a reserve, with that reserve's position.
    takers: Vec<(ExprId, usize, Reserve)>,
    plan: Plan,
}

impl<'s, 'a> Survey<'s, 'a> {
    pub fn new(planner: &'s Planner<'a>, function: FunctionId, outline: &'s Outline<'a>) -> Self {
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

    pub fn plan(mut self) -> Plan {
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

    pub fn is_recursive(&self, call: ExprId) -> bool {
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
