//! Logarithms. A recursion that halves a distance, or doubles a number below a limit, gets a ghost
//! for the rounds that it has left. That *fuel* starts at the number of binary digits of a size.

use super::discover::{Discovery, Lineage};
use super::{GhostId, LARGEST_CONSTANT, Logarithm, Pass, Plan, Question};
use crate::analysis::numbers::facts::{Affine, Facts};
use crate::analysis::numbers::graph::{BlockId, Graph, PointId};
use crate::base::budget::Exhausted;
use crate::base::graph::Components;
use std::collections::{BTreeMap, BTreeSet};

/// Up to here, a number that loses a constant may happen to halve.
const SMALL: i128 = 8;

/// Each takes a search of its own. Further recursions share the last.
const MOST_MEASURED: usize = 8;

/// What a ghost is never below, where `digits` counts binary digits.
#[derive(Clone, Debug, PartialEq)]
pub enum Fuel {
    /// `digits([distance])`
    Halving(Affine),
    /// How often `[distance]` can lose a quarter, which is at most `3 * digits([distance])`.
    Waning(Affine),
    /// `digits([limit]) - digits(number) + 1`, whenever `number` is positive.
    Doubling { number: Affine, limit: Affine },
}

/// A ghost for fuel, and how each edge into its head fills it.
pub(super) struct Tank {
    pub head: PointId,
    pub fuel: Fuel,
    pub fillings: Vec<(BlockId, Filling)>,
}

pub(super) enum Filling {
    /// Another tank, by position, less this much.
    From(usize, i128),
    /// So many times the digits of a size.
    Fresh(i128, Affine),
    Within(Within),
}

/// So many `times` the digits of a `size`, which the facts put below each of some `limits`.
pub struct Within {
    pub times: i128,
    pub size: Affine,
    pub limits: Vec<Affine>,
}

/// One tank can fill another at the edge that ends a block.
struct Link {
    block: BlockId,
    from: usize,
    to: usize,
    burns: bool,
    /// Whether it burns for a better reason than that the numbers are small.
    is_telling: bool,
}

impl Fuel {
    /// Whether at least one round is left.
    pub fn is_left(&self, facts: &Facts) -> bool {
        match self {
            Self::Halving(distance) | Self::Waning(distance) => facts.entail(&distance.shifted(-1)),
            Self::Doubling { number, limit } => {
                facts.entail(&number.shifted(-1)) && facts.entail(&limit.minus(number))
            }
        }
    }

    fn map(&self, change: impl Fn(&Affine) -> Affine) -> Self {
        match self {
            Self::Halving(distance) => Self::Halving(change(distance)),
            Self::Waning(distance) => Self::Waning(change(distance)),
            Self::Doubling { number, limit } => {
                Self::Doubling { number: change(number), limit: change(limit) }
            }
        }
    }

    /// What halves or doubles.
    fn mover(&self) -> &Affine {
        let (Self::Halving(mover) | Self::Waning(mover) | Self::Doubling { number: mover, .. }) =
            self;
        mover
    }

    /// Whether this is enough for `next`, and if so, whether with a round to spare.
    fn covers(&self, next: &Self, facts: &Facts) -> Option<bool> {
        let shrinks = |own: &Affine, next: &Affine, kept: i128, of: i128| {
            let Some(question) = Question::new(facts, next) else {
                return Some(self.is_left(facts));
            };
            question.positive.entail(&own.minus(next)).then(|| {
                self.is_left(facts)
                    && question.positive.entail(&own.times(kept).plus_times(-of, next))
            })
        };
        match (self, next) {
            (Self::Halving(own), Self::Halving(next)) => shrinks(own, next, 1, 2),
            (Self::Waning(own), Self::Waning(next)) => shrinks(own, next, 3, 4),
            (Self::Doubling { number, limit }, Self::Doubling { number: grown, limit: next }) => {
                let grows = number == grown
                    || facts.entail(&number.shifted(-1)) && facts.entail(&grown.minus(number));
                (grows && facts.entail(&limit.minus(next)))
                    .then(|| self.is_left(facts) && facts.entail(&grown.plus_times(-2, number)))
            }
            _ => None,
        }
    }

