//! The causes in RaML's words.

use super::cause::{Carrier, Cause, Doubled, Driver, Named, Order, Outcome, Source, Term, Turn};
use crate::base::Span;

pub struct Wording {
    /// What follows "no bound was found for `f`: ".
    pub summary: String,
    /// Each with the part that it plays. The error goes on the first.
    pub places: Vec<(Span, String)>,
    pub help: String,
}

impl Wording {
    pub fn new(summary: impl Into<String>, help: impl Into<String>) -> Self {
        Self { summary: summary.into(), places: Vec::new(), help: help.into() }
    }

    pub fn at(mut self, span: Span, role: impl Into<String>) -> Self {
        self.places.push((span, role.into()));
        self
    }

    fn at_each(self, spans: &[Span], role: &str) -> Self {
        spans.iter().rev().fold(self, |wording, &span| wording.at(span, role))
    }
}

pub fn in_raml(cause: &Cause) -> Wording {
    match cause {
        Cause::Stalled { call, path, driver } => {
            path.iter().fold(stalled(*call, driver), |wording, turn| wording.at(turn.subject.span, taking(turn)))
        }
        Cause::Overlap { calls } => Wording::new(
            "several recursive calls may go over the same input",
            "recurse once and return all that is needed, for instance as a pair, or give each call its own part of the input",
        )
        .at_each(calls, "this call alone would have a bound"),
        Cause::Rivals { calls } => Wording::new(
            "each of these recursive calls may undo the progress of another",
            "let all of them use up the same list or distance, or make one of them an inner loop",
        )
        .at_each(calls, "this call alone would have a bound"),
        Cause::Repeated { call, by } => Wording::new(
            format!("{} repeats this recursive call, and each may go over the same input", quoted(by, "a loop")),
            "make the call once, before the loop, or give each round its own part of the input",
        )
        .at(*call, "the call is here")
        .at(by.span, "the loop is here"),
        Cause::Growth { carrier, doubled } => growth(carrier, doubled.as_ref()),
        Cause::UnknownSize { value, source } => unknown_size(value, *source),
    }
}

fn quoted(named: &Named, otherwise: &str) -> String {
    named.name.as_ref().map_or(otherwise.to_owned(), |name| format!("`{name}`"))
}

fn titled(title: &str, named: &Named) -> String {
    named.name.as_ref().map_or(title.to_owned(), |name| format!("{title} `{name}`"))
}

/// `to - from`, as short as it can be written.
pub fn difference(from: &Term, to: &Term) -> String {
    let taken = if from.is_sum { format!("({})", from.text) } else { from.text.clone() };
    match (to.text.as_str(), from.text.as_str()) {
        (to, "0") => to.to_owned(),
        ("0", _) => format!("-{taken}"),
        (to, _) => format!("{to} - {taken}"),
    }
}

fn taking(turn: &Turn) -> String {
    let subject = quoted(&turn.subject, "this");
    match &turn.outcome {
        Outcome::Truth(truth) => format!("on the path where {subject} is {truth}"),
        Outcome::Constructor(name) => format!("on the path where {subject} is a `{name}`"),
        Outcome::Other => "on the path where the last arm matches".to_owned(),
    }
}

fn stalled(call: Span, driver: &Driver) -> Wording {
    let (wording, test) = match driver {
        Driver::Data => {
            let summary = "no argument is known to get smaller in this recursive call";
            let help =
                "pass a smaller part of an argument, or count the rounds and stop at a limit";
            (Wording::new(summary, help), None)
        }
        Driver::Condition => {
            let help = "write a `for` loop, with a limit on the rounds";
            (Wording::new("nothing is known to end this loop", help), None)
        }
        Driver::Distance { from, to, test } => {
            let distance = difference(from, to);
            let summary = format!("`{distance}` is not known to shrink in each round of this loop");
            let help = format!(
                "take at least 1 off `{distance}` on every path; where that depends on the sign of a number, test it first"
            );
            (Wording::new(summary, help), Some(*test))
        }
        Driver::Inequality { left, right, test, repair } => {
            (inequality(&left.text, &right.text, *repair), Some(*test))
        }
        Driver::Reference { test } => {
            let summary =
                "this loop tests what it reads from a reference, and that has no known size";
            let help =
                "write a `for` loop, or pass the counter as an argument of a recursive function";
            (Wording::new(summary, help), Some(*test))
        }
    };
    let wording = wording.at(call, "the loop goes round here");
    test.into_iter().fold(wording, |wording, test| wording.at(test, "this test ends the loop"))
}

fn inequality(left: &str, right: &str, repair: Option<Order>) -> Wording {
    let (side, sign) = match repair {
        Some(Order::AtMost) => ("below", "<="),
        Some(Order::AtLeast) => ("above", ">="),
        None => {
            return Wording::new(
                format!(
                    "`{left}` is not known to get nearer to `{right}` in each round of this loop"
                ),
                "count the rounds, and stop at a limit",
            );
        }
    };
    Wording::new(
        format!(
            "this loop ends only when `{left}` equals `{right}`, and `{left}` may be {side} that"
        ),
        format!("end it when `{left} {sign} {right}`"),
    )
}

fn growth(carrier: &Carrier, doubled: Option<&Doubled>) -> Wording {
    let (what, span, role) = match carrier {
        Carrier::Result(result) => (
            titled("the recursive result", result),
            result.span,
            "the recursive result comes from here",
        ),
        Carrier::Accumulator { parameter, of: Some(name) } => {
            (format!("the accumulator of `{name}`"), parameter.span, "the loop is here")
        }
        Carrier::Accumulator { parameter, of: None } => {
            (titled("the accumulator", parameter), parameter.span, "it is passed on here")
        }
    };
    let Some(Doubled { name, uses }) = doubled else {
        return Wording::new(
            format!("{what} may grow by a factor at every step"),
            "let each step add only an amount that depends on the input, not on what has been built so far",
        )
        .at(span, role);
    };
    let (Carrier::Result(own) | Carrier::Accumulator { parameter: own, .. }) = carrier;
    let times = if uses.len() == 2 { "twice".to_owned() } else { format!("{} times", uses.len()) };
    let grows = if uses.len() == 2 { "double" } else { "multiply" };
    let summary = match name {
        Some(name) if own.name.as_ref() != Some(name) => {
            format!("`{name}` is used {times}, so {what} may {grows} at every step")
        }
        _ => format!("{what} is used {times}, so it may {grows} at every step"),
    };
    Wording::new(summary, "use it once, or keep a summary of it, such as a count, in its place")
        .at_each(uses, "it is used here")
        .at(span, role)
}

fn unknown_size(value: &Named, source: Source) -> Wording {
    let origin = match source {
        Source::Extern => "what an `extern` returns",
        Source::Foreign => "what a function passed in returns",
        Source::Array => "what is read from an array",
        Source::Reference => "what is read from a reference",
        Source::Unknown => "an unknown value",
        Source::Arithmetic => "the result of this operation",
        Source::Element => "an `int` in a list, a tree or a variant",
    };
    let help = match source {
        Source::Element => "limit it by a test or by `min`, or make it a `nat`",
        _ => "pass the value in as an argument, or limit it by a test, `min` or `List.take`",
    };
    let summary = match &value.name {
        Some(name) => format!("the cost depends on `{name}`, and {origin} has no known size"),
        None => format!("the cost depends on {origin}, which has no known size"),
    };
    Wording::new(summary, help).at(value.span, "the value comes from here")
}
