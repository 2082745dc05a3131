//! The facts at each block, by abstract interpretation.
//!
//! The facts at a point start as those of the first edge into it. Each edge that breaks one joins
//! its own in. An edge that closes a cycle does so only a few times, and after that the facts that
//! it breaks are dropped, so the iteration ends, with facts that every edge preserves.

mod vocabulary;

use super::facts::{Affine, Facts, Hull};
use super::graph::{Block, BlockId, Edge, End, Fact, Graph, PointId, Role};
use super::relevance::Relevance;
use crate::base::budget::{Budget, Exhausted};
use crate::ir::Var;
use std::collections::{BTreeMap, BTreeSet};

const JOINS_AT_A_HEAD: usize = 2;

/// It takes this many to see that two lists which grow in turn differ by at most one.
const JOINS_AT_AN_EXIT: usize = 4;

/// For each block, what holds there, or `None` if no run gets there.
pub type Invariants = Vec<Option<Facts>>;

pub fn invariants<'a>(
    graph: &'a Graph,
    relevance: &Relevance,
    budget: &mut Budget,
) -> Result<Invariants, Exhausted> {
    let points = graph.points.iter().map(|_| Knowledge::default()).collect();
    let relevant = |block: &'a Block| {
        let is_relevant = |fact: &&Fact| fact.atoms().all(|atom| relevance.has(atom));
        block.facts.iter().filter(is_relevant).collect()
    };
    let mut solver = Solver {
        graph,
        relevance,
        budget,
        points,
        assumed: graph.blocks.iter().map(relevant).collect(),
        found: vec![None; graph.blocks.len()],
    };
    solver.prepare(Graph::START, &mut BTreeSet::new());
    solver.walk(Graph::START, Facts::default(), true)?;
    Ok(solver.found)
}

struct Solver<'a> {
    graph: &'a Graph,
    relevance: &'a Relevance,
    budget: &'a mut Budget,
    points: Vec<Knowledge>,
    /// The relevant facts of each block.
    assumed: Vec<Vec<&'a Fact>>,
    /// As of the latest walk.
    found: Invariants,
}

#[derive(Default)]
struct Knowledge {
    /// The atoms that its facts may mention.
    coordinates: Vec<Var>,
    /// Facts that are worth keeping even while others imply them.
    guesses: Vec<Affine>,
    state: State,
}

/// Starts afresh each time that the point's region or group is entered.
#[derive(Default)]
struct State {
    /// `None` until an edge arrives.
    facts: Option<Vec<Affine>>,
    /// How often each edge has been joined in.
    joins: BTreeMap<BlockId, usize>,
    /// At the exit of a region, the latest facts of each edge. They are joined once, at the end.
    arrivals: BTreeMap<BlockId, Facts>,
    /// Whether a head's body has yet to be walked with the present facts.
    is_dirty: bool,
    is_settled: bool,
}

