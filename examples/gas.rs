//! An interpreter for untrusted expressions that refuses an expensive one before running it.

use raml_runtime::{List, Text, Ticks, raml};

raml! {
    /// A program that a customer submits.
    pub type expr =
        | Literal of int
        | Variable of string
        | Add of expr * expr
        | Multiply of expr * expr
        /// Binds a name in the second expression.
        | Let of string * expr * expr

    /// Comparing names takes time in their length, so that is paid for too.
    fun lookup (name : string) env = case env {
        | [] => 0
        | (key, value) :: rest => tick (2 + String.length name); if key = name then value else lookup name rest
    }

    /// The ticks are the price list. The contract keeps a change to it from going unnoticed.
    #[bound((|env| + count(Let in e))*(2*count(Variable in e) + sum(|e[*].Variable|)) + 5*|e|)]
    pub fun eval env e = case e {
        | Literal n => tick 1; n
        | Variable name => tick 1; lookup name env
        | Add (a, b) => tick 3; eval env a + eval env b
        | Multiply (a, b) => tick 5; eval env a * eval env b
        | Let (name, value, body) => tick 4; eval ((name, eval env value) :: env) body
    }
}

fn main() {
    let env = List::from([(Text::from("price"), 120), (Text::from("quantity"), 3)]);
    let variable = |name: &str| Expr::Variable(name.into());
    let total = Expr::multiply(variable("price"), variable("quantity"));
    let modest = Expr::r#let("total".into(), total, Expr::add(variable("total"), Expr::Literal(5)));
    let greedy = (0..10_000).fold(Expr::Literal(0), |sum, _| Expr::add(sum, variable("quantity")));

    let mut gas = Ticks::from(1_000);
    for (name, program) in [("modest", modest), ("greedy", greedy)] {
        match eval::within(gas, env.clone(), program) {
            Ok((value, cost)) => {
                gas = gas.checked_sub(cost.ticks()).expect("the cost is within the bound");
                println!("{name}: {value}, for {} gas; {gas} left", cost.ticks());
            }
            Err(refusal) => println!("{name}: not run, because {refusal}"),
        }
    }
}
