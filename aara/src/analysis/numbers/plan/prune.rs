//! Drops the ghosts that cannot be paid for or serve nothing, and says when to pay from the others.

use super::{Claim, Draw, Gauge, Ghost, GhostId, Pass, Plan, Source, Standing, Way};
use crate::analysis::numbers::graph::{BlockId, Graph, PointId};
use crate::analysis::numbers::invariants::Invariants;
use std::collections::BTreeMap;

pub(super) fn prune(plan: &mut Plan, is_needless: &dyn Fn(&Ghost) -> bool) {
    let is_payable =
        keep_payable(plan, plan.ghosts.iter().map(|ghost| !is_needless(ghost)).collect());
    let mut is_useful = vec![false; plan.ghosts.len()];
    let mut pending = Vec::new();
    for (source, _) in gains(plan).into_iter().filter(|(_, gain)| *gain > 0) {
        pending.extend(
            plan.ghost_behind(source).filter(|id| plan.ghosts[id.at()].point != Graph::ROOT),
        );
    }
    let mut is_drawn_on = vec![false; plan.remainders.len()];
    let mut note = |draw: &Draw, pending: &mut Vec<GhostId>| {
        let mut source = draw.source;
        while let Some(remainder) = source.remainder() {
            is_drawn_on[remainder] = true;
            source = plan.remainders[remainder].expect("none has been dropped yet");
        }
        pending.extend(plan.ghost_behind(source));
    };
    plan.needs.values().for_each(|claim| claim.draws(&mut |draw| note(draw, &mut pending)));
    while let Some(ghost) = pending.pop() {
        if !is_payable[ghost.at()] || std::mem::replace(&mut is_useful[ghost.at()], true) {
            continue;
        }
        for (_, pass) in plan.passes.iter().filter(|((_, target), _)| *target == ghost) {
            match pass {
                Pass::Fuel(from, _) => pending.push(*from),
                Pass::Within(_) => {}
                Pass::Distance(claim) | Pass::Refill(_, claim) => {
                    claim.draws(&mut |draw| note(draw, &mut pending))
                }
            }
        }
    }
    let is_kept = |ghost: &GhostId| is_useful[ghost.at()];
    plan.at.iter_mut().for_each(|ghosts| ghosts.retain(is_kept));
    plan.passes.retain(|(_, ghost), _| is_kept(ghost));
    for (remainder, is_drawn_on) in plan.remainders.iter_mut().zip(is_drawn_on) {
        remainder.take_if(|_| !is_drawn_on);
    }
}

/// Removes the ways that draw on a ghost which some edge has no way to pass.
fn keep_payable(plan: &mut Plan, mut is_payable: Vec<bool>) -> Vec<bool> {
    let (mut passes, mut needs) =
        (std::mem::take(&mut plan.passes), std::mem::take(&mut plan.needs));
    loop {
        let known = is_payable.clone();
        let pays = |source| plan.ghost_behind(source).is_none_or(|ghost| known[ghost.at()]);
        for ((_, ghost), pass) in &mut passes {
            match pass {
                Pass::Distance(claim) => is_payable[ghost.at()] &= claim.keep_ways(&pays),
                Pass::Refill(_, size) => _ = size.keep_ways(&pays),
                Pass::Fuel(..) | Pass::Within(_) => {}
            }
        }
        if is_payable == known {
            needs.values_mut().for_each(|claim| _ = claim.keep_ways(&pays));
            break;
        }
    }
    passes.retain(|(_, ghost), _| is_payable[ghost.at()]);
    for pass in passes.values_mut() {
        if let Pass::Distance(claim) | Pass::Refill(_, claim) = pass {
            claim.thin_out();
        }
    }
    needs.values_mut().for_each(Claim::thin_out);
    (plan.passes, plan.needs) = (passes, needs);
    is_payable
}

impl Claim {
    /// Keeps the ways that draw only on what `pays`, and tells whether there is one.
    fn keep_ways(&mut self, pays: &dyn Fn(Source) -> bool) -> bool {
        self.ways.retain_mut(|way| match way {
            Way::Constant(_) => true,
            Way::Draw(draw) | Way::Truncated(draw, _) => pays(draw.source),
            Way::Estimate(bound, _) => bound.keep_ways(pays),
            Way::Sum(terms, _) => terms.iter_mut().all(|(_, term)| term.keep_ways(pays)),
            Way::Products(pairs) => pairs.iter_mut().flatten().all(|part| part.keep_ways(pays)),
        });
        !self.ways.is_empty()
    }

