//! The distances that may drive a recursion: a test `i < n` on a path that recurs gives `[n - i]`.

use super::discover::{Discovery, Lineage};
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, Edge, Ground, Kind, PointId, Role};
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
            for &recursion in &recursions {
                self.budget.spend(20)?;
                seeds.extend(self.seeds(recursion, &recursions));
            }
            // Of two edges, the one that goes on longer sets the constant.
            seeds.sort_by(|a, b| b.cmp(a));
            seeds.dedup_by(|later, earlier| later.is_parallel(earlier));
            for seed in seeds {
                // The parts of what is divided add up to its size, and not to one less.
                let is_list =
                    seed.as_shifted_atom().is_some_and(|atom| graph.kind(atom) == Some(Kind::List));
                let divides = !graph.exits(head).is_empty() && recursions.len() > 1;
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
    fn seeds(&self, recursion: Recursion<'_>, all: &[Recursion<'_>]) -> Vec<Affine> {
        let divides = !divided_lists(self.graph, recursion.block).is_empty();
        let is_test =
            |ground| matches!(ground, Ground::Test) || divides && matches!(ground, Ground::Match);
        let mut guards = self.shrinking(recursion, all, &is_test);
        if guards.is_empty() {
            guards = self.shrinking(recursion, all, &|ground| matches!(ground, Ground::Survival));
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
        counts: &dyn Fn(Ground) -> bool,
    ) -> Vec<Affine> {
        let Recursion { block, edge, facts } = recursion;
        let head = self.graph.block(block).head;
        let point = self.graph.point(head);
        let Some(last) = point.parameters.last() else { return Vec::new() };
        let (first_inner, mut guards) = (Var::new(last.at() + 1), Vec::new());
        let tested = self.guards(block, Var(0), counts).into_iter();
        for Guard { expression, is_equation } in
            tested.filter(|guard| facts.entail(&guard.expression))
        {
            if expression.is_older_than(first_inner) {
                guards.push(expression);
            } else if !is_equation {
                let bounds = facts.upper_bounds(&expression, first_inner).into_iter();
                guards.extend(bounds.map(|(_, bound)| bound));
            }
        }
        guards.retain(|guard| !guard.is_older_than(point.first_local));
        let is_loop_condition = |guard: &Affine| all.iter().all(|other| other.facts.entail(guard));
        if edge.target != head {
            // What becomes of a guard is not seen from here, so the obvious ones must do.
            let is_phase = self.graph.function(edge.target) == self.graph.function(head);
            if !is_phase && guards.iter().any(is_loop_condition) {
                guards.retain(is_loop_condition);
            }
            return guards;
        }
        let passed = self.graph.passed(edge);
        let growth = |guard: &Affine| guard.substituted(&passed).minus(guard);
        let shrinks = |guard: &Affine| facts.most(&growth(guard)).is_some_and(|most| most < 0);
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
        counts: &dyn Fn(Ground) -> bool,
    ) -> BTreeSet<Guard> {
        let (graph, mut found) = (self.graph, BTreeSet::new());
        let path = graph.path(block).map(|earlier| graph.block(earlier));
        for earlier in path.take_while(|earlier| earlier.next_variable >= first) {
            for fact in earlier.facts.iter().filter(|fact| counts(fact.ground)) {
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
