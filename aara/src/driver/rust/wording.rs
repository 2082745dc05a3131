//! What the analysis says of a translation, in Rust's words and on Rust's tokens.

use super::attributes::Attributes;
use super::{Analyser, Message, Proof};
use crate::analysis::bound::ClosedForm;
use crate::analysis::explain::cause::{Carrier, Cause, Driver, Named, Order, Term};
use crate::analysis::explain::wording::difference;
use crate::base::{self, Diagnostic};
use crate::driver::Conclusion;
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::BAGS;
use crate::front::rust::translate::sites::{Activity, Site, Subject};
use proc_macro2::Span;

const WAY_OUT: &str = "`#[unbounded]` compiles a function without a bound";
const UNKNOWN_SIZES: &str = "no size is known for a number read from a collection, for what is out of view or in a cell, or for the result of wrapping arithmetic";

pub(super) struct Reader<'r> {
    pub analyser: &'r Analyser<'r>,
    pub proof: &'r Proof,
    pub function: FunctionId,
    pub attributes: &'r Attributes,
}

/// What follows "no bound was found for `f`: ", where it goes, and the way out.
struct Reason<'r> {
    site: Option<&'r Site>,
    summary: String,
    help: String,
}

impl Analyser<'_> {
    /// The site that a place in a translation stands for.
    pub fn site_at(&self, proof: &Proof, span: base::Span) -> Option<&Site> {
        let at = span.range().start.checked_sub(BAGS.len()).filter(|_| span.file.at() == 0)?;
        let (_, site) =
            proof.translation.text.sites.iter().find(|(range, _)| range.contains(&at))?;
        Some(self.translator.site(*site))
    }
}

