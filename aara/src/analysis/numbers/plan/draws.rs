//! The sources that one claim draws on. Each adds unknowns to the linear program, so they are few.

use super::supply::{Place, Sources, Supplier};
use super::{Draw, LARGEST_CONSTANT, Question, Source, Standing, Way};
use crate::analysis::numbers::Goal;
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::Graph;

/// How many sources a claim may draw on that are parallel to it, and how many that are not.
const MOST_DRAWS: usize = 3;
const MOST_SOURCES: usize = 32;
const MOST_REMAINDERS_IN_A_ROW: usize = 2;

/// A source that is at least `[size]`, and that at least the distance claimed plus `slack`.
struct Offer {
    source: Source,
    size: Affine,
    slack: i128,
    /// By how much `size` exceeds the distance, if that is a constant.
    gap: Option<i128>,
    /// Whether it is the same in every round of the present function.
    is_fixed: bool,
}

impl Draw {
    /// On a source that is at least `[distance] + slack`.
    fn new(source: Source, distance: &Affine, slack: i128) -> Self {
        let (gain, back) = (slack.max(0), (-slack).max(0));
        let (part, standing) = (distance.shifted(-back), Standing::Kept);
        Self { source, gain, part, back, is_exact: false, standing, remainder: None }
    }
}

impl Supplier<'_> {
    /// Adds to `sources` what the draws leave.
    pub fn draws(
        &mut self,
        place: Place<'_>,
        question: &Question<'_>,
        cap: Option<i128>,
        sources: &mut Sources,
    ) -> Vec<Way> {
        let offers = self.choose(place, self.offers(place, question, cap, sources));
        let main = self.main_offer(place, &offers).map(|main| main.source);
        let own = offers.iter().filter(|offer| matches!(offer.source, Source::Own(_)));
        let widest = own.filter_map(|offer| Some((offer.gap?, offer.source))).max();
        let (widest, mut ways) = (widest.map(|(_, source)| source), Vec::new());
        for offer in offers {
            let mut draw = Draw {
                is_exact: offer.gap.is_some(),
                standing: self.standing(place, &offer, main, widest),
                ..Draw::new(offer.source, question.distance, offer.slack)
            };
            // What a loop does not change it must pass on whole, so the rest of that serves nothing.
            let is_likely = main.is_none() || draw.standing != Standing::Spare;
            if is_likely && !offer.is_fixed && sources.len() < MOST_SOURCES {
                self.keep_remainder(&mut draw, place, &offer.size, sources);
            }
            // `[n - 1]` is less than `[n]` unless both are zero, which saves a linear term.
            ways.push(match offer.gap.map(|gap| gap - offer.slack) {
                Some(excess @ 1..=LARGEST_CONSTANT) if !place.recurs => {
                    Way::Truncated(draw, excess)
                }
                _ => Way::Draw(draw),
            });
        }
        ways
    }

    /// Whether claims share one draw of `step`. That makes the linear program larger, so it is
    /// kept for a step that each round of a loop chooses anew.
    pub fn is_shared(&self, place: Place<'_>, step: &Affine) -> bool {
        let graph = self.discovery.graph;
        let head = graph.block(place.block).head;
        graph.exits(head).is_empty() && !step.is_older_than(graph.point(head).first_local)
    }

    /// Draws `step` on a source, for later claims to share.
    pub fn advance(
        &mut self,
        place: Place<'_>,
        (source, size): (Source, &Affine),
        step: &Affine,
        sources: &mut Sources,
    ) {
        let slack = Question::new(place.facts, step).and_then(|question| question.slack(size));
        let Some(slack) = slack else { return };
        let mut draw = Draw::new(source, step, slack);
        self.keep_remainder(&mut draw, place, size, sources);
        if draw.remainder.is_some() {
            self.plan.advances.entry(place.block).or_default().push(draw);
        }
    }

    /// All that say more than the cap does, the latest first.
    fn offers(
        &self,
        place: Place<'_>,
        question: &Question<'_>,
        cap: Option<i128>,
        sources: &Sources,
    ) -> Vec<Offer> {
        let graph = self.discovery.graph;
        let first_local = graph.point(graph.block(place.block).head).first_local;
        let atoms = question.positive.related_atoms(question.distance).into_iter().rev();
        let carriers = atoms.filter(|&atom| graph.is_carrier(atom));
        let carriers = carriers.map(|atom| (Source::Carrier(atom), Affine::atom(atom)));
        let offer = |(source, size): (Source, Affine)| {
            let (slack, gap) =
                (question.slack(&size)?, size.minus(question.distance).as_constant());
            let beats = |cap| slack > question.facts.least(&size).unwrap_or(0).max(0) - cap;
            let is_fixed = size.is_older_than(first_local);
            (gap.is_some() || cap.is_none_or(beats)).then_some(Offer {
                source,
                size,
                slack,
                gap,
                is_fixed,
            })
        };
        sources.iter().rev().cloned().chain(carriers).filter_map(offer).collect()
    }

    fn choose(&self, place: Place<'_>, mut offers: Vec<Offer>) -> Vec<Offer> {
        let taken_from = |offer: &Offer| match offer.source {
            Source::Taken(at) => self.plan.remainders[at],
            _ => None,
        };
        if place.recurs {
            offers.retain(|offer| offer.gap.is_some() || taken_from(offer).is_none());
        } else {
            // To draw on these again would leave one more remainder for the next round to collect.
            let tapped: Vec<Source> = offers.iter().filter_map(taken_from).collect();
            offers.retain(|offer| offer.gap.is_some() || !tapped.contains(&offer.source));
        }
        let (mut parallel, mut others): (Vec<_>, Vec<_>) =
            offers.into_iter().partition(|offer| offer.gap.is_some());
        let is_own =
            |offer: &Offer| Some(self.first_source(offer.source)) == place.ghost.map(Source::Own);
        let is_last_resort =
            |offer: &Offer| offer.is_fixed || matches!(offer.source, Source::Carrier(_));
        let family = place.ghost.map(|ghost| self.discovery.family(ghost));
        parallel.sort_by_key(|offer| (!is_own(offer), taken_from(offer).is_some()));
        others.sort_by_key(|offer| {
            let (kind, age) = match offer.source {
                Source::Taken(_) => (0, 0),
                Source::Remainder(_) => (0, 1),
                Source::Result(..) => (1, 0),
                Source::Own(ghost) if Some(self.discovery.family(ghost)) == family => (1, 0),
                Source::Own(ghost) => (2, ghost.at()),
                Source::Carrier(_) => (3, 0),
            };
            (is_last_resort(offer), !is_own(offer), kind, offer.slack < 0, age)
        });
        let moving = others.iter().filter(|offer| !is_last_resort(offer)).count();
        let resorts =
            moving == 0 && parallel.iter().all(|offer| matches!(offer.source, Source::Result(..)));
        others.truncate(MOST_DRAWS.min(moving + usize::from(resorts)));
        parallel.truncate(MOST_DRAWS);
        parallel.append(&mut others);
        parallel
    }

    /// The one that is likely to be enough: the ghost claimed, if it comes round no larger, or
    /// else the nearest ghost that moves with the distance.
    fn main_offer<'o>(&self, place: Place<'_>, offers: &'o [Offer]) -> Option<&'o Offer> {
        let is_in_root = self.discovery.graph.block(place.block).head == Graph::ROOT;
        if self.discovery.goal == Goal::Thorough || is_in_root {
            return None;
        }
        let own = offers
            .iter()
            .find(|offer| Some(offer.source) == place.ghost.map(Source::Own) && offer.slack >= 0);
        let ghosts = offers.iter().filter(|offer| {
            !offer.is_fixed && matches!(offer.source, Source::Own(_) | Source::Result(..))
        });
        own.or_else(|| {
            ghosts.filter(|offer| offer.gap.is_some()).min_by_key(|offer| offer.gap.map(i128::abs))
        })
    }

    /// Of ghosts that differ by constants, the `widest` can carry all the potential round a cycle.
    fn standing(
        &self,
        place: Place<'_>,
        offer: &Offer,
        main: Option<Source>,
        widest: Option<Source>,
    ) -> Standing {
        let own = place.ghost.map(Source::Own);
        match offer.source {
            source if Some(source) == main => Standing::Main,
            source if Some(self.first_source(source)) == own => Standing::Kept,
            Source::Result(..) | Source::Carrier(_) if offer.gap.is_some() => Standing::Kept,
            Source::Remainder(_) | Source::Taken(_) if offer.gap.is_some() && main != own => {
                Standing::Kept
            }
            source if Some(source) == widest && main != own => Standing::Kept,
            _ => Standing::Spare,
        }
    }

    /// `source`, and if it is a remainder, all that it is left of.
    fn sources_behind(&self, source: Source) -> impl Iterator<Item = Source> {
        std::iter::successors(Some(source), |source| self.plan.remainders[source.remainder()?])
    }

    fn first_source(&self, source: Source) -> Source {
        self.sources_behind(source).last().unwrap_or(source)
    }

    /// Adds to `sources` what a draw leaves of `size`, unless that is a constant.
    fn keep_remainder(
        &mut self,
        draw: &mut Draw,
        place: Place<'_>,
        size: &Affine,
        sources: &mut Sources,
    ) {
        let left = size.minus(&draw.part).shifted(-draw.gain);
        let depth = self.sources_behind(draw.source).count();
        let is_worn = depth > MOST_REMAINDERS_IN_A_ROW;
        if left.as_constant().is_some() || !left.is_modest() || is_worn {
            return;
        }
        let Some(least @ 0..=LARGEST_CONSTANT) = place.facts.least(&draw.part) else { return };
        // What the part always has is gained from the source, and then added to the claim again.
        draw.part = draw.part.shifted(-least);
        (draw.gain, draw.back) = (draw.gain + least, draw.back + least);
        draw.remainder = Some(self.plan.remainders.len());
        sources.push((Source::Remainder(self.plan.remainders.len()), left));
        if depth == 1 && !place.recurs && self.is_shared(place, &draw.part) {
            sources.push((Source::Taken(self.plan.remainders.len()), draw.part.clone()));
        }
        self.plan.remainders.push(Some(draw.source));
    }
}