    /// Drops spare draws beside a main one, and estimates beside an exact draw.
    fn thin_out(&mut self) {
        let has_main =
            self.ways.iter().filter_map(Way::draw).any(|draw| draw.standing == Standing::Main);
        self.ways.retain(|way| {
            !has_main || way.draw().is_none_or(|draw| draw.standing != Standing::Spare)
        });
        if self.ways.iter().filter_map(Way::draw).any(|draw| draw.is_exact) {
            self.ways.retain(|way| !matches!(way, Way::Estimate(..)));
        }
        for way in &mut self.ways {
            match way {
                Way::Constant(_) | Way::Draw(_) | Way::Truncated(..) => {}
                Way::Estimate(bound, _) => bound.thin_out(),
                Way::Sum(terms, _) => terms.iter_mut().for_each(|(_, term)| term.thin_out()),
                Way::Products(pairs) => pairs.iter_mut().flatten().for_each(Self::thin_out),
            }
        }
    }
}

impl Plan {
    fn ghost_behind(&self, source: Source) -> Option<GhostId> {
        match source {
            Source::Own(ghost) | Source::Result(_, ghost) => Some(ghost),
            Source::Remainder(remainder) | Source::Taken(remainder) => {
                self.ghost_behind(self.remainders[remainder]?)
            }
            Source::Carrier(_) => None,
        }
    }
}

/// The most that any one draw gains from each source. A seed gains also where it is given up.
fn gains(plan: &Plan) -> BTreeMap<Source, i128> {
    let mut most = BTreeMap::new();
    let mut note = |source, gain: i128| {
        let most = most.entry(source).or_insert(0);
        *most = gain.max(*most);
    };
    for claim in plan.needs.values().chain(plan.passes.values().filter_map(Pass::claim)) {
        claim.draws(&mut |draw| note(draw.source, draw.gain));
    }
    for (id, ghost) in plan.ghosts.iter().enumerate() {
        note(Source::Own(GhostId::new(id)), ghost.is_seed.into());
    }
    most
}

/// Takes a gain out of its ghost as soon as a test shows that it is there, so that it can pay for
/// what comes before the next call.
pub(super) fn schedule_payments(plan: &mut Plan, graph: &Graph, facts: &Invariants) {
    let gains = gains(plan);
    let owed = |source: Source| {
        Some(Debt { source, paid: 0, most: *gains.get(&source).filter(|&&gain| gain > 0)? })
    };
    let mut pending: Vec<(BlockId, Vec<Debt>)> = Vec::new();
    for head in (0..graph.points.len()).map(PointId::new) {
        let debts = plan.at[head.at()].iter().filter_map(|&ghost| owed(Source::Own(ghost)));
        pending.extend(graph.body(head).map(|body| (body, debts.collect())));
    }
    while let Some((id, mut debts)) = pending.pop() {
        let (block, Some(facts)) = (graph.block(id), &facts[id.at()]) else { continue };
        if let Some(resume) = &block.resumes {
            debts.extend(
                plan.at[resume.exit.at()]
                    .iter()
                    .filter_map(|&ghost| owed(Source::Result(id, ghost))),
            );
        }
        for debt in &mut debts {
            let (ghost, values) = match debt.source {
                Source::Result(resumed, ghost) => (ghost, graph.returned(resumed)),
                Source::Own(ghost) => (ghost, Vec::new()),
                Source::Remainder(_) | Source::Taken(_) | Source::Carrier(_) => continue,
            };
            let there = match &plan.ghosts[ghost.at()].gauge {
                Gauge::Distance(distance) => {
                    facts.least(&distance.substituted(&values)).unwrap_or(0)
                }
                Gauge::Fuel(fuel) => fuel.is_left(facts).into(),
            };
            if there.min(debt.most) > debt.paid {
                debt.paid = there.min(debt.most);
                plan.payments.entry(id).or_default().push((debt.source, debt.paid));
            }
        }
        debts.retain(|debt| debt.paid < debt.most);
        pending.extend(block.end.successors().into_iter().map(|next| (next, debts.clone())));
    }
}

#[derive(Clone)]
struct Debt {
    source: Source,
    paid: i128,
    most: i128,
}
