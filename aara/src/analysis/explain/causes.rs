//! The usual causes of a missing bound, and how each is told to the user.

use super::flow::{Flow, RecursiveCall, recursive_calls};
use crate::analysis::infer::Inference;
use crate::analysis::inhpoly::{Fate, Judgement};
use crate::base::{Diagnostic, Sources, Span};
use crate::ir::{FnId, Function, Var};

pub struct Cause {
    summary: String,
    /// The first is where the error goes.
    places: Vec<(Span, &'static str)>,
    help: &'static str,
}

impl Cause {
    /// The error goes on the function's name, `own`, if the cause is not in the user's own text.
    pub fn report(&self, headline: &str, own: Span, sources: &Sources) -> Diagnostic {
        let mut places = self.places.iter().filter(|(span, _)| sources.is_users(*span)).peekable();
        let at = places
            .next_if(|(span, _)| *span == self.places[0].0 && span.file == own.file)
            .map_or(own, |(span, _)| *span);
        let error = Diagnostic::error(at, format!("{headline}: {}", self.summary)).help(self.help);
        places
            .filter(|(span, _)| *span != at)
            .fold(error, |error, (span, role)| error.related(*span, *role))
    }
}

/// Looks in the culprit's own recursion first, and then in what it calls, whose results may be
/// too large for it.
pub fn find<'a, 'p: 'a>(
    inference: &Inference<'p>,
    judgements: &'a [Judgement],
    culprit: FnId,
) -> Option<Cause> {
    let program = inference.program;
    let suspects: Vec<Suspect<'a>> = (program.reachable([culprit]).into_iter().rev().take(200))
        .map(|id| Suspect {
            id,
            function: program.function(id),
            judgement: &judgements[id.at()],
            calls: if program.is_recursive(id) {
                recursive_calls(inference, id)
            } else {
                Vec::new()
            },
        })
        .collect();
    let own = || suspects.iter().filter(|suspect| program.in_same_group(suspect.id, culprit));
    let first = |cause: fn(&Suspect<'a>) -> Option<Cause>| own().find_map(cause);
    let anywhere = |cause: fn(&Suspect<'a>) -> Option<Cause>| suspects.iter().find_map(cause);
    first(Suspect::counted_by_int)
        .or_else(|| first(Suspect::overlapping_calls))
        .or_else(|| first(|suspect| suspect.nothing_shrinks(true)))
        .or_else(|| first(Suspect::duplicated_result))
        .or_else(|| anywhere(Suspect::opaque_size))
        .or_else(|| anywhere(Suspect::doubled_argument))
        .or_else(|| anywhere(Suspect::counted_by_int))
        .or_else(|| anywhere(Suspect::duplicated_result))
        .or_else(|| anywhere(Suspect::overlapping_calls))
        .or_else(|| first(|suspect| suspect.nothing_shrinks(false)))
        .or_else(|| first(Suspect::traversed_result))
        .or_else(|| first(Suspect::divided_nat))
}

struct Suspect<'a> {
    id: FnId,
    function: &'a Function,
    judgement: &'a Judgement,
    calls: Vec<RecursiveCall>,
}

fn shrinks((_, flow): &(Var, Flow)) -> bool {
    flow.growth.is_some_and(|growth| growth < 0)
}

fn named(what: &str, name: &str) -> String {
    if name.is_empty() { what.to_owned() } else { format!("{what} `{name}`") }
}

impl Suspect<'_> {
    /// The calls on which no argument is known to get smaller. In mutual recursion one call may
    /// pass everything on, so long as another does not.
    fn stalled(&self) -> impl Iterator<Item = &RecursiveCall> {
        let any_shrinks = self.calls.iter().any(|call| call.arguments.iter().any(shrinks));
        self.calls.iter().filter(move |call| {
            !call.arguments.iter().any(shrinks) && (call.callee == self.id || !any_shrinks)
        })
    }

    fn counted_by_int(&self) -> Option<Cause> {
        let (call, position) = self.stalled().find_map(|call| {
            Some((call, call.arguments.iter().position(|(_, flow)| flow.counts)?))
        })?;
        let parameter = self.function.variables.get(position).filter(|_| call.callee == self.id);
        Some(Cause {
            summary: format!(
                "this loop is driven by {}, and an `int` has no size",
                named("the number", parameter.map_or("", |p| &p.name))
            ),
            places: vec![(call.span, "the loop is here")],
            help: "count down a `nat`, as in `case n { 0 => ... | m + 1 => ... }`, or recurse on a list",
        })
    }

    fn nothing_shrinks(&self, surely: bool) -> Option<Cause> {
        let is_known = |call: &&RecursiveCall| {
            call.callee == self.id && call.arguments.iter().all(|(_, flow)| flow.growth.is_some())
        };
        let call = self.stalled().find(|call| !surely || is_known(call))?;
        Some(Cause {
            summary: format!(
                "no argument {} in this recursive call",
                if surely { "gets smaller" } else { "is known to get smaller" }
            ),
            places: vec![(call.span, "the call is here")],
            help: "pass a smaller part of an argument, or add a list or a `nat` as fuel and use some up on each call",
        })
    }

    fn divided_nat(&self) -> Option<Cause> {
        let call = self.calls.iter().find(|call| {
            let mut smaller = call.arguments.iter().filter(|argument| shrinks(argument)).peekable();
            smaller.peek().is_some() && smaller.all(|(_, flow)| flow.is_quotient)
        })?;
        Some(Cause {
            summary: "this loop divides a `nat`, and a quotient is only known to be no larger"
                .to_owned(),
            places: vec![(call.span, "the call is here")],
            help: "take something off first: for `f (n / 2)`, write `case n { m + 2 => f (m / 2 + 1) | _ => ... }`",
        })
    }

    fn overlapping_calls(&self) -> Option<Cause> {
        let overlap = |a: &RecursiveCall, b: &RecursiveCall| {
            let mut pairs = a.arguments.iter().zip(&b.arguments);
            pairs.any(|(x, y)| shrinks(x) && shrinks(y) && x.1.shares_a_part(&y.1))
        };
        let mut pairs = self
            .calls
            .iter()
            .flat_map(|call| call.after.iter().map(move |&earlier| (&self.calls[earlier], call)));
        let (earlier, later) = pairs.find(|(earlier, later)| overlap(earlier, later))?;
        Some(Cause {
            summary: "several recursive calls go over the same input".to_owned(),
            places: vec![
                (later.span, "one call is here"),
                (earlier.span, "this call covers that input too"),
            ],
            help: "recurse once and return all that is needed, for instance as a pair, or give each call its own part of the input",
        })
    }

    fn duplicated_result(&self) -> Option<Cause> {
        let (fate, twice) =
            self.judgement.results.iter().find_map(|fate| Some((fate, fate.duplicated?)))?;
        let mut places = vec![
            (twice, "it is used twice here"),
            (fate.span, "the recursive result comes from here"),
        ];
        places.extend(fate.traversed.map(|span| (span, "it is traversed here")));
        Some(Cause {
            summary: format!(
                "{} is used twice, so it may double at every step",
                named("the recursive result", &fate.name)
            ),
            places,
            help: "use the recursive result once, or return a summary of it, such as a count, in its place",
        })
    }

    fn traversed_result(&self) -> Option<Cause> {
        let (fate, at) = traversed(&self.judgement.results)?;
        Some(Cause {
            summary: format!(
                "{} is traversed at every step, and may grow by a factor each time",
                named("the recursive result", &fate.name)
            ),
            places: vec![
                (at, "it is traversed here"),
                (fate.span, "the recursive result comes from here"),
            ],
            help: "let each step add only an amount that depends on the input, not on the result so far",
        })
    }

    fn doubled_argument(&self) -> Option<Cause> {
        let call =
            self.calls.iter().find(|call| call.arguments.iter().any(|(_, flow)| flow.repeats()))?;
        Some(Cause {
            summary: "an argument of this recursive call holds the same data twice, so it may double at every step".to_owned(),
            places: vec![(call.span, "the call is here")],
            help: "let each step add only an amount that depends on the input, not on the accumulator",
        })
    }

    fn opaque_size(&self) -> Option<Cause> {
        let either = traversed(&self.judgement.opaque).map(|(fate, at)| (fate, Some(at)));
        let (fate, at) = either.or_else(|| Some((self.judgement.opaque.first()?, None)))?;
        Some(Cause {
            summary: "the cost depends on the size of a value that comes from an `extern`, an unknown function or `Rnat.of_int`".to_owned(),
            places: [(fate.span, "the value comes from here")].into_iter().chain(at.map(|at| (at, "it is traversed here"))).collect(),
            help: "pass that value in as an argument, or go through it alongside a `nat` that limits it",
        })
    }
}

fn traversed(fates: &[Fate]) -> Option<(&Fate, Span)> {
    fates.iter().find_map(|fate| Some((fate, fate.traversed?)))
}
