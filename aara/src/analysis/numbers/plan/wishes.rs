//! What is wanted at a block is traced to older and older atoms, until it can be a ghost of the
//! block's function, or of an exit that the block follows.

use super::discover::{Candidate, Discovery, Lineage, Route};
use super::{GhostId, Question};
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, Graph, Origin, PointId, Resume, Role};
use crate::base::budget::Exhausted;
use crate::ir::Var;

/// How often a distance may come round to a point in a new form, as when two numbers swap.
const MOST_LAPS: usize = 3;

/// How many upper bounds of one distance are followed.
const MOST_BOUNDS: usize = 3;

/// One distance that is wanted.
#[derive(Clone, Copy)]
struct Wish<'w> {
    block: BlockId,
    distance: &'w Affine,
    lineage: Lineage,
}

impl<'a> Discovery<'a> {
    /// The ghosts of `head` from which a lineage has come round without leaving the head's group.
    fn laps(&self, lineage: Lineage, head: PointId) -> Vec<GhostId> {
        let first_local = self.graph.point(head).first_local;
        let is_inside = |id: &GhostId| {
            let point = self.graph.point(self.candidates[id.at()].point);
            point.first_local > first_local
                || point.first_local == first_local && !matches!(point.role, Role::Exit(None))
        };
        let inside = self.lineage(lineage.parent).take_while(is_inside);
        inside.filter(|id| self.candidates[id.at()].point == head).collect()
    }

    pub fn want(
        &mut self,
        block: BlockId,
        distance: &Affine,
        lineage: Lineage,
    ) -> Result<(), Exhausted> {
        let (Some(facts), Some((youngest, _))) = (&self.facts[block.at()], distance.youngest())
        else {
            return Ok(());
        };
        let head = self.graph.block(block).head;
        if lineage.parent.is_none_or(|parent| self.candidates[parent.at()].point != head) {
            self.spent.insert((head, distance.with_constant(0)));
        }
        if !distance.is_modest() || !self.seen.insert((block, distance.clone(), lineage.layer)) {
            return Ok(());
        }
        self.budget.spend(20)?;
        let Some(question) = Question::new(facts, distance) else { return Ok(()) };
        let wish = Wish { block, distance, lineage };
        let ancestors = self.laps(lineage, head);
        let mut is_covered = false;
        for &ancestor in &ancestors {
            is_covered |= self.come_round(wish, &question, ancestor)?;
        }
        let (factor, reduced) = distance.reduced();
        if factor > 1 {
            let constant = distance.constant.rem_euclid(factor);
            return self.follow(wish, Route::Sum(vec![(factor, reduced)], constant));
        }
        let is_carried = distance.as_shifted_atom().is_some_and(|atom| self.graph.is_carrier(atom));
        if self.is_given(youngest, head) {
            if head == Graph::ROOT && !is_carried {
                self.ask_of_root(wish)?;
            } else if !is_carried
                && !is_covered
                && ancestors.len() < MOST_LAPS
                && !self.is_within_reach(wish, facts)
            {
                self.add(head, distance.clone(), lineage, false);
            }
            return Ok(());
        }
        if !is_carried {
            self.trace(wish, youngest)?;
        }
        let resumed = self.resumed_with(youngest).filter(|_| !is_carried);
        let first = resumed.map_or(youngest, |resume| resume.results[0]);
        let mut bounds = question.positive.upper_bounds(distance, first);
        // Where a ghost accounts for it already, a new one would only slow inference down.
        if is_covered || resumed.is_some() {
            let first_local = self.graph.point(head).first_local;
            let is_cheap = |bound: &Affine| {
                !is_covered && (bound.terms().len() == 1 || bound.is_older_than(first_local))
            };
            bounds.retain(|(_, bound)| self.has_ghost_along(head, bound) || is_cheap(bound));
        }
        self.follow_bounds(wish, bounds)
    }