impl<'r> Reader<'r> {
    fn site(&self, span: base::Span) -> Option<&'r Site> {
        self.analyser.site_at(self.proof, span)
    }

    fn around(&self, site: &'r Site) -> impl Iterator<Item = &'r Site> + use<'r> {
        let translator = &self.analyser.translator;
        std::iter::successors(Some(site), move |site| Some(translator.site(site.within?)))
    }

    pub fn attribute_at(&self, span: base::Span) -> Option<Span> {
        let at = span.range().start.checked_sub(BAGS.len())?;
        let position =
            self.proof.translation.attributes.iter().position(|range| range.contains(&at))?;
        Some(self.attributes.passed_on[position].1)
    }

    fn name(&self, function: FunctionId) -> String {
        self.analyser.view.qualified_name(function)
    }

    /// A diagnostic whose words suit Rust as they are.
    fn as_it_is(&self, diagnostic: &Diagnostic) -> Message {
        let span = self
            .attribute_at(diagnostic.span)
            .unwrap_or_else(|| self.analyser.view.function(self.function).span());
        Message {
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
            ..Message::error(span, &diagnostic.message)
        }
    }

    /// The translation was not accepted: an attribute is wrong, or a limit is exceeded.
    pub fn rejection(&self, error: &Diagnostic) -> Message {
        let message = self.as_it_is(error);
        if self.attribute_at(error.span).is_some() {
            return message;
        }
        let text =
            format!("no bound was found for `{}`: {}", self.name(self.function), error.message);
        if error.message.starts_with("the limit on") {
            return Message { text, ..message };
        }
        Message { text, notes: vec!["its translation is at fault".into()], ..message }
            .help("this is a bug in `aara`; please report it")
    }

    /// The message, and the function whose text it is about.
    pub fn complaint(&self, conclusion: &Conclusion) -> Option<(Message, FunctionId)> {
        let complaint = conclusion.complaint.as_ref()?;
        if conclusion.bound.is_some() {
            return Some((self.breach(complaint), self.function));
        }
        let unpaid = complaint.related.last().and_then(|(span, _)| self.site(*span));
        let reason =
            conclusion.cause.as_ref().map(|cause| self.reason(cause, unpaid)).or_else(|| {
                let is_unexplained = complaint.message.ends_with('`')
                    && complaint.notes.iter().all(|note| !note.contains("its bound is"));
                unpaid.filter(|_| is_unexplained).map(|site| self.unexplained(site))
            });
        let Some(Reason { site, summary, help }) = reason else {
            return Some((self.as_it_is(complaint), self.function));
        };
        let culprit = site.map_or(self.function, |site| site.function);
        let place = if culprit == self.function {
            String::new()
        } else {
            format!("in `{}`, ", self.name(culprit))
        };
        let text =
            format!("no bound was found for `{}`: {place}{summary}", self.name(self.function));
        let span = site.map_or_else(|| self.as_it_is(complaint).span, |site| site.span);
        let mut message = Message::error(span, text).help(help);
        if let Some(Cause::UnknownSize { .. }) = conclusion.cause {
            message.notes.push(UNKNOWN_SIZES.into());
        }
        message.notes.push(WAY_OUT.into());
        Some((message, culprit))
    }

    /// A contract does not hold. The error goes on what costs most.
    fn breach(&self, complaint: &Diagnostic) -> Message {
        let mut message = self.as_it_is(complaint);
        let shares = self.proof.shares();
        let growth = |bound: &Option<ClosedForm>| bound.as_ref().map(ClosedForm::growth);
        let dominant =
            shares.iter().filter(|share| growth(&share.bound) == growth(&shares[0].bound));
        let sites = dominant.filter_map(|share| {
            Some((self.culpable(self.site(share.site)?), share.bound.as_ref()))
        });
        let Some((site, bound)) =
            sites.rev().max_by_key(|(site, _)| (repair(site).is_some(), self.around(site).count()))
        else {
            return message;
        };
        message
            .related
            .push((std::mem::replace(&mut message.span, site.span), "it is declared here".into()));
        let repeating: Vec<&Site> =
            self.around(site).skip(1).filter(|outer| repetition(outer).is_some()).collect();
        message
            .related
            .extend(repeating.iter().map(|outer| (outer.span, "this repeats it".to_owned())));
        let rounds: Vec<String> = repeating.iter().filter_map(|outer| repetition(outer)).collect();
        message.notes.insert(
            0,
            match (&rounds[..], bound) {
                ([], Some(bound)) => format!("{} costs up to {bound} in all", self.noun(site)),
                ([], None) => format!("{} costs most", self.noun(site)),
                (rounds, _) => format!("{} once {}", self.action(site), rounds.join(", ")),
            },
        );
        if let Some(repair) = repair(site).filter(|_| !rounds.is_empty()) {
            message.notes.extend(message.help.replace(repair.to_owned()).and_then(|help| {
                Some(format!("{} would pass", help.split_once(", or write ")?.1))
            }));
        }
        message
    }

    /// A call of a closure is put down to the operation that makes it.
    fn culpable(&self, site: &'r Site) -> &'r Site {
        self.around(site).find(|own| !matches!(own.activity, Activity::OtherCall)).unwrap_or(site)
    }

    fn noun(&self, site: &Site) -> String {
        match &site.activity {
            Activity::Loop { over: Some(subject), .. } => {
                format!("the loop over `{}`", subject.text())
            }
            Activity::Loop { keyword: "loop", .. } => "this `loop`".to_owned(),
            Activity::Loop { keyword, .. } => format!("this `{keyword}` loop"),
            Activity::Operation { name, subject: Some(subject), .. } => {
                format!("`{name}` on `{}`", subject.text())
            }
            Activity::Operation { name, .. } => format!("`{name}`"),
            Activity::Call(callee) => format!("`{}`", self.name(*callee)),
            Activity::OtherCall => "this call".to_owned(),
            Activity::Price => "this price".to_owned(),
        }
    }

    fn action(&self, site: &Site) -> String {
        match &site.activity {
            Activity::Operation { name, subject: Some(subject), .. } => {
                format!("`{name}` goes over `{}`", subject.text())
            }
            Activity::Call(_) => format!("{} is called", self.noun(site)),
            Activity::Price => "this price is paid".to_owned(),
            _ => format!("{} runs", self.noun(site)),
        }
    }

    fn unexplained(&self, site: &'r Site) -> Reason<'r> {
        let site = self.culpable(site);
        let summary = match site.activity {
            Activity::Loop { .. } => {
                format!("nothing is known to limit the rounds of {}", self.noun(site))
            }
            _ => format!("nothing is known to limit what {} costs in all", self.noun(site)),
        };
        Reason { site: Some(site), summary, help: "count the rounds, and stop at a limit".into() }
    }

    fn reason(&self, cause: &Cause, unpaid: Option<&'r Site>) -> Reason<'r> {
        let last =
            |calls: &[base::Span]| calls.iter().rev().find_map(|&call| self.site(call)).or(unpaid);
        let are_calls = |calls: &[base::Span]| {
            last(calls).is_some_and(|site| matches!(site.activity, Activity::Call(_)))
        };
        let (site, summary, help) = match cause {
            Cause::Stalled { call, driver, .. } => return self.stalled(last(&[*call]), driver),
            Cause::Overlap { calls } => (
                last(calls),
                "several recursive calls may go over the same input".to_owned(),
                "recurse once and keep the result, or give each call its own part of the input",
            ),
            Cause::Rivals { calls } => (
                last(calls).map(|site| {
                    self.around(site)
                        .filter(|own| {
                            matches!(own.activity, Activity::Loop { .. }) && !are_calls(calls)
                        })
                        .last()
                        .unwrap_or(site)
                }),
                format!(
                    "each {} may undo the progress of another",
                    if are_calls(calls) {
                        "of its recursive calls"
                    } else {
                        "path through this loop"
                    }
                ),
                "let all of them use up the same collection or distance, or count the rounds and stop at a limit",
            ),
            Cause::Repeated { call, .. } => (
                last(&[*call]),
                "a loop repeats this recursive call, and each may go over the same input"
                    .to_owned(),
                "make the call once, before the loop, or give each round its own part of the input",
            ),
            Cause::Growth {
                carrier: Carrier::Result(named) | Carrier::Accumulator { parameter: named, .. },
                ..
            } => (
                unpaid.map(|site| self.culpable(site)),
                format!(
                    "{} may grow by a factor in each round",
                    quoted(named, "what is being built")
                ),
                "let each round add only an amount that depends on the input, not on what has been built so far",
            ),
            Cause::UnknownSize { value, .. } => {
                let site = unpaid.map(|site| self.culpable(site));
                let what = site.map_or("the cost".to_owned(), |site| {
                    format!("the cost of {}", self.noun(site))
                });
                let summary = format!(
                    "{what} depends on {}, which has no known size",
                    quoted(value, "a value")
                );
                (site, summary, "limit it by a test or by `min`, or pass it in as an argument")
            }
        };
        Reason { site, summary, help: help.to_owned() }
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
                if is_named(left) && is_named(right) =>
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
        Reason { site, summary, help }
    }
}

fn repair(site: &Site) -> Option<&str> {
    if let Activity::Operation { repair, .. } = &site.activity { repair.as_deref() } else { None }
}

/// How often a site runs what is inside it, if that may be more than once.
fn repetition(site: &Site) -> Option<String> {
    match &site.activity {
        Activity::Loop { over: Some(subject), .. }
        | Activity::Operation { subject: Some(subject), .. } => Some(match subject {
            Subject::Collection(name) => format!("for each element of `{name}`"),
            Subject::Pieces(name) => format!("for each piece of `{name}`"),
            Subject::Range(range) => format!("for each of `{range}`"),
        }),
        Activity::Loop { keyword: "loop", .. } => Some("in each round of the `loop`".to_owned()),
        Activity::Loop { keyword, .. } => Some(format!("in each round of the `{keyword}` loop")),
        Activity::Operation { name, .. } => Some(format!("in each round of `{name}`")),
        Activity::Call(_) | Activity::OtherCall | Activity::Price => None,
    }
}

fn quoted(named: &Named, otherwise: &str) -> String {
    named
        .name
        .as_ref()
        .filter(|name| !name.is_empty())
        .map_or(otherwise.to_owned(), |name| format!("`{name}`"))
}

/// Whether a number is written in Rust's variables alone.
fn is_named(term: &Term) -> bool {
    !term.text.is_empty()
        && !term.text.contains('\'')
        && !term.text.contains("Raml.")
        && !term.text.contains("Rnat.")
}