impl Solver<'_> {
    fn state(&mut self, point: PointId) -> &mut State {
        &mut self.points[point.at()].state
    }

    /// Follows every path from `id`. The walk `is_final` if no fact that it starts from will change.
    fn walk(&mut self, id: BlockId, facts: Facts, is_final: bool) -> Result<(), Exhausted> {
        self.budget.spend(1 + 4 * self.assumed[id.at()].len())?;
        let mut assumed = self.assumed[id.at()].iter();
        let facts = assumed.try_fold(facts, |facts, fact| facts.and_clause(&fact.clause));
        self.found[id.at()].clone_from(&facts);
        facts.map_or(Ok(()), |facts| self.leave(id, facts, is_final))
    }

    fn leave(&mut self, id: BlockId, facts: Facts, is_final: bool) -> Result<(), Exhausted> {
        match &self.graph.block(id).end {
            End::Jump(edge) => self.arrive(id, edge, &facts),
            End::Region(_, resumes) | End::Call(_, resumes) if is_final || !self.can_wait(id) => {
                self.enter(id, &facts, is_final)?;
                for &resume in resumes {
                    match self.resume(resume, &facts, resumes.len())? {
                        Some(after) => self.walk(resume, after, is_final)?,
                        None => self.found[resume.at()] = None,
                    }
                }
                Ok(())
            }
            End::Region(_, resumes) | End::Call(_, resumes) => {
                resumes.iter().try_for_each(|&resume| self.walk(resume, facts.clone(), false))
            }
            End::Next(next) => self.walk(*next, facts, is_final),
            end => {
                let mut successors = end.successors().into_iter();
                successors.try_for_each(|next| self.walk(next, facts.clone(), is_final))
            }
        }
    }

    /// Whether `id` enters a group whose results do not matter. That can wait until the facts
    /// around it are settled.
    fn can_wait(&self, id: BlockId) -> bool {
        let block = self.graph.block(id);
        let matters = |&resume: &BlockId| self.has_results(self.graph.exit_before(resume));
        !block.heads.is_empty() && !block.end.resumes().iter().any(matters)
    }

    /// Enters the groups from `id` on that have waited.
    fn catch_up(&mut self, id: BlockId) -> Result<(), Exhausted> {
        let (graph, Some(facts)) = (self.graph, &self.found[id.at()]) else { return Ok(()) };
        if self.can_wait(id) {
            return self.leave(id, facts.clone(), true);
        }
        let bodies = graph.block(id).heads.iter().filter_map(|&head| graph.body(head));
        bodies.chain(graph.block(id).end.successors()).try_for_each(|next| self.catch_up(next))
    }

    fn has_results(&self, exit: PointId) -> bool {
        self.graph.point(exit).parameters.iter().any(|&result| self.relevance.has(result))
    }

    /// Works out the facts at the exits of the region or call that ends `id`.
    fn enter(&mut self, id: BlockId, facts: &Facts, is_final: bool) -> Result<(), Exhausted> {
        let block = self.graph.block(id);
        let mut group = block.heads.clone();
        group.extend(block.heads.iter().flat_map(|&head| self.graph.exits(head)));
        group.iter().for_each(|&point| *self.state(point) = State::default());
        if let End::Region(body, resumes) = &block.end {
            resumes
                .iter()
                .for_each(|&resume| *self.state(self.graph.exit_before(resume)) = State::default());
            self.walk(*body, facts.clone(), is_final)?;
        } else if let Some(edge) = block.end.edge() {
            self.arrive(id, edge, facts)?;
        }
        while block.heads.iter().any(|&head| self.points[head.at()].state.is_dirty) {
            for &head in &block.heads {
                if std::mem::take(&mut self.state(head).is_dirty) {
                    self.walk_head(head, facts)?;
                }
                let mut has_new_results = false;
                for &exit in self.graph.exits(head) {
                    has_new_results |= std::mem::take(&mut self.state(exit).is_dirty);
                }
                if has_new_results {
                    block.heads.iter().for_each(|&caller| self.state(caller).is_dirty = true);
                }
            }
        }
        group.iter().for_each(|&point| self.state(point).is_settled = true);
        if is_final {
            let graph = self.graph;
            let mut bodies = block.heads.iter().filter_map(|&head| graph.body(head));
            bodies.try_for_each(|body| self.catch_up(body))?;
        }
        Ok(())
    }

    fn walk_head(&mut self, head: PointId, outer: &Facts) -> Result<(), Exhausted> {
        let Some(own) = &self.points[head.at()].state.facts else { return Ok(()) };
        self.budget.spend(4 * own.len())?;
        match (outer.clone().and_all(own), self.graph.body(head)) {
            (Some(facts), Some(body)) => self.walk(body, facts, false),
            _ => Ok(()),
        }
    }

    /// The facts at one of the `ways` blocks that follow a region or a call.
    fn resume(
        &mut self,
        resume: BlockId,
        before: &Facts,
        ways: usize,
    ) -> Result<Option<Facts>, Exhausted> {
        let exit = self.graph.exit_before(resume);
        let arrivals = std::mem::take(&mut self.state(exit).arrivals);
        if !arrivals.is_empty() {
            if ways == 1 && !self.has_results(exit) {
                return Ok(Some(before.clone()));
            }
            let mut hull = Hull::default();
            for (block, facts) in &arrivals {
                let edge = self.graph.block(*block).end.edge().expect("it has arrived by one");
                hull.absorb(&self.image(edge, facts)?);
            }
            self.state(exit).facts = Some(self.describe(exit, &hull, Vec::new())?);
        }
        let Some(own) = &self.points[exit.at()].state.facts else { return Ok(None) };
        self.budget.spend(4 * own.len())?;
        let values = self.graph.returned(resume);
        Ok(own.iter().try_fold(before.clone(), |facts, fact| facts.and(&fact.substituted(&values))))
    }

    /// Makes the facts at the target of `edge` allow for `facts`, which hold at `from`.
    fn arrive(&mut self, from: BlockId, edge: &Edge, facts: &Facts) -> Result<(), Exhausted> {
        let (target, passed) = (edge.target, self.graph.passed(edge));
        let allowed = match self.graph.point(target).role {
            Role::Exit(None) => {
                self.state(target).arrivals.insert(from, facts.clone());
                return Ok(());
            }
            _ if self.state(target).is_settled => return Ok(()),
            Role::Exit(Some(_)) => JOINS_AT_AN_EXIT,
            Role::Head { .. } if self.graph.block(from).head >= target => JOINS_AT_A_HEAD,
            Role::Head { .. } => usize::MAX,
        };
        let old = self.state(target).facts.clone();
        let mut kept = old.clone().unwrap_or_default();
        self.budget.spend(kept.len())?;
        kept.retain(|fact| facts.entail(&fact.substituted(&passed)));
        if old.as_ref().is_some_and(|old| old.len() == kept.len()) {
            return Ok(());
        }
        if allowed == usize::MAX {
            self.state(target).joins.clear();
        }
        let joins = self.state(target).joins.entry(from).or_default();
        *joins += 1;
        if *joins <= allowed {
            let mut hull = self.image(edge, facts)?;
            if let Some(old) = old.as_ref().and_then(|old| Facts::default().and_all(old)) {
                let coordinates = self.points[target.at()].coordinates.iter();
                hull.absorb(
                    &old.image(&coordinates.copied().map(Affine::atom).collect::<Vec<_>>()),
                );
            }
            kept = self.describe(target, &hull, kept)?;
        }
        let state = self.state(target);
        state.is_dirty |= old.as_ref() != Some(&kept);
        state.facts = Some(kept);
        Ok(())
    }

    /// The values that `edge` can give to its target's coordinates.
    fn image(&mut self, edge: &Edge, facts: &Facts) -> Result<Hull, Exhausted> {
        let (passed, coordinates) =
            (self.graph.passed(edge), &self.points[edge.target.at()].coordinates);
        self.budget.spend(coordinates.len().pow(2))?;
        let value = |&atom: &Var| Affine::atom(atom).substituted(&passed);
        Ok(facts.image(&coordinates.iter().map(value).collect::<Vec<_>>()))
    }
}
