//! The distances that may drive a recursion: a test `i < n` on a path that recurs gives `[n - i]`.

use super::discover::{Discovery, Lineage};
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, Edge, Ground, Kind, PointId};
use crate::analysis::numbers::relevance::divided_lists;
use crate::base::budget::Exhausted;
use crate::ir::Var;

impl Discovery<'_> {
    /// Gives each head its seeds, and asks for what each need must have.
    pub fn sow(&mut self) -> Result<(), Exhausted> {
        let graph = self.graph;
        let mut seeds: Vec<(PointId, Affine)> = Vec::new();
        for block in graph.block_ids() {
            let (Some(edge), Some(facts)) = (graph.recursion(block), &self.facts[block.at()])
            else {
                continue;
            };
            self.budget.spend(20)?;
            let head = graph.block(block).head;
            for seed in self.seeds(block, edge, facts) {
                // Of two edges, the one that goes on longer sets the constant.
                match seeds.iter_mut().find(|(at, other)| *at == head && other.is_parallel(&seed)) {
                    Some((_, other)) => other.constant = other.constant.max(seed.constant),
                    None => seeds.push((head, seed)),
                }
            }
        }
        for (head, mut seed) in seeds {
            // The parts of a list add up to its length, and not to one less.
            if seed.as_shifted_atom().is_some_and(|atom| graph.kind(atom) == Some(Kind::List)) {
                seed.constant = seed.constant.max(0);
            }
            self.add(head, seed, Lineage::default(), true);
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

    /// Distances that are at least one whenever `edge` is taken.
    fn seeds(&self, block: BlockId, edge: &Edge, facts: &Facts) -> Vec<Affine> {
        let divides = !divided_lists(self.graph, block).is_empty();
        let tested = self.guards(block, edge, facts, &|ground| match ground {
            Ground::Test => true,
            Ground::Match => divides,
            Ground::Survival | Ground::Definition(_) => false,
        });
        if !tested.is_empty() {
            return tested;
        }
        self.guards(block, edge, facts, &|ground| matches!(ground, Ground::Survival))
    }

    fn guards(
        &self,
        block: BlockId,
        edge: &Edge,
        facts: &Facts,
        counts: &dyn Fn(Ground) -> bool,
    ) -> Vec<Affine> {
        let (graph, head) = (self.graph, self.graph.block(block).head);
        let point = graph.point(head);
        let Some(last) = point.parameters.last() else { return Vec::new() };
        let (first_inner, passed) = (Var::new(last.at() + 1), graph.passed(edge));
        let on_path = graph.path(block).flat_map(|earlier| &graph.block(earlier).facts);
        let mut guards = Vec::new();
        for fact in on_path.filter(|fact| counts(fact.ground)) {
            let conclusions = &fact.clause.conclusions;
            let is_equation = matches!(&conclusions[..], [a, b] if a.plus(b) == Affine::default());
            for guard in conclusions.iter().filter(|guard| facts.entail(guard)) {
                if guard.is_older_than(first_inner) {
                    guards.push(guard.clone());
                } else if !is_equation {
                    let bounds = facts.upper_bounds(guard, first_inner).into_iter();
                    guards.extend(bounds.map(|(_, bound)| bound));
                }
            }
        }
        guards.retain(|guard| {
            let may_shrink =
                edge.target != head || !facts.entail(&guard.substituted(&passed).minus(guard));
            !guard.is_older_than(point.first_local) && may_shrink
        });
        let mut seeds: Vec<Affine> =
            guards.iter().map(|guard| guard.reduced().1.shifted(1)).collect();
        // Of two tests on one path, the stricter sets the constant.
        seeds.sort();
        seeds.dedup_by(|later, earlier| later.is_parallel(earlier));
        seeds
    }
}
