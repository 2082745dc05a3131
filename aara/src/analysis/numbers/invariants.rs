//! The facts at each block, by abstract interpretation.
//!
//! The facts at a point start as those of the first edge into it. Each edge that breaks one joins
//! its own in. An edge that closes a cycle does so only a few times, and after that the facts that
//! it breaks are dropped, so the iteration ends, with facts that every edge preserves.

use super::facts::{Affine, Facts, Hull};
use super::graph::{BlockId, Edge, End, Graph, Ground, PointId, Role};
use super::relevance::Relevance;
use crate::base::budget::{Budget, Exhausted};
use crate::ir::Var;
use std::collections::{BTreeMap, BTreeSet};

const JOINS_AT_A_HEAD: usize = 2;

/// It takes this many to see that two lists which grow in turn differ by at most one.
const JOINS_AT_AN_EXIT: usize = 4;

const MOST_COORDINATES: usize = 14;
const MOST_TERMS: usize = 4;
const MOST_FACTS: usize = 40;

/// For each block, what holds there, or `None` if no run gets there.
pub type Invariants = Vec<Option<Facts>>;

pub fn invariants(
    graph: &Graph,
    relevance: &Relevance,
    budget: &mut Budget,
) -> Result<Invariants, Exhausted> {
    let points = graph.points.iter().map(|_| Knowledge::default()).collect();
    let mut solver =
        Solver { graph, relevance, budget, points, found: vec![None; graph.blocks.len()] };
    solver.prepare(Graph::START, &mut BTreeSet::new());
    solver.walk(Graph::START, Facts::default(), true)?;
    Ok(solver.found)
}

