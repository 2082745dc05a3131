//! Runs a machine directly. It shares nothing with the embedding, and so can judge it.

use crate::base::Rational;
use crate::front::raml::syntax::ast::{Direction, Machine, Symbol};

/// A machine's finished run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Halted {
    /// The tape from the mark to the first blank.
    pub output: Vec<bool>,
    /// The transitions taken.
    pub steps: u64,
}

/// Why a machine did not halt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stuck {
    /// No transition applies.
    NoTransition,
    /// Its declared time is spent.
    OutOfTime,
}

pub fn simulate(machine: &Machine, input: &[bool]) -> Result<Halted, Stuck> {
    let time = machine.time.polynomial.evaluate(&[input.len().into()]);
    let mut tape = vec![Symbol::Mark];
    tape.extend(input.iter().map(|&bit| if bit { Symbol::One } else { Symbol::Zero }));
    let (mut state, mut head, mut steps) = (&machine.start.text, 1, 0_u64);
    while *state != machine.halt.text {
        if Rational::from(steps) >= time {
            return Err(Stuck::OutOfTime);
        }
        if head == tape.len() {
            tape.push(Symbol::Blank);
        }
        let mut transitions = machine.transitions.iter();
        let applicable = transitions.find(|t| t.from.text == *state && t.read.0 == tape[head]);
        let transition = applicable.ok_or(Stuck::NoTransition)?;
        tape[head] = transition.write.0;
        head = if transition.direction.0 == Direction::Left { head - 1 } else { head + 1 };
        (state, steps) = (&transition.to.text, steps + 1);
    }
    let written = tape[1..].iter().take_while(|&&symbol| symbol != Symbol::Blank);
    Ok(Halted { output: written.map(|&symbol| symbol == Symbol::One).collect(), steps })
}
