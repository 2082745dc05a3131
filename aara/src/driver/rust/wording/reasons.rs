//! Why a Rust function has no bound.
//!
//! To the analysis, a nest of loops is one recursion. So the loop to blame is found here, as the
//! first site that cannot be paid for, and the analysis's cause is given only if it is about that.

use super::Reader;
use crate::analysis::explain::cause::{Carrier, Cause, Driver, Named, Order, Source, Term};
use crate::analysis::explain::first_unpaid;
use crate::analysis::explain::wording::difference;
use crate::base::{self, limits::with_deep_stack};
use crate::driver::Conclusion;
use crate::front::rust::translate::sites::{Activity, Site, Subject};
use crate::front::rust::translate::{BAGS, Suspect, Suspicion};
use crate::ir::Metric;

const UNKNOWN_SIZES: &str = "no size is known for a number read from a collection, for what is out of view or in a cell, or for the result of wrapping arithmetic or of a cast that may wrap";
const LIMIT_IT: &str = "limit it by a test or by `min`, or pass it in as an argument";
const COUNT_THE_ROUNDS: &str = "count the rounds, and stop at a limit";
const ADD_LESS: &str = "let each round add only an amount that depends on the input, not on what has been built so far";
const MARK_THEM: &str = "add an item only where a test shows that it is new, as `if seen.insert(x)` or `if !seen[x] { seen[x] = true; .. }` do, and never take a mark away";

/// What follows "no bound was found for `f`: ", where it goes, and the way out.
pub(super) struct Reason<'r> {
    pub site: Option<&'r Site>,
    pub summary: String,
    pub note: Option<&'static str>,
    pub help: String,
}

impl<'r> Reason<'r> {
    fn new(site: Option<&'r Site>, summary: impl Into<String>, help: impl Into<String>) -> Self {
        Self { site, summary: summary.into(), note: None, help: help.into() }
    }
}

