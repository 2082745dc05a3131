//! What the analysis says of a translation, in Rust's words and on Rust's tokens.

mod reasons;

use super::attributes::Attributes;

use super::{Analyser, Message, Proof};
use crate::analysis::bound::ClosedForm;
use crate::base::{self, Diagnostic};
use crate::driver::Conclusion;
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::sites::{Activity, Site, Subject};
use crate::front::rust::translate::{BAGS, Suspicion};
use proc_macro2::Span;
use reasons::Reason;

const WAY_OUT: &str = "`#[unbounded]` compiles a function without a bound";

pub(super) struct Reader<'r> {
    pub analyser: &'r Analyser<'r>,
    pub proof: &'r Proof,
    pub function: FunctionId,
    pub attributes: &'r Attributes,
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
        // Otherwise the analysis has found a degree or an attribute that will do.
        let is_unsolved = complaint.notes.iter().all(|note| !note.contains(" bound is "));
        let reason = is_unsolved.then(|| self.reason(conclusion, unpaid)).flatten();
        let Some(Reason { site, summary, note, help }) = reason else {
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
        let limit = complaint
            .message
            .split_once("`: ")
            .map(|(_, limit)| limit)
            .filter(|own| own.starts_with("the limit on"));
        message.notes.extend(note.into_iter().chain(limit).chain([WAY_OUT]).map(str::to_owned));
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
        let Some((site, bound)) = sites.rev().max_by_key(|(site, _)| {
            (repair(site).is_some(), self.around(site).count(), self.is_in_recursion(site))
        }) else {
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
        let mut rounds: Vec<String> =
            repeating.iter().filter_map(|outer| repetition(outer)).collect();
        rounds.extend(self.is_in_recursion(site).then(|| "in each recursive call".to_owned()));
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

    /// A constant cost is put down to the loop or the operation that repeats it.
    fn culpable(&self, site: &'r Site) -> &'r Site {
        let driver = self
            .driver(site)
            .filter(|_| !matches!(site.activity, Activity::Call(_) | Activity::Price));
        driver.map_or(site, |own| self.site_of(own))
    }

    fn is_in_recursion(&self, site: &'r Site) -> bool {
        let outermost = |site| self.around(site).last().map(|own| own.function);
        let mut calls =
            self.proof.translation.suspects.iter().filter(|own| own.kind == Suspicion::Recursion);
        !matches!(site.activity, Activity::Call(_))
            && calls.any(|call| outermost(self.site_of(call)) == outermost(site))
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
