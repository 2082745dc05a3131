//! Goes forwards, and finds the ways to meet each claim out of the ghosts that are in scope.

use super::discover::{Candidate, Discovery, Route};
use super::fuel::{Filling, Tank};
use super::{Claim, Gauge, Ghost, GhostId, LARGEST_CONSTANT, Pass, Plan, Question, Source, Way};
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, End, PointId};
use crate::base::budget::Exhausted;
use std::collections::BTreeMap;

const MOST_ROUTES_IN_A_ROW: usize = 6;

/// What can be drawn on, with the distance that each is never below; the latest last.
pub(super) type Sources = Vec<(Source, Affine)>;

pub(super) struct Supplier<'a> {
    pub discovery: Discovery<'a>,
    pub plan: Plan,
    /// The tanks that each edge fills.
    fillings: BTreeMap<BlockId, Vec<(GhostId, Filling)>>,
    first_tank: usize,
}

/// Where a claim is made.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub block: BlockId,
    pub facts: &'a Facts,
    /// Whether it is passed round a cycle.
    pub recurs: bool,
    /// The ghost that it is made for.
    pub ghost: Option<GhostId>,
    /// How many routes have led to it.
    depth: usize,
}

/// A plan with every candidate in it.
pub(super) fn supply(discovery: Discovery<'_>, tanks: Vec<Tank>) -> Result<Plan, Exhausted> {
    let (graph, first_tank) = (discovery.graph, discovery.candidates.len());
    let mut plan = Plan { at: discovery.at.clone(), ..Plan::default() };

    for Candidate { point, distance, is_seed, .. } in &discovery.candidates {
        plan.ghosts.push(Ghost {
            point: *point,
            gauge: Gauge::Distance(distance.clone()),
            is_seed: *is_seed,
        });
    }
    let mut fillings: BTreeMap<BlockId, Vec<_>> = BTreeMap::new();
    for tank in tanks {
        let id = GhostId::new(plan.ghosts.len());

        plan.at[tank.head.at()].push(id);
        plan.ghosts.push(Ghost { point: tank.head, gauge: Gauge::Fuel(tank.fuel), is_seed: true });
        for (block, filling) in tank.fillings {
            fillings.entry(block).or_default().push((id, filling));
        }
    }
    let mut supplier = Supplier { discovery, plan, fillings, first_tank };
    for head in (0..graph.points.len()).map(PointId::new) {
        let Some(body) = graph.body(head) else { continue };
        let own = supplier.distances(head).map(|(id, distance)| (Source::Own(id), distance));
        supplier.block(body, &mut own.collect())?;
    }
    Ok(supplier.plan)
}