    fn fresh(self, graph: &Graph, facts: &Facts) -> Filling {
        let (times, size) = match self {
            Self::Halving(size) | Self::Doubling { limit: size, .. } => (1, size),
            Self::Waning(size) => (3, size),
        };
        let has_cap = facts.most(&size).is_some_and(|cap| cap <= LARGEST_CONSTANT);
        let limits = if has_cap { Vec::new() } else { limits(&size, graph, facts) };
        if limits.is_empty() {
            Filling::Fresh(times, size)
        } else {
            Filling::Within(Within { times, size, limits })
        }
    }
}

/// Distances in the root's arguments that `[size]` does not exceed, the plainest first.
fn limits(size: &Affine, graph: &Graph, facts: &Facts) -> Vec<Affine> {
    let (first, mut limits) = (graph.after_arguments(), vec![size.clone()]);
    if !size.is_older_than(first) {
        let arguments = facts.related_atoms(size).into_iter().filter(|&atom| atom < first);
        let above = |argument: Affine| Some(argument.shifted(facts.most(&size.minus(&argument))?));
        limits = arguments.map(Affine::atom).filter_map(above).collect();
        limits.extend(facts.upper_bounds(size, first).into_iter().map(|(_, limit)| limit));
    }
    limits.retain(|limit| limit.is_modest() && limit.as_constant().is_none());
    limits.iter_mut().for_each(|limit| limit.constant = limit.constant.max(0));
    limits.sort_by_key(|limit| (limit.terms().len(), limit.constant));
    limits
}

/// The tanks that lie on a cycle which burns. The sizes that fill them afresh are wanted.
pub(super) fn find(discovery: &mut Discovery<'_>) -> Result<Vec<Tank>, Exhausted> {
    let candidates = candidates(discovery);
    let links = links(discovery, &candidates)?;
    // A tank that is filled afresh inside its own recursion is seldom of use.
    let mut kept = burning(&candidates, &links, &sealed(discovery, &candidates, &links));
    let is_served =
        |head: PointId, kept: &[usize]| kept.iter().any(|&tank| candidates[tank].0 == head);
    let others: Vec<bool> = candidates.iter().map(|(head, _)| !is_served(*head, &kept)).collect();
    kept.extend(burning(&candidates, &links, &others));
    kept.sort();
    let mut tanks = Vec::new();
    for &candidate in &kept {
        let (head, fuel) = candidates[candidate].clone();
        let mut fillings = Vec::new();
        for block in discovery.entries[head.at()].clone() {
            let into = links.iter().filter(|link| link.block == block && link.to == candidate);
            let usable = into.filter_map(|link| Some((link, kept.binary_search(&link.from).ok()?)));
            let best = usable.max_by_key(|(link, _)| (link.burns, link.from == candidate));
            let facts = discovery.facts[block.at()].as_ref().expect("an entry can be taken");
            let filling = match best {
                Some((link, from)) => Filling::From(from, link.burns.into()),
                None => {
                    fuel.map(|part| discovery.as_passed(block, part)).fresh(discovery.graph, facts)
                }
            };
            if let Filling::Fresh(_, size) = &filling {
                discovery.want(block, size, Lineage::default())?;
            }
            fillings.push((block, filling));
        }
        tanks.push(Tank { head, fuel, fillings });
    }
    Ok(tanks)
}

/// Gives each recursion its own logarithm, if it refills fuel by a size that the facts do not limit.
pub(super) fn measured(plan: &Plan, graph: &Graph) -> BTreeMap<GhostId, Logarithm> {
    let (mut groups, mut measured) = (BTreeMap::new(), BTreeMap::new());
    for (&(_, ghost), pass) in &plan.passes {
        if matches!(pass, Pass::Refill(_, size) if size.takes_logarithm()) {
            let next = Logarithm::Measured(groups.len().min(MOST_MEASURED - 1));
            let group = graph.group(plan.ghosts[ghost.at()].point);
            measured.insert(ghost, *groups.entry(group).or_insert(next));
        }
    }
    measured
}

/// The candidates that every edge inside their group can fill from another such.
fn sealed(discovery: &Discovery<'_>, candidates: &[(PointId, Fuel)], links: &[Link]) -> Vec<bool> {
    let mut is_sealed = vec![true; candidates.len()];
    loop {
        let filled: BTreeSet<_> = links
            .iter()
            .filter(|link| is_sealed[link.from])
            .map(|link| (link.to, link.block))
            .collect();
        let holds = |(at, (head, _)): (usize, &(PointId, Fuel))| {
            let mut inside = discovery.entries[head.at()]
                .iter()
                .filter(|&&block| discovery.graph.recursion(block).is_some());
            inside.all(|&block| filled.contains(&(at, block)))
        };
        let next: Vec<bool> = candidates.iter().enumerate().map(holds).collect();
        if next == is_sealed {
            return next;
        }
        is_sealed = next;
    }
}