    fn resumed_with(&self, atom: Var) -> Option<&'a Resume> {
        let graph = self.graph;
        if let Origin::Result(block) = graph.origin(atom) {
            graph.block(*block).resumes.as_ref()
        } else {
            None
        }
    }

    /// Whether `atom` is known at the start of `head`.
    fn is_given(&self, atom: Var, head: PointId) -> bool {
        match self.graph.origin(atom) {
            Origin::Argument(_) => true,
            Origin::Parameter(point) if *point == head => true,
            _ => atom < self.graph.point(head).first_local,
        }
    }

    /// Whether a ghost of the block's function is a constant below the distance, and not cut off.
    fn is_within_reach(&self, wish: Wish<'_>, facts: &Facts) -> bool {
        let own = self.at[self.graph.block(wish.block).head.at()].iter();
        own.map(|id| &self.candidates[id.at()]).any(|other| {
            other.lineage.layer == wish.lineage.layer
                && other.distance.is_parallel(wish.distance)
                && facts.entail(&other.distance)
        })
    }

    fn has_ghost_along(&self, point: PointId, distance: &Affine) -> bool {
        let direction = distance.reduced().1;
        self.at[point.at()]
            .iter()
            .any(|id| self.candidates[id.at()].distance.is_parallel(&direction))
    }

    /// Handles a distance that is wanted for the sake of a ghost of the same function, and tells
    /// whether that ghost accounts for it.
    fn come_round(
        &mut self,
        wish: Wish<'_>,
        question: &Question<'_>,
        ancestor: GhostId,
    ) -> Result<bool, Exhausted> {
        let Candidate { point, distance: own, .. } = &self.candidates[ancestor.at()];
        let (own, first_local) = (own.clone(), self.graph.point(*point).first_local);
        let growth = wish.distance.minus(&own);
        if let Some(slack) = question.slack(&own) {
            self.lift(ancestor, question);
            let is_reset = wish.distance.is_older_than(first_local);
            if slack >= 0 && !is_reset || growth.as_constant().is_some() {
                return Ok(true);
            }
        }
        let is_result =
            |(atom, _)| self.resumed_with(atom).is_some() && !self.graph.is_carrier(atom);
        if wish.distance.is_older_than(first_local)
            || wish.distance.youngest().is_some_and(is_result)
        {
            return Ok(false);
        }
        self.follow_bounds(wish, question.positive.upper_bounds(wish.distance, first_local))?;
        let is_simpler =
            growth.terms().len() < wish.distance.terms().len() || growth.is_older_than(first_local);
        if is_simpler {
            self.follow(wish, Route::Sum(vec![(1, own), (1, growth)], 0))?;
        }
        Ok(is_simpler)
    }

    /// A distance in the root's arguments becomes a size of its bound.
    fn ask_of_root(&mut self, wish: Wish<'_>) -> Result<(), Exhausted> {
        let terms = wish.distance.terms();
        if terms.iter().any(|&(atom, factor)| factor < 0 || !self.graph.is_carrier(atom)) {
            self.add(Graph::ROOT, wish.distance.clone(), Lineage::default(), false);
        }
        self.split(wish, &|atom| self.graph.is_carrier(atom))
    }

    /// Bounds a distance by the terms that `stand_alone` and can be positive, and the rest.
    fn split(
        &mut self,
        wish: Wish<'_>,
        stands_alone: &dyn Fn(Var) -> bool,
    ) -> Result<(), Exhausted> {
        let alone = wish.distance.part(|atom, factor| factor > 0 && stands_alone(atom));
        if alone.as_constant().is_some() {
            return Ok(());
        }
        let mut terms: Vec<_> =
            alone.terms().iter().map(|&(atom, factor)| (factor, Affine::atom(atom))).collect();
        let rest = wish.distance.minus(&alone);
        let is_below_zero = |atom, factor| factor < 0 && self.graph.is_carrier(atom);
        terms.push((1, rest.minus(&rest.part(is_below_zero))));
        self.follow(wish, Route::Sum(terms, 0))
    }

    /// Follows a distance to where its youngest atom comes from.
    fn trace(&mut self, wish: Wish<'_>, youngest: Var) -> Result<(), Exhausted> {
        let graph = self.graph;
        match graph.origin(youngest) {
            Origin::Product(a, b) if *wish.distance == Affine::atom(youngest) => {
                let facts = self.facts[wish.block.at()].as_ref();
                let has_sign = facts.is_some_and(|facts| facts.entail(a) || facts.entail(b));
                let mut pairs = vec![[a.clone(), b.clone()]];
                pairs.extend((!has_sign).then(|| [a.times(-1), b.times(-1)]));
                return self.follow(wish, Route::Products(pairs));
            }
            Origin::Product(..) => return self.split(wish, &|atom| atom == youngest),
            Origin::Quotient(dividend) if !self.is_below(wish.block, youngest, dividend) => {
                if *wish.distance != Affine::atom(youngest) {
                    return self.split(wish, &|atom| atom == youngest);
                }
                let magnitude = vec![(1, dividend.clone()), (1, dividend.times(-1))];
                return self.follow(wish, Route::Sum(magnitude, 0));
            }
            Origin::Result(block) => self.ask_of_exit(wish, *block)?,
            _ => {}
        }
        self.split(wish, &|atom| atom == youngest && graph.is_carrier(atom))
    }

    /// Whether the facts say that `atom` is at most `limit` wherever it is positive.
    fn is_below(&self, block: BlockId, atom: Var, limit: &Affine) -> bool {
        let atom = Affine::atom(atom);
        let question = self.facts[block.at()].as_ref().and_then(|it| Question::new(it, &atom));
        question.is_none_or(|question| question.slack(limit).is_some())
    }

    fn ask_of_exit(&mut self, wish: Wish<'_>, resumed: BlockId) -> Result<(), Exhausted> {
        let graph = self.graph;
        let resume = graph.block(resumed).resumes.as_ref().expect("it has results");
        let exit = graph.point(resume.exit);
        let of_results = wish.distance.part(|atom, _| resume.results.contains(&atom));
        let rest = wish.distance.minus(&of_results);
        let at_exit = wish.distance.substituted(&graph.binding(&resume.results, &exit.parameters));
        let laps = self
            .lineage(wish.lineage.parent)
            .filter(|id| self.candidates[id.at()].point == resume.exit)
            .count();
        let is_known = self.has_ghost_along(resume.exit, &at_exit);
        if rest.as_constant().is_none()
            && (!rest.is_older_than(exit.first_local) || laps > 0 && !is_known)
        {
            return self.follow(wish, Route::Sum(vec![(1, of_results), (1, rest)], 0));
        }
        if laps == 0 || laps < MOST_LAPS && !is_known {
            self.add(resume.exit, at_exit, wish.lineage, false);
        }
        Ok(())
    }

    fn follow_bounds(
        &mut self,
        wish: Wish<'_>,
        mut bounds: Vec<(i128, Affine)>,
    ) -> Result<(), Exhausted> {
        self.budget.spend(40)?;
        bounds.retain(|(_, bound)| bound.as_constant().is_none());
        bounds.sort_by_key(|(_, bound)| bound.terms().len());
        bounds
            .into_iter()
            .take(MOST_BOUNDS)
            .try_for_each(|(divisor, bound)| self.follow(wish, Route::Estimate(bound, divisor)))
    }

    fn follow(&mut self, wish: Wish<'_>, route: Route) -> Result<(), Exhausted> {
        let parts: Vec<&Affine> = match &route {
            Route::Sum(terms, _) => terms.iter().map(|(_, term)| term).collect(),
            Route::Estimate(bound, _) => vec![bound],
            Route::Products(pairs) => pairs.iter().flatten().collect(),
        };
        parts.into_iter().try_for_each(|part| self.want(wish.block, part, wish.lineage))?;
        let routes = self.routes.entry((wish.block, wish.distance.clone())).or_default();
        if !routes.contains(&route) {
            routes.push(route);
        }
        Ok(())
    }
}