struct Solver<'a> {
    graph: &'a Graph,
    relevance: &'a Relevance,
    budget: &'a mut Budget,
    points: Vec<Knowledge>,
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
    /// Chooses the coordinates and guesses of the points below `id`, and adds to `mentions` the
    /// expressions there. The flag marks those that are tested.
    fn prepare(&mut self, id: BlockId, mentions: &mut BTreeSet<(Affine, bool)>) {
        let (graph, block) = (self.graph, self.graph.block(id));
        for fact in block.facts.iter().filter(|fact| fact.atoms().all(|a| self.relevance.has(a))) {
            let is_test = !matches!(fact.ground, Ground::Definition(_));
            mentions.extend(fact.clause.expressions().map(|tested| (tested.clone(), is_test)));
        }
        let mut inside = BTreeSet::new();
        for body in block.heads.iter().filter_map(|&head| graph.body(head)) {
            self.prepare(body, &mut inside);
        }
        for &head in &block.heads {
            self.graph.exits(head).iter().for_each(|&exit| self.choose(exit, &inside));
        }
        if let Some(edge) = block.end.edge() {
            let passed = graph.passed(edge).into_iter().filter(|(own, _)| self.relevance.has(*own));
            inside.extend(passed.map(|(_, value)| (value, false)));
        }
        let mut later = block.end.successors();
        if let End::Region(body, resumes) = &block.end {
            self.prepare(*body, &mut inside);
            resumes.iter().for_each(|&resume| self.choose(self.graph.exit_before(resume), &inside));
            later.retain(|other| other != body);
        }
        block.heads.iter().for_each(|&head| self.choose(head, &inside));
        mentions.append(&mut inside);
        later.into_iter().for_each(|next| self.prepare(next, mentions));
    }

    fn choose(&mut self, id: PointId, mentions: &BTreeSet<(Affine, bool)>) {
        let point = self.graph.point(id);
        let mut own = point.parameters.clone();
        if let Role::Exit(Some(head)) = point.role {
            own.extend(&self.graph.point(head).parameters);
        }
        own.retain(|&parameter| self.relevance.has(parameter));
        own.truncate(MOST_COORDINATES);
        let outside = mentions.iter().flat_map(|(expression, _)| expression.atoms());
        let outside: BTreeSet<Var> = outside.filter(|&atom| atom < point.first_local).collect();
        let mut coordinates = own.clone();
        coordinates.extend(outside.into_iter().rev().take(MOST_COORDINATES - own.len()));
        coordinates.sort();
        let is_over_coordinates = |tested: &Affine| {
            tested.atoms().all(|atom| coordinates.contains(&atom))
                && !tested.is_older_than(point.first_local)
        };
        let tests =
            mentions.iter().filter(|(tested, is_test)| *is_test && is_over_coordinates(tested));
        let signs = own.iter().map(|&parameter| Affine::atom(parameter).shifted(-1));
        let strict = signs.chain(tests.map(|(tested, _)| tested.clone()));
        let guesses = strict.flat_map(|guess| [guess.shifted(1), guess]).collect();
        self.points[id.at()] = Knowledge { coordinates, guesses, state: State::default() };
    }

    fn state(&mut self, point: PointId) -> &mut State {
        &mut self.points[point.at()].state
    }

    /// Follows every path from `id`. The walk `is_final` if no fact that it starts from will change.
    fn walk(&mut self, id: BlockId, mut facts: Facts, is_final: bool) -> Result<(), Exhausted> {
        let block = self.graph.block(id);
        self.budget.spend(1)?;
        for fact in block.facts.iter().filter(|fact| fact.atoms().all(|a| self.relevance.has(a))) {
            self.budget.spend(4)?;
            let Some(more) = facts.and_clause(&fact.clause) else { return Ok(()) };
            facts = more;
        }
        if is_final {
            self.found[id.at()] = Some(facts.clone());
        }
        match &block.end {
            End::Jump(edge) => self.arrive(id, edge, &facts),
            End::Region(_, resumes) | End::Call(_, resumes) => {
                // An inner group whose results do not matter can wait for the final walk.
                let waits = !is_final
                    && !block.heads.is_empty()
                    && !resumes
                        .iter()
                        .any(|&resume| self.has_results(self.graph.exit_before(resume)));
                if !waits {
                    self.enter(id, &facts, is_final)?;
                }
                for &resume in resumes {
                    let after = if waits {
                        Some(facts.clone())
                    } else {
                        self.resume(resume, &facts, resumes.len())?
                    };
                    after.map_or(Ok(()), |after| self.walk(resume, after, is_final))?;
                }
                Ok(())
            }
            end => {
                let mut successors = end.successors().into_iter();
                successors.try_for_each(|next| self.walk(next, facts.clone(), is_final))
            }
        }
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
                    self.walk_head(head, facts, false)?;
                }
                if self
                    .graph
                    .exits(head)
                    .iter()
                    .fold(false, |any, &exit| std::mem::take(&mut self.state(exit).is_dirty) || any)
                {
                    block.heads.iter().for_each(|&caller| self.state(caller).is_dirty = true);
                }
            }
        }
        group.iter().for_each(|&point| self.state(point).is_settled = true);
        if is_final {
            block.heads.iter().try_for_each(|&head| self.walk_head(head, facts, true))?;
        }
        Ok(())
    }

    fn walk_head(&mut self, head: PointId, outer: &Facts, is_final: bool) -> Result<(), Exhausted> {
        let Some(own) = &self.points[head.at()].state.facts else { return Ok(()) };
        self.budget.spend(4 * own.len())?;
        match (outer.clone().and_all(own), self.graph.body(head)) {
            (Some(facts), Some(body)) => self.walk(body, facts, is_final),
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
                hull.absorb(self.image(edge, facts)?);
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
                hull.absorb(old.image(&coordinates.copied().map(Affine::atom).collect::<Vec<_>>()));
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

    /// The simplest facts about `hull`, together with some that are `known` to hold on it.
    fn describe(
        &mut self,
        point: PointId,
        hull: &Hull,
        known: Vec<Affine>,
    ) -> Result<Vec<Affine>, Exhausted> {
        let Knowledge { coordinates, guesses, .. } = &self.points[point.at()];
        self.budget.spend(2 * coordinates.len().pow(2) + guesses.len())?;
        let mut facts = hull.constraints(coordinates);
        facts.retain(|fact| fact.terms().len() <= MOST_TERMS);
        let holds =
            |guess: &&Affine| hull.least(coordinates, guess).is_some_and(|least| least >= 0);
        let found = std::mem::replace(&mut facts, known);
        for fact in guesses.iter().filter(holds).chain(&found) {
            if facts.len() < MOST_FACTS && !facts.contains(fact) {
                facts.push(fact.clone());
            }
        }
        // The strongest come first, and then make the others cheap to assume.
        facts.reverse();
        Ok(facts)
    }
}
