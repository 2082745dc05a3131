//! The distances that may drive a recursion: a test `i < n` on a path that recurs gives `[n - i]`.

use super::discover::{Discovery, Lineage};
use crate::analysis::numbers::Goal;
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, Edge, End, Ground, Kind, PointId, Role};
use crate::analysis::numbers::relevance::divided_lists;
use crate::base::budget::Exhausted;
use crate::ir::Var;
use std::collections::BTreeSet;

/// An edge that closes a cycle.
#[derive(Clone, Copy)]
pub(super) struct Recursion<'a> {
    block: BlockId,
    edge: &'a Edge,
    pub facts: &'a Facts,
}

/// An expression that a test has shown to be at least zero.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Guard {
    expression: Affine,
    is_equation: bool,
}

impl<'a> Discovery<'a> {
    /// Gives each head its seeds, and asks for what each need must have.
    pub fn sow(&mut self) -> Result<(), Exhausted> {
        let graph = self.graph;
        for head in (0..graph.points.len()).map(PointId::new) {
            let (recursions, mut seeds) = (self.recursions(head), Vec::new());
            // Tests that only choose between other heads matter if nothing else drives the group.
            let is_eager = self.goal == Goal::Thorough || !self.is_driven(head);
            for &recursion in &recursions {
                self.budget.spend(20)?;
                seeds.extend(self.seeds(recursion, &recursions, is_eager));
            }
            // Of two edges, the one that goes on longer sets the constant.
            seeds.sort_by(|a, b| b.cmp(a));
            seeds.dedup_by(|later, earlier| later.is_parallel(earlier));
            let divides =
                !graph.exits(head).is_empty() && (recursions.len() > 1 || self.forks(head));
            for seed in seeds {
                // The parts of what is divided add up to its size, and not to one less.
                let is_list =
                    seed.as_shifted_atom().is_some_and(|atom| graph.kind(atom) == Some(Kind::List));
                let whole = seed.with_constant(seed.constant.max(0));
                for seed in [(!is_list).then_some(seed), (is_list || divides).then_some(whole)]
                    .into_iter()
                    .flatten()
                {
                    self.add(head, seed, Lineage::default(), true);
                }
            }
        }
        for block in graph.block_ids() {
            for distance in
                graph.block(block).needs.iter().filter_map(|n| graph.measure(n.original))
            {
                self.want(block, distance, Lineage::default())?;
            }
        }
        Ok(())
    }

    /// Whether a head in the group of `head` has a seed so far.
    fn is_driven(&self, head: PointId) -> bool {
        let group = self.graph.group(head);
        self.candidates.iter().any(|other| other.is_seed && self.graph.group(other.point) == group)
    }

    /// Whether some path through the group of `head` recurs twice.
    fn forks(&self, head: PointId) -> bool {
        let graph = self.graph;
        let recurs = |&block: &BlockId| graph.recursion(block).is_some();
        let own = |&block: &BlockId| graph.group(graph.block(block).head) == graph.group(head);
        let mut calls = graph.block_ids().filter(own).filter(recurs);
        calls.any(|call| graph.path(call).filter(recurs).count() > 1)
    }

    /// Whether `block` follows a test that could have gone another way.
    fn is_open(&self, block: BlockId) -> bool {
        let parent = self.graph.block(block).parent.map(|parent| &self.graph.block(parent).end);
        let Some(End::Branch(_, branches)) = parent else { return false };
        branches.iter().any(|other| other.body != block && self.facts[other.body.at()].is_some())
    }