impl Supplier<'_> {
    fn distances(&self, point: PointId) -> impl Iterator<Item = (GhostId, Affine)> + use<> {
        let distance = |&id: &GhostId| (id, self.discovery.candidates[id.at()].distance.clone());
        self.discovery.at[point.at()].iter().map(distance).collect::<Vec<_>>().into_iter()
    }

    /// Leaves in `sources` what is there before the paths part, such as after entering a loop.
    fn block(&mut self, id: BlockId, sources: &mut Sources) -> Result<(), Exhausted> {
        let (graph, block) = (self.discovery.graph, self.discovery.graph.block(id));
        let Some(facts) = &self.discovery.facts[id.at()] else { return Ok(()) };
        if let Some(resume) = &block.resumes {
            let values = graph.returned(id);
            let results = self.distances(resume.exit).map(|(ghost, distance)| {
                (Source::Result(id, ghost), distance.substituted(&values))
            });
            sources.extend(results.filter(|(_, distance)| distance.is_modest()));
        }
        let place = Place { block: id, facts, recurs: false, ghost: None, depth: 0 };
        for need in &block.needs {
            let distance = graph.measure(need.original).expect("only what has a measure is needed");
            let claim = self.claim(place, distance, sources)?;
            self.plan.needs.insert(need.copy, claim);
        }
        if let Some(edge) = block.end.edge() {
            let place = Place { recurs: graph.recursion(id).is_some(), ..place };
            for (ghost, distance) in self.distances(edge.target) {
                let place = Place { ghost: Some(ghost), ..place };
                let claim = self.claim(place, &self.discovery.as_passed(id, &distance), sources)?;
                self.plan.passes.insert((id, ghost), Pass::Distance(claim));
            }
        }
        for (ghost, filling) in self.fillings.remove(&id).unwrap_or_default() {
            let pass = match filling {
                Filling::From(tank, burnt) => {
                    Pass::Fuel(GhostId::new(self.first_tank + tank), burnt)
                }
                Filling::Within(within) => Pass::Within(within),
                // A size is only measured, so it leaves no remainder.
                Filling::Fresh(times, size) => {
                    Pass::Refill(times, self.claim(place, &size, &mut sources.clone())?)
                }
            };
            self.plan.passes.insert((id, ghost), pass);
        }
        if matches!(block.end, End::Region(..)) && block.heads.is_empty() {
            self.advance_steps(place, sources)?;
        }
        let mut later = block.end.successors();
        if let End::Next(_) | End::Region(..) = block.end {
            self.block(later.remove(0), sources)?;
        }
        later.into_iter().try_for_each(|next| self.block(next, &mut sources.clone()))
    }

    /// What is left of a draw inside a region is lost where the paths meet again. So each step that
    /// the loop will take later, and whose size is known already, is drawn before they part.
    fn advance_steps(&mut self, place: Place<'_>, sources: &mut Sources) -> Result<(), Exhausted> {
        let (graph, block) = (self.discovery.graph, self.discovery.graph.block(place.block));
        let mut rounds = self.discovery.departures[block.head.at()].clone();
        self.discovery.budget.spend(rounds.len())?;
        rounds.retain(|&end| {
            graph.recursion(end).is_some_and(|edge| edge.target == block.head)
                && graph.path(end).any(|earlier| earlier == place.block)
        });
        for (ghost, distance) in self.distances(block.head) {
            for &end in &rounds {
                let step = distance.minus(&self.discovery.as_passed(end, &distance));
                let is_taken = |(source, size): &(Source, Affine)| {
                    matches!(source, Source::Taken(_)) && size.is_parallel(&step)
                };
                if self.is_shared(place, &step)
                    && step.is_older_than(block.next_variable)
                    && !sources.iter().any(is_taken)
                {
                    self.discovery.budget.spend(8)?;
                    self.advance(place, (Source::Own(ghost), &distance), &step, sources);
                }
            }
        }
        Ok(())
    }

    fn claim(
        &mut self,
        place: Place<'_>,
        distance: &Affine,
        sources: &mut Sources,
    ) -> Result<Claim, Exhausted> {
        let mut claim = Claim { distance: distance.clone(), ways: Vec::new() };
        if !distance.is_modest() {
            return Ok(claim);
        }
        self.discovery.budget.spend(8 + sources.len())?;
        let Some(question) = Question::new(place.facts, distance) else {
            claim.ways.push(Way::Constant(0));
            return Ok(claim);
        };
        let cap = question.positive.most(distance).filter(|&cap| cap <= LARGEST_CONSTANT);
        claim.ways.extend(cap.map(Way::Constant));
        if distance.as_constant().is_none() {
            claim.ways = [
                claim.ways,
                self.draws(place, &question, cap, sources),
                self.routes(place, distance, sources)?,
            ]
            .concat();
        }
        Ok(claim)
    }

    fn routes(
        &mut self,
        place: Place<'_>,
        distance: &Affine,
        sources: &mut Sources,
    ) -> Result<Vec<Way>, Exhausted> {
        let routes = self.discovery.routes.get(&(place.block, distance.clone()));
        let routes = routes.filter(|_| place.depth < MOST_ROUTES_IN_A_ROW).cloned();
        let (place, mut ways) =
            (Place { depth: place.depth + 1, recurs: false, ghost: None, ..place }, Vec::new());
        for route in routes.unwrap_or_default() {
            match route {
                // Whatever can be drawn on for a plain upper bound can be for the distance itself.
                Route::Estimate(bound, 1) => {
                    let claim =
                        Claim { ways: self.routes(place, &bound, sources)?, distance: bound };
                    ways.extend((!claim.ways.is_empty()).then_some(Way::Estimate(claim, 1)));
                }
                Route::Estimate(bound, divisor) => {
                    ways.push(Way::Estimate(self.claim(place, &bound, sources)?, divisor))
                }
                Route::Sum(terms, constant) => {
                    let claims = terms
                        .iter()
                        .map(|(factor, term)| Ok((*factor, self.claim(place, term, sources)?)));
                    ways.push(Way::Sum(claims.collect::<Result<_, _>>()?, constant));
                }
                Route::Products(pairs) => {
                    let claims = pairs.iter().map(|[a, b]| {
                        Ok([self.claim(place, a, sources)?, self.claim(place, b, sources)?])
                    });
                    ways.push(Way::Products(claims.collect::<Result<_, _>>()?));
                }
            }
        }
        Ok(ways)
    }
}