/// The candidates `among` which there is a cycle that burns.
fn burning(candidates: &[(PointId, Fuel)], links: &[Link], among: &[bool]) -> Vec<usize> {
    let links = links.iter().filter(|link| among[link.from] && among[link.to]);
    let mut successors = vec![Vec::new(); candidates.len()];
    links.clone().for_each(|link| successors[link.from].push(link.to));
    let cycles = Components::new(&successors);
    let inside = links.filter(|link| link.is_telling && cycles.of[link.from] == cycles.of[link.to]);
    let burning: BTreeSet<usize> = inside.map(|link| cycles.of[link.from]).collect();
    let burns = |candidate: usize| burning.contains(&cycles.of[candidate]);
    // Candidates come in pairs, and the second is needless beside the first.
    (0..candidates.len()).filter(|&at| burns(at) && !(at % 2 == 1 && burns(at - 1))).collect()
}

/// The kinds of fuel that the seeds suggest, at their heads and at the others of their groups.
fn candidates(discovery: &Discovery<'_>) -> Vec<(PointId, Fuel)> {
    let (graph, all) = (discovery.graph, &discovery.candidates);
    let mut found = Vec::new();
    for (id, candidate) in all.iter().enumerate() {
        let mut lineage = discovery.lineage(Some(GhostId::new(id)));
        let (head, distance) = (candidate.point, &candidate.distance);
        let first_local = graph.point(head).first_local;
        let is_sown_here = lineage.any(|id| {
            all[id.at()].is_seed && graph.point(all[id.at()].point).first_local == first_local
        });
        if !is_sown_here
            || candidate.lineage.layer > 0
            || graph.body(head).is_none()
            || distance.is_older_than(first_local)
        {
            continue;
        }
        // The larger half of `n` may exceed `n / 2`, but counted from the last round it does not.
        let recursions = discovery.recursions(head).into_iter();
        let least = recursions.map(|recursion| recursion.facts.least(distance).unwrap_or(1)).min();
        let to_go = distance.shifted(1 - least.unwrap_or(1).max(1));
        let mut pairs = vec![[Fuel::Halving, Fuel::Waning].map(|kind| (head, kind(to_go.clone())))];
        let rising =
            distance.terms().iter().filter(|&&(atom, factor)| atom >= first_local && factor < 0);
        for &(atom, _) in rising {
            let rest = distance.minus(&distance.part(|other, _| other == atom));
            // An index into a heap goes from `i` to `2 * i + 1`, which doubles `i + 1`.
            pairs.push([0, 1].map(|offset| {
                let number = Affine::atom(atom).shifted(offset);
                (head, Fuel::Doubling { number, limit: rest.shifted(offset - 1) })
            }));
        }
        pairs.retain(|[first, _]| !found.contains(first));
        found.extend(pairs.into_iter().flatten());
    }
    found
}

fn links(discovery: &mut Discovery<'_>, tanks: &[(PointId, Fuel)]) -> Result<Vec<Link>, Exhausted> {
    let (graph, mut links) = (discovery.graph, Vec::new());
    for (to, (head, fuel)) in tanks.iter().enumerate() {
        for &block in &discovery.entries[head.at()] {
            let (Some(facts), Some(_)) = (&discovery.facts[block.at()], graph.recursion(block))
            else {
                continue;
            };
            let next = fuel.map(|part| discovery.as_passed(block, part));
            let own =
                tanks.iter().enumerate().filter(|(_, (own, _))| *own == graph.block(block).head);
            for (from, (_, own)) in own {
                discovery.budget.spend(2)?;
                let Some(burns) = own.covers(&next, facts) else { continue };
                let varies = |expression: &Affine| expression.as_constant().is_none();
                let is_small =
                    |fuel: &Fuel| facts.most(fuel.mover()).is_some_and(|most| most <= SMALL);
                let is_telling = burns
                    && !is_small(own)
                    && !is_small(&next)
                    && varies(next.mover())
                    && varies(&next.mover().minus(own.mover()));
                links.push(Link { block, from, to, burns, is_telling });
            }
        }
    }
    Ok(links)
}