    /// The edges from the function of `head` back into its group.
    pub fn recursions(&self, head: PointId) -> Vec<Recursion<'a>> {
        let (graph, facts) = (self.graph, self.facts);
        let recursion = |&block: &BlockId| {
            Some(Recursion {
                block,
                edge: graph.recursion(block)?,
                facts: facts[block.at()].as_ref()?,
            })
        };
        self.departures[head.at()].iter().filter_map(recursion).collect()
    }

    /// Distances that are at least one whenever `recursion` is taken, and that it may shrink.
    fn seeds(
        &self,
        recursion: Recursion<'_>,
        all: &[Recursion<'_>],
        is_eager: bool,
    ) -> Vec<Affine> {
        let divides = !divided_lists(self.graph, recursion.block).is_empty();
        let decides = |block, ground| match ground {
            Ground::Test => self.is_open(block),
            Ground::Match => divides,
            Ground::Survival | Ground::Definition(_) => false,
        };
        let mut guards = self.shrinking(recursion, all, is_eager, &decides);
        let is_own = recursion.edge.target == self.graph.block(recursion.block).head;
        if self.goal == Goal::Thorough || guards.is_empty() && (is_eager || is_own) {
            let holds = |_, ground| matches!(ground, Ground::Test | Ground::Survival);
            guards.extend(self.shrinking(recursion, all, is_eager, &holds));
        }
        let mut seeds: Vec<Affine> =
            guards.iter().map(|guard| guard.reduced().1.shifted(1)).collect();
        // Of two tests on one path, the stricter sets the constant.
        seeds.sort();
        seeds.dedup_by(|later, earlier| later.is_parallel(earlier));
        seeds
    }

    /// The guards of `recursion` that may shrink, in terms of its function's parameters.
    fn shrinking(
        &self,
        recursion: Recursion<'_>,
        all: &[Recursion<'_>],
        is_eager: bool,
        counts: &dyn Fn(BlockId, Ground) -> bool,
    ) -> Vec<Affine> {
        let Recursion { block, edge, facts } = recursion;
        let head = self.graph.block(block).head;
        let point = self.graph.point(head);
        let Some(last) = point.parameters.last() else { return Vec::new() };
        let (first_inner, mut guards, mut inner) =
            (Var::new(last.at() + 1), Vec::new(), Vec::new());
        let tested = self.guards(block, Var(0), counts).into_iter();
        for Guard { expression, is_equation } in
            tested.filter(|guard| facts.entail(&guard.expression))
        {
            if expression.is_older_than(first_inner) {
                guards.push(expression);
            } else if !is_equation {
                inner.push(expression);
            }
        }
        let passed = self.graph.passed(edge);
        let growth = |guard: &Affine| guard.substituted(&passed).minus(guard);
        let shrinks = |guard: &Affine| facts.most(&growth(guard)).is_some_and(|most| most < 0);
        // What tests on later values imply is of interest only if the parameters' own fall short.
        if self.goal == Goal::Thorough || edge.target != head || !guards.iter().any(shrinks) {
            let bounds = inner.iter().flat_map(|tested| facts.upper_bounds(tested, first_inner));
            guards.extend(bounds.map(|(_, bound)| bound));
        }
        guards.retain(|guard| !guard.is_older_than(point.first_local));
        let is_loop_condition = |guard: &Affine| all.iter().all(|other| other.facts.entail(guard));
        if edge.target != head {
            // What becomes of a guard is not seen from here, so the obvious ones must do.
            let is_phase = self.graph.function(edge.target) == self.graph.function(head);
            if !is_eager || !is_phase && guards.iter().any(is_loop_condition) {
                guards.retain(is_loop_condition);
            }
            return guards;
        }
        guards.retain(|guard| !facts.entail(&growth(guard)));
        // Beside one that is sure to shrink, only the conditions of the whole loop are of interest.
        if guards.iter().any(shrinks) {
            guards.retain(|guard| shrinks(guard) || is_loop_condition(guard));
        }
        guards
    }

    /// The tests on the way to `block` since `first` was defined, also those inside regions.
    fn guards(
        &self,
        block: BlockId,
        first: Var,
        counts: &dyn Fn(BlockId, Ground) -> bool,
    ) -> BTreeSet<Guard> {
        let (graph, mut found) = (self.graph, BTreeSet::new());
        let path = graph.path(block).map(|id| (id, graph.block(id)));
        for (id, earlier) in path.take_while(|(_, earlier)| earlier.next_variable >= first) {
            for fact in earlier.facts.iter().filter(|fact| counts(id, fact.ground)) {
                let conclusions = &fact.clause.conclusions;
                let is_equation =
                    matches!(&conclusions[..], [a, b] if a.plus(b) == Affine::default());
                found.extend(
                    conclusions.iter().cloned().map(|expression| Guard { expression, is_equation }),
                );
            }
            // With only one way on, the tests inside have decided nothing.
            let has_choice =
                earlier.parent.is_some_and(|owner| graph.block(owner).end.resumes().len() > 1);
            let Some(resume) = earlier.resumes.as_ref().filter(|_| has_choice) else { continue };
            let exit = graph.point(resume.exit);
            for &inside in self.entries[resume.exit.at()]
                .iter()
                .filter(|_| matches!(exit.role, Role::Exit(None)))
            {
                let edge = graph.block(inside).end.edge().expect("it is an entry");
                let as_result = |(result, value): (Var, Affine)| {
                    Some((value.as_shifted_atom()?, Affine::atom(result).shifted(-value.constant)))
                };
                let mut results: Vec<_> =
                    graph.passed(edge).into_iter().filter_map(as_result).collect();
                results.retain(|(atom, _)| *atom >= exit.first_local);
                let is_visible = |atom: Var| {
                    atom < exit.first_local || results.iter().any(|(own, _)| *own == atom)
                };
                for guard in self.guards(inside, Var::new(exit.first_local.at() + 1), counts) {
                    if guard.expression.atoms().all(is_visible) {
                        found.insert(Guard {
                            expression: guard.expression.substituted(&results),
                            ..guard
                        });
                    }
                }
            }
        }
        found
    }
}
