//! What can be told wrong with a machine without running it.

use super::binomial_time;
use crate::base::limits::{MACHINE_STATES, MACHINE_TIME};
use crate::base::wording::did_you_mean;
use crate::base::{Diagnostic, Rational};
use crate::front::raml::syntax::ast::{Direction, Machine, Name, Symbol, Transition};
use std::collections::{BTreeMap, BTreeSet};

pub fn validate(machine: &Machine) -> Result<(), Diagnostic> {
    let mut seen = BTreeMap::new();
    for transition in &machine.transitions {
        let Transition { from, read: (read, read_span), .. } = transition;
        let span = from.span.to(*read_span);
        if let Some(first) = seen.insert((&from.text, *read), span) {
            let message = format!("state `{}` has two transitions on `{}`", from.text, read.name());
            let error = Diagnostic::error(span, message).related(first, "the first is here");
            return Err(error.help("a machine is deterministic: keep one"));
        }
        respects_mark(transition)?;
    }
    states(machine)?;
    time(machine)
}

fn respects_mark(transition: &Transition) -> Result<(), Diagnostic> {
    let Transition { read: (read, _), write: (write, written), direction, .. } = transition;
    Err(match (read, write, direction) {
        (Symbol::Mark, Symbol::Mark, (Direction::Left, moved)) => {
            Diagnostic::error(*moved, "the head cannot move left from the mark").help("move `R`")
        }
        (Symbol::Mark, Symbol::Mark, _) => return Ok(()),
        (Symbol::Mark, _, _) => {
            Diagnostic::error(*written, "the mark cannot be overwritten").help("write `mark` back")
        }
        (_, Symbol::Mark, _) => Diagnostic::error(*written, "the mark stands only at the left end")
            .help("write `0`, `1` or `blank`"),
        _ => return Ok(()),
    })
}

fn states(machine: &Machine) -> Result<(), Diagnostic> {
    let Machine { start, halt, transitions, .. } = machine;
    let left: BTreeSet<&str> = transitions.iter().map(|t| t.from.text.as_str()).collect();
    let entered: BTreeSet<&str> = transitions.iter().map(|t| t.to.text.as_str()).collect();
    MACHINE_STATES.check(left.len(), machine.name.span)?;
    let complain = |state: &Name, problem: &str, near: &BTreeSet<&str>, otherwise: &str| {
        let help = did_you_mean(&state.text, near.iter().copied());
        Err(Diagnostic::error(state.span, format!("{problem} `{}`", state.text))
            .help(help.unwrap_or_else(|| otherwise.to_owned())))
    };
    if !left.contains(start.text.as_str()) {
        return complain(start, "no transition leaves the start state", &left, "add one");
    }
    if !entered.contains(halt.text.as_str()) {
        return complain(halt, "no transition enters the halting state", &entered, "add one");
    }
    for Transition { from, to, .. } in transitions {
        if from.text == halt.text {
            let problem = "no transition may leave the halting state";
            return complain(from, problem, &BTreeSet::new(), "remove this one");
        }
        if to.text != halt.text && !left.contains(to.text.as_str()) {
            let near = left.iter().copied().chain([halt.text.as_str()]).collect();
            return complain(
                to,
                "there is no way on from state",
                &near,
                "add a transition from it",
            );
        }
    }
    Ok(())
}

/// A time bound is a whole number, at least 1, at every length.
fn time(machine: &Machine) -> Result<(), Diagnostic> {
    let formula = &machine.time;
    if let Some(other) = formula.variables.iter().find(|variable| variable.text != "n") {
        let message = format!("a machine's time cannot depend on `{}`", other.text);
        return Err(Diagnostic::error(other.span, message).help("write `n` for the input's length"));
    }
    let refuse = |why: String, help| {
        Err(Diagnostic::error(formula.span, format!("this cannot be a time bound: {why}"))
            .help(help))
    };
    // The binomial coefficients are the forward differences at 0. Step them along until none is
    // negative or fractional; from there on the polynomial only grows, by whole numbers.
    let mut differences = binomial_time(machine);
    if differences.last().is_some_and(Rational::is_negative) {
        return refuse(
            "it is negative for long inputs".to_owned(),
            "make the highest term positive",
        );
    }
    if differences.iter().any(|difference| difference.abs() > MACHINE_TIME.most.into()) {
        return Err(MACHINE_TIME.exceeded(formula.span));
    }
    for n in 0..10_000 {
        let why = || format!("it is {} at n = {n}", differences[0]);
        if differences[0] < Rational::ONE {
            return refuse(why(), "a machine takes a step on every input: add a constant");
        }
        if !differences[0].is_integer() {
            return refuse(why(), "steps are whole: round the coefficients up");
        }
        if differences.iter().all(|difference| difference.is_integer() && !difference.is_negative())
        {
            return Ok(());
        }
        for i in 1..differences.len() {
            differences[i - 1] = &differences[i - 1] + &differences[i];
        }
    }
    refuse("its negative terms still weigh on long inputs".to_owned(), "leave them out")
}
