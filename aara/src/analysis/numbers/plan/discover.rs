//! Finds the ghosts, going backwards. A ghost of a point is wanted at each edge into it, with the
//! arguments put in, and that may call for further ghosts.

use super::{GhostId, Question};
use crate::analysis::numbers::Goal;
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::{BlockId, End, Graph, PointId};
use crate::analysis::numbers::invariants::Invariants;
use crate::base::budget::{Budget, Exhausted};
use std::collections::{BTreeMap, BTreeSet};

const MOST_GHOSTS_AT_A_POINT: usize = 12;

pub(super) struct Discovery<'a> {
    pub graph: &'a Graph,
    pub facts: &'a Invariants,
    pub goal: Goal,
    pub budget: &'a mut Budget,
    pub candidates: Vec<Candidate>,
    pub at: Vec<Vec<GhostId>>,
    /// For each point, the blocks whose edges lead there and can be taken.
    pub entries: Vec<Vec<BlockId>>,
    /// For each head, the blocks of its function that end in an edge.
    pub departures: Vec<Vec<BlockId>>,
    pub routes: BTreeMap<(BlockId, Affine), Vec<Route>>,
    pub seen: BTreeSet<(BlockId, Affine, usize)>,
    /// What each head wants for a need or for another point, and not just to go round.
    pub spent: BTreeSet<(PointId, Affine)>,
    /// Seeds that have been lifted by a step of variable size, with that step.
    lifted: Vec<(PointId, Affine, Affine)>,
    /// The candidates before this one have been wanted at their edges.
    grown: usize,
}

pub(super) struct Candidate {
    pub point: PointId,
    pub distance: Affine,
    pub lineage: Lineage,
    pub is_seed: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Lineage {
    /// The ghost for whose sake something is wanted.
    pub parent: Option<GhostId>,
    /// In one layer, a point has one ghost for all the distances that differ by a constant.
    pub layer: usize,
}

/// How a distance at a block is bounded by others there.
#[derive(Clone, PartialEq)]
pub(super) enum Route {
    /// `constant + terms`
    Sum(Vec<(i128, Affine)>, i128),
    /// The facts say that it is at most this, divided by that.
    Estimate(Affine, i128),
    Products(Vec<[Affine; 2]>),
}

impl<'a> Discovery<'a> {
    pub fn new(
        graph: &'a Graph,
        facts: &'a Invariants,
        goal: Goal,
        budget: &'a mut Budget,
    ) -> Self {
        let mut entries = vec![Vec::new(); graph.points.len()];
        let mut departures = entries.clone();
        for (block, edge) in graph.edges().filter(|(block, _)| facts[block.at()].is_some()) {
            entries[edge.target.at()].push(block);
            departures[graph.block(block).head.at()].push(block);
        }
        Self {
            graph,
            facts,
            goal,
            budget,
            candidates: Vec::new(),
            at: vec![Vec::new(); graph.points.len()],
            entries,
            departures,
            routes: BTreeMap::new(),
            seen: BTreeSet::new(),
            spent: BTreeSet::new(),
            lifted: Vec::new(),
            grown: 0,
        }
    }

    /// Gives `point` a ghost for `distance`, unless it has one that will do, or too many.
    pub fn add(&mut self, point: PointId, distance: Affine, lineage: Lineage, is_seed: bool) {
        let will_do = |id: &GhostId| {
            let other = &self.candidates[id.at()];
            let is_as_good = other.distance.constant >= distance.constant;
            other.distance == distance
                || other.distance.is_parallel(&distance)
                    && other.lineage.layer == lineage.layer
                    && is_as_good
        };
        let own = &self.at[point.at()];
        if own.len() < MOST_GHOSTS_AT_A_POINT && distance.is_modest() && !own.iter().any(will_do) {
            self.at[point.at()].push(GhostId::new(self.candidates.len()));
            self.candidates.push(Candidate { point, distance, lineage, is_seed });
        }
    }