impl<'r> Reader<'r> {
    /// `unpaid` is a cost that the analysis has found to have no bound.
    pub(super) fn reason(
        &self,
        conclusion: &Conclusion,
        unpaid: Option<&'r Site>,
    ) -> Option<Reason<'r>> {
        // A model's free choice looks like an unknown size to the analysis.
        let is_real = |cause: &&Cause| {
            self.proof.translation.has_unknown_sizes
                || !matches!(cause, Cause::UnknownSize { source: Source::Unknown, .. })
        };
        let (cause, culprit) =
            (conclusion.cause.as_ref().filter(is_real), self.culprit(conclusion));
        let blamed =
            culprit.map(|own| self.site_of(own)).or(unpaid).and_then(|site| self.driver(site));
        let site = blamed.map(|own| self.site_of(own));
        let shown = cause.map(|cause| self.shown(cause, site.or(unpaid)));
        let is_of_sizes = matches!(cause, Some(Cause::Growth { .. }));
        let is_of_calls = shown.as_ref().is_some_and(|own| own.site.is_some_and(is_call));
        match blamed {
            Some(Suspect { kind: Suspicion::Recursion, .. }) => shown.filter(|_| is_of_calls).or_else(|| {
                let help = "give each call a part of the input that no other gets, or count the depth and stop at a limit";
                Some(Reason::new(site, "nothing is known to limit how often this recursive call is made", help))
            }),
            _ if is_of_sizes || is_of_calls && culprit.is_none() => shown,
            Some(suspect) => Some(self.against(suspect, cause, shown)),
            None => shown,
        }
    }

    pub(super) fn site_of(&self, suspect: &Suspect) -> &'r Site {
        self.analyser.translator.site(suspect.site)
    }

    /// The first site whose cost has no bound. Only `steps` has a cost at each loop and call.
    fn culprit(&self, conclusion: &Conclusion) -> Option<&'r Suspect> {
        let translation = &self.proof.translation;
        let program = self.proof.program().filter(|_| {
            self.attributes.metric == Metric::Steps && !self.analyser.is_brief(self.attributes)
        })?;
        let order: Vec<_> = translation.suspects.iter().map(|suspect| suspect.site).collect();
        let (root, sites) = (conclusion.root.function, &translation.text.sites);
        let rank = |span: base::Span| {
            let at = span.range().start.checked_sub(BAGS.len())?;
            let (_, site) = sites.iter().find(|(range, _)| range.contains(&at))?;
            order.iter().position(|own| own == site)
        };
        translation
            .suspects
            .get(with_deep_stack(|| first_unpaid(program, root, order.len(), &rank))?)
    }

    /// What a constant cost is due to: the innermost loop around it.
    pub(super) fn driver(&self, site: &'r Site) -> Option<&'r Suspect> {
        self.around(site).find_map(|outer| {
            let mut suspects = self.proof.translation.suspects.iter();
            suspects.find(|own| {
                std::ptr::eq(self.site_of(own), outer) && own.kind != Suspicion::Constant
            })
        })
    }

    /// The reason why this loop or operation has no bound, though all around it has.
    fn against(
        &self,
        suspect: &Suspect,
        cause: Option<&Cause>,
        shown: Option<Reason<'r>>,
    ) -> Reason<'r> {
        let (site, noun) = (self.site_of(suspect), self.noun(self.site_of(suspect)));
        let is_open = matches!(site.activity, Activity::Loop { keyword: "while" | "loop", .. });
        let shown = shown.filter(|own| own.site.is_some_and(|own| std::ptr::eq(own, site)));
        let emptied = self
            .inside(site)
            .filter_map(|inner| operation(inner, &["pop"]))
            .find_map(|(_, list)| self.growth_inside(site, list).map(|name| (name, list)));
        if let Some((name, list)) = emptied.filter(|_| is_open) {
            let summary = format!(
                "nothing is known to limit what `{name}` adds to `{list}`, which {noun} is to empty"
            );
            return Reason::new(Some(site), summary, MARK_THEM);
        }
        let grown = subject(site).filter(|_| !is_open).and_then(|list| {
            self.around(site)
                .skip(1)
                .filter(|outer| is_loop(outer))
                .find(|outer| self.growth_inside(outer, list).is_some())
                .map(|outer| (list, outer))
        });
        let has_inner_loops = self
            .inside(site)
            .any(|inner| self.driver(inner).is_some_and(|own| own.site != suspect.site));
        match (&suspect.kind, cause, shown) {
            (_, Some(Cause::UnknownSize { .. }), Some(shown)) => shown,
            (Suspicion::Unknown(name), ..) if !is_open => self.unknown_size(Some(site), name),
            (_, Some(Cause::Stalled { .. }), Some(shown)) if is_open => shown,
            (_, Some(Cause::Rivals { .. }), Some(shown)) if is_open && !has_inner_loops => shown,
            _ => match grown {
                Some((list, outer)) => {
                    let summary = format!(
                        "`{list}` grows in each round of {}, and nothing is known to limit its length",
                        self.noun(outer)
                    );
                    Reason::new(Some(site), summary, ADD_LESS)
                }
                None if is_loop(site) => Reason::new(
                    Some(site),
                    format!("nothing is known to limit the rounds of {noun}"),
                    COUNT_THE_ROUNDS,
                ),
                None => Reason::new(
                    Some(site),
                    format!("nothing is known to limit the cost of {noun}"),
                    "limit the size of what it goes over, by a test or by `take`",
                ),
            },
        }
    }

    /// The sites with a cost that run inside this one.
    fn inside(&self, site: &'r Site) -> impl Iterator<Item = &'r Site> {
        let all = self.proof.translation.suspects.iter().map(|own| self.site_of(own));
        all.filter(move |&inner| self.around(inner).skip(1).any(|outer| std::ptr::eq(outer, site)))
    }

    /// An operation inside `site` that adds to this collection.
    fn growth_inside(&self, site: &'r Site, collection: &str) -> Option<&'r str> {
        let mut all = self
            .inside(site)
            .filter_map(|inner| operation(inner, &["push", "extend", "append", "insert"]));
        all.find(|&(_, own)| own == collection).map(|(name, _)| name)
    }

    fn unknown_size(&self, site: Option<&'r Site>, name: &str) -> Reason<'r> {
        let what =
            site.map_or("the cost".to_owned(), |site| format!("the cost of {}", self.noun(site)));
        let value =
            if name.is_empty() { "a value that".to_owned() } else { format!("`{name}`, which") };
        let summary = format!("{what} depends on {value} has no known size");
        Reason { note: Some(UNKNOWN_SIZES), ..Reason::new(site, summary, LIMIT_IT) }
    }

    /// A cause that the analysis has shown, where `costly` is what suffers from it.
    fn shown(&self, cause: &Cause, costly: Option<&'r Site>) -> Reason<'r> {
        let last = |calls: &[base::Span]| calls.iter().rev().find_map(|&call| self.site(call));
        match cause {
            Cause::Stalled { call, driver, .. } => self.stalled(last(&[*call]).or(costly), driver),
            Cause::Overlap { calls } => Reason::new(
                last(calls),
                "several recursive calls may go over the same input",
                "recurse once and keep the result, or give each call its own part of the input",
            ),
            Cause::Rivals { calls } => {
                let site = last(calls).or(costly);
                let each = if site.is_some_and(is_call) {
                    "of its recursive calls"
                } else {
                    "path through this loop"
                };
                Reason::new(
                    site,
                    format!("each {each} may undo the progress of another"),
                    "let all of them use up the same collection or distance, or count the rounds and stop at a limit",
                )
            }
            Cause::Repeated { call, .. } => Reason::new(
                last(&[*call]),
                "a loop repeats this recursive call, and each may go over the same input",
                "make the call once, before the loop; give each round its own part of the input; or mark what has been visited",
            ),
            Cause::Growth {
                carrier: Carrier::Result(named) | Carrier::Accumulator { parameter: named, .. },
                ..
            } => {
                let what = name(named)
                    .map_or("what is being built".to_owned(), |name| format!("`{name}`"));
                Reason::new(costly, format!("{what} may grow by a factor in each round"), ADD_LESS)
            }
            Cause::UnknownSize { value, .. } => {
                self.unknown_size(costly, name(value).unwrap_or_default())
            }
        }
    }

    fn stalled(&self, site: Option<&'r Site>, driver: &Driver) -> Reason<'r> {
        let each = match site {
            Some(Site { activity: Activity::Call(_), .. }) | None => {
                "in this recursive call".to_owned()
            }
            Some(site) => format!("in each round of {}", self.noun(site)),
        };
        let (summary, help) = match driver {
            Driver::Distance { from, to, .. } if is_named(from) && is_named(to) => {
                let distance = difference(from, to);
                (
                    format!("`{distance}` is not known to shrink {each}"),
                    format!(
                        "take at least 1 off `{distance}` on every path; if the step is a variable, test that it is positive"
                    ),
                )
            }
            Driver::Inequality { left, right, repair: Some(order), .. }
                if is_named(left)
                    && is_named(right)
                    && !(left.text.ends_with(".len()") && right.text == "0") =>
            {
                let (left, right, sign) = (
                    &left.text,
                    &right.text,
                    if matches!(order, Order::AtMost) { "<=" } else { ">=" },
                );
                (
                    format!("it ends only when `{left}` equals `{right}`, and may step past that"),
                    format!("end it when `{left} {sign} {right}`"),
                )
            }
            _ => (
                format!("nothing is known to get smaller {each}"),
                "use up a part of a collection each time, or count the rounds and stop at a limit"
                    .to_owned(),
            ),
        };
        Reason::new(site, summary, help)
    }
}

fn is_call(site: &Site) -> bool {
    matches!(site.activity, Activity::Call(_))
}

fn is_loop(site: &Site) -> bool {
    matches!(site.activity, Activity::Loop { .. })
}

/// The collection that a site goes over.
fn subject(site: &Site) -> Option<&str> {
    match &site.activity {
        Activity::Loop { over: Some(Subject::Collection(name)), .. }
        | Activity::Operation { subject: Some(Subject::Collection(name)), .. } => Some(name),
        _ => None,
    }
}

/// The name and the collection of an operation whose name starts in one of these ways.
fn operation<'s>(site: &'s Site, starts: &[&str]) -> Option<(&'s str, &'s str)> {
    let Activity::Operation { name, .. } = &site.activity else { return None };
    starts.iter().any(|start| name.starts_with(start)).then_some((name, subject(site)?))
}

fn name(named: &Named) -> Option<&str> {
    named.name.as_deref().filter(|name| !name.is_empty())
}

/// Whether a number is written in Rust's variables alone.
fn is_named(term: &Term) -> bool {
    !term.text.is_empty()
        && !term.text.contains('\'')
        && !term.text.contains("Raml.")
        && !term.text.contains("Rnat.")
}
