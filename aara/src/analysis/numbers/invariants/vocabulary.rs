//! Which atoms the facts at a point may mention, and which facts are worth keeping.

use super::{Knowledge, Solver, State};
use crate::analysis::numbers::facts::{Affine, Description, Hull};
use crate::analysis::numbers::graph::{BlockId, End, Ground, PointId, Role};
use crate::base::budget::Exhausted;
use crate::ir::Var;
use std::collections::BTreeSet;

const MOST_COORDINATES: usize = 14;
const MOST_TERMS: usize = 4;
const MOST_FACTS: usize = 40;
const STEEPEST: i128 = 8;

impl Solver<'_> {
    /// Chooses the coordinates and guesses of the points below `id`, and adds to `mentions` the
    /// expressions there. The flag marks those that are tested.
    pub fn prepare(&mut self, id: BlockId, mentions: &mut BTreeSet<(Affine, bool)>) {
        let (graph, block) = (self.graph, self.graph.block(id));
        for fact in &self.assumed[id.at()] {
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

    /// The simplest facts about `hull`, together with some that are `known` to hold on it.
    pub fn describe(
        &mut self,
        point: PointId,
        hull: &Hull,
        known: Vec<Affine>,
    ) -> Result<Vec<Affine>, Exhausted> {
        let Knowledge { coordinates, guesses, .. } = &self.points[point.at()];
        self.budget.spend(2 * coordinates.len().pow(2) + guesses.len())?;
        let Description { equations: mut facts, inequalities: mut others } =
            hull.description(coordinates);
        facts.retain(|fact| fact.terms().len() <= MOST_TERMS);
        others.retain(is_plain);
        others.sort_by_key(|fact| fact.terms().len());
        let holds =
            |guess: &&Affine| hull.least(coordinates, guess).is_some_and(|least| least >= 0);
        others.truncate(MOST_FACTS / 2);
        // Equations keep the polyhedron small, and the strongest facts make the rest cheap to assume.
        facts.append(&mut others);
        let most = facts.len() + MOST_FACTS;
        for fact in known.iter().chain(guesses.iter().filter(holds)) {
            if facts.len() < most && !facts.contains(fact) {
                facts.push(fact.clone());
            }
        }
        Ok(facts)
    }
}

/// Steep facets come of joining points that lie far apart, and say nothing of use.
fn is_plain(fact: &Affine) -> bool {
    let steep = fact.terms().iter().filter(|(_, factor)| factor.abs() > STEEPEST).count();
    let terms = fact.terms().len();
    terms <= MOST_TERMS && (steep == 0 || steep == 1 && terms == 2)
}