    /// Wants each new candidate at the edges into its point.
    pub fn grow(&mut self) -> Result<(), Exhausted> {
        self.grow_candidates()?;
        // Such a ghost is worth its weight only where a round costs as much as its step.
        for (head, distance, step) in std::mem::take(&mut self.lifted) {
            if self.spent.contains(&(head, step.reduced().1.with_constant(0))) {
                self.add_layer(head, distance);
            }
        }
        self.grow_candidates()
    }

    /// An inner loop that hands a ghost back also hands back those that it does not change. Then
    /// their products can pay for its rounds, and the rest for the outer loop's.
    pub fn hand_back_constants(&mut self) -> Result<(), Exhausted> {
        let graph = self.graph;
        for block in graph.blocks.iter().filter(|block| block.head != Graph::ROOT) {
            let End::Region(_, resumes) = &block.end else { continue };
            let own = block.heads.iter().flat_map(|head| &self.at[head.at()]);
            let own = own.map(|ghost| self.candidates[ghost.at()].distance.clone());
            let fixed: Vec<Affine> =
                own.filter(|distance| distance.is_older_than(block.next_variable)).collect();
            for exit in resumes.iter().map(|&resume| graph.exit_before(resume)) {
                if !self.at[exit.at()].is_empty() {
                    fixed
                        .iter()
                        .for_each(|it| self.add(exit, it.clone(), Lineage::default(), false));
                }
            }
        }
        self.grow_candidates()
    }

    /// A step may overshoot, and then frees less than its size. So for `i < n` and a step of 3,
    /// there is also a ghost for `[n - i + 2]`, which loses all of each step.
    pub fn lift(&mut self, seed: GhostId, question: &Question<'_>) {
        let Candidate { point, distance, lineage, is_seed } = &self.candidates[seed.at()];
        let (facts, step) = (question.facts, distance.minus(question.distance));
        if !is_seed || lineage.layer > 0 || !facts.entail(&step) || facts.entail(question.distance)
        {
            return;
        }
        let overshoot = if step.is_older_than(self.graph.point(*point).first_local) {
            facts.least(distance).filter(|&least| least >= 1).map(|least| step.shifted(-least))
        } else {
            // The parts of a range with both its ends add up only if the ends are counted.
            let divides = !self.graph.exits(*point).is_empty();
            facts
                .least(question.distance)
                .filter(|&least| divides && least == -1)
                .map(|_| Affine::constant(1))
        };
        match overshoot {
            Some(more) if more.as_constant().is_some() => {
                self.add_layer(*point, distance.plus(&more))
            }
            Some(more) => self.lifted.push((*point, distance.plus(&more), step)),
            None => {}
        }
    }

    fn add_layer(&mut self, head: PointId, seed: Affine) {
        self.add(head, seed, Lineage { parent: None, layer: self.candidates.len() + 1 }, true);
    }

    fn grow_candidates(&mut self) -> Result<(), Exhausted> {
        while let Some(candidate) = self.candidates.get(self.grown) {
            let (parent, layer) = (Some(GhostId::new(self.grown)), candidate.lineage.layer);
            let (point, distance) = (candidate.point, candidate.distance.clone());
            self.grown += 1;
            for block in self.entries[point.at()].clone() {
                let is_entry =
                    self.graph.body(point).is_some() && self.graph.recursion(block).is_none();
                let lineage = Lineage { parent, layer: if is_entry { 0 } else { layer } };
                self.want(block, &self.as_passed(block, &distance), lineage)?;
            }
        }
        Ok(())
    }

    /// What an expression at the target of the edge that ends `block` is there.
    pub fn as_passed(&self, block: BlockId, expression: &Affine) -> Affine {
        let edge = self.graph.block(block).end.edge().expect("it is an entry");
        expression.substituted(&self.graph.passed(edge))
    }

    /// The ghosts for whose sake something is wanted, the nearest first.
    pub fn lineage(&self, nearest: Option<GhostId>) -> impl Iterator<Item = GhostId> {
        std::iter::successors(nearest, |id| self.candidates[id.at()].lineage.parent)
    }

    /// The first ghost of a lineage.
    pub fn family(&self, ghost: GhostId) -> GhostId {
        self.lineage(Some(ghost)).last().unwrap_or(ghost)
    }
}
