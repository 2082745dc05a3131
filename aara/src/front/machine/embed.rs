//! Writes the RaML program that simulates a machine (appendix A of the paper).

use super::binomial_time;
use crate::base::Rational;
use crate::front::raml::syntax::ast::{Direction, Machine, Symbol};
use std::fmt::Write;

/// `amp0` to `amp{degree}`, which put `C(|w|, d)` copies of a cell in front of a list.
pub fn amplifiers(degree: usize) -> String {
    let mut text = "// `ampD cell w acc` puts C(|w|, D) copies of `cell` in front of `acc`.\n\
                    fun amp0 cell w acc = cell :: acc\n"
        .to_owned();
    for d in 1..=degree {
        let _ = writeln!(
            text,
            "fun amp{d} cell w acc = case w {{\n  | [] => acc\n  \
             | _ :: xs => share xs as a, b in tick 1; amp{d} cell b (amp{} cell a acc)\n}}",
            d - 1
        );
    }
    text
}

/// A program whose last function is the machine. `machine` must have been validated.
pub fn embed(machine: &Machine) -> String {
    let name = &machine.name.text;
    let time = binomial_time(machine);
    let declared = machine.time.polynomial.display(&["n"]);
    let mut text = format!(
        "// The machine `{name}`. On its tape, '_' is the blank and '>' the mark.\n\n{}\n",
        amplifiers(time.len() - 1)
    );
    text += &supply(&time, &declared);
    let states = states(machine);
    text += &delta(machine, &states);
    let halt = states.len();
    let start = states.iter().position(|state| *state == machine.start.text).unwrap_or(halt);
    let _ = write!(
        text,
        r#"
fun load w rest = case w {{
  | [] => rest
  | bit :: bits => tick 1; (if bit then '1' else '0') :: load bits rest
}}

// Moves the head back to the mark.
fun shift left right = case left {{
  | [] => right
  | cell :: more => tick 1; shift more (cell :: right)
}}

// The bits between the mark and the first blank.
fun output tape = case tape {{
  | '>' :: rest => output rest
  | '0' :: rest => false :: output rest
  | '1' :: rest => true :: output rest
  | _ => []
}}

// `left` is the tape before the head, reversed. Each step uses up a cell of the reservoir.
fun simulate state left right reservoir = case (reservoir, right) {{
  | (_ :: remaining, cell :: after) =>
    tick 1;
    let (next, written, rightwards) = delta state cell in
    if next = {halt} then shift left (written :: after)
    else if rightwards then simulate next (written :: left) after remaining
    else case left {{
      | before :: more => simulate next more (before :: written :: after) remaining
      | [] => error
    }}
  | _ => failwith "machine `{name}` is still running after its declared time, {declared} steps"
}}

// Not recursive, so the machine may share a name with a function above.
let {name} (w : bool list) =
  share w as a, b, c in
  output (simulate {start} ['>'] (load a (supply '_' b)) (supply () c))
"#
    );
    text
}

/// The states that have transitions, numbered by their position here.
fn states(machine: &Machine) -> Vec<&str> {
    let mut states = Vec::new();
    for transition in &machine.transitions {
        if !states.contains(&transition.from.text.as_str()) {
            states.push(transition.from.text.as_str());
        }
    }
    states
}

fn delta(machine: &Machine, states: &[&str]) -> String {
    let cell = |symbol: Symbol| ['0', '1', '_', '>'][symbol as usize];
    let mut text = format!(
        "\n// The next state, the symbol to write, and whether to move right. State {} is `{}`.\n\
         fun delta state cell = case state {{\n",
        states.len(),
        machine.halt.text
    );
    for (number, state) in states.iter().enumerate() {
        let _ = writeln!(text, "  | {number} => case cell {{ // {state}");
        for symbol in Symbol::ALL {
            let mut transitions = machine.transitions.iter();
            let action = match transitions.find(|t| t.from.text == *state && t.read.0 == symbol) {
                Some(t) => {
                    let next = states.iter().position(|s| *s == t.to.text).unwrap_or(states.len());
                    format!(
                        "({next}, '{}', {})",
                        cell(t.write.0),
                        t.direction.0 == Direction::Right
                    )
                }
                None => format!(
                    "failwith \"machine `{}` has no transition from `{state}` on `{}`\"",
                    machine.name.text,
                    symbol.name()
                ),
            };
            let pattern = match symbol {
                Symbol::Mark => "_".to_owned(),
                _ => format!("'{}'", cell(symbol)),
            };
            let _ = writeln!(text, "    | {pattern} => {action}");
        }
        text += "  }\n";
    }
    text + "  | _ => error\n}\n"
}

/// `supply cell w`: as many cells as the machine has steps on an input of `w`'s length.
fn supply(time: &[Rational], declared: &str) -> String {
    let (mut helpers, mut added, mut removed) = (String::new(), "[]".to_owned(), "[]".to_owned());
    let mut terms = Vec::new();
    for (d, coefficient) in time.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        terms.push(format!("{coefficient} * C(n, {d})"));
        let cells = if coefficient.is_negative() { &mut removed } else { &mut added };
        // A coefficient is spelled in binary, with one doubling helper for each digit.
        let count = coefficient.abs().to_u128().unwrap_or_default();
        let mut amplifier = format!("amp{d}");
        for digit in 0..=count.ilog2() {
            if digit > 0 {
                let half =
                    std::mem::replace(&mut amplifier, format!("amp{d}_x{}", 1_u128 << digit));
                let _ = writeln!(
                    helpers,
                    "fun {amplifier} cell w acc = {half} cell w ({half} cell w acc)"
                );
            }
            if count >> digit & 1 == 1 {
                *cells = format!("({amplifier} cell w {cells})");
            }
        }
    }
    let body = if removed == "[]" {
        added[1..added.len() - 1].to_owned()
    } else {
        helpers += "fun drop surplus cells = case (surplus, cells) {\n  \
                    | (_ :: more, _ :: rest) => drop more rest\n  | _ => cells\n}\n";
        format!("drop {removed} {added}")
    };
    let gap = if helpers.is_empty() { "" } else { "\n" };
    format!("{helpers}{gap}// {declared} = {}\nfun supply cell w = {body}\n", terms.join(" + "))
}
