//! The running time that `tick`s do not account for.

use super::{ClosedForm, Quantity, Size};
use crate::base::polynomial::{Powers, factors};
use crate::base::{Rational, Span};
use crate::ir::{
    Block, FnId, Function, Op, Primitive, Program, Shape, Statement, TypeId, Var, Variable,
};
use std::collections::{BTreeMap, BTreeSet};

/// What a program's ticks say about how often its loops go round.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ticks {
    /// A loop that ticks in each round is as bounded as the ticks are.
    Count,
    /// Nothing: a refund can hide any number of them.
    MayBeRefunded,
}

/// A copy of `program` whose cost is one for each recursive call that no tick precedes, and the
/// length of each sequence that is built. The running time is of the order of that and the ticks.
pub fn untimed_work(program: &Program, ticks: Ticks) -> Program {
    let mut types = program.types.clone();
    let int = types.ids().find(|&ty| types[ty].shape == Shape::Int);
    let int = int.unwrap_or_else(|| types.add(Shape::Int, "int".to_owned()));
    let mut functions = program.functions.clone();
    let mut always_ticks = vec![false; functions.len()];
    // Callees come first.
    for &member in program.recursion.members.iter().flatten() {
        let Function { variables, body, .. } = &mut functions[member];
        let function = FnId::new(member);
        let mut timer =
            Timer { program, function, ticks, always_ticks: &always_ticks, variables, int };
        always_ticks[member] = timer.block(body, false);
    }
    Program::new(types, functions)
}

struct Timer<'a> {
    program: &'a Program,
    function: FnId,
    ticks: Ticks,
    /// Which functions tick before they return, whichever way they go.
    always_ticks: &'a [bool],
    variables: &'a mut Vec<Variable>,
    int: TypeId,
}

impl Timer<'_> {
    /// Rewrites `block`, and tells whether this call has ticked by its end.
    fn block(&mut self, block: &mut Block, mut has_ticked: bool) -> bool {
        for mut statement in std::mem::take(&mut block.statements) {
            let mut built = None;
            match &mut statement {
                Statement::Tick { amount, .. } => {
                    has_ticked |= amount.is_positive() && self.ticks == Ticks::Count;
                    continue;
                }
                Statement::Charge { .. } => continue,
                Statement::Unpack { .. } => {}
                Statement::Let { var, op, span } => match op {
                    Op::Call(callee, _) if self.program.in_same_group(self.function, *callee) => {
                        let round = Statement::Tick { amount: Rational::ONE, site: *span };
                        block.statements.extend((!has_ticked).then_some(round));
                    }
                    Op::Call(callee, _) => has_ticked |= self.always_ticks[callee.at()],
                    Op::Case(_, arms) => {
                        let each = arms.iter_mut().map(|arm| self.block(&mut arm.body, has_ticked));
                        has_ticked = each.fold(true, |all, one| all & one);
                    }
                    Op::Fail(_) => has_ticked = true,
                    Op::Primitive(primitive, _) if primitive.builds_sequence() => {
                        built = Some((*var, *span));
                    }
                    _ => {}
                },
            }
            block.statements.push(statement);
            block
                .statements
                .extend(built.into_iter().flat_map(|(var, at)| self.charge_length(var, at)));
        }
        has_ticked
    }

    fn charge_length(&mut self, sequence: Var, span: Span) -> [Statement; 2] {
        let length = Var::new(self.variables.len());
        self.variables.push(Variable { name: String::new(), ty: self.int, span });
        let op = Op::Primitive(Primitive::Length, vec![sequence]);
        [Statement::Let { var: length, op, span }, Statement::Charge { amount: length, site: span }]
    }
}

/// Whether `time` grows faster than `cost` in some argument. All lengths within one argument count
/// alike, so that a tick for each element of each row also stands for the step from row to row.
pub fn outgrows(time: &ClosedForm, cost: &ClosedForm) -> bool {
    let costs: Vec<_> = cost.added_terms().map(powers_by_source).collect();
    let is_covered = |term: &Powers<Size>| {
        let own = powers_by_source(term);
        let covers =
            |other: &BTreeMap<_, _>| own.iter().all(|(s, power)| other.get(s) >= Some(power));
        own.is_empty() || costs.iter().any(covers)
    };
    !time.added_terms().all(is_covered)
}

/// What can make a size large: the data in a parameter, or one number.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Source<'a> {
    Data(usize),
    Number(&'a Quantity),
}

/// For each source, how many factors of `term` grow with it, and how many logarithms.
fn powers_by_source(term: &Powers<Size>) -> BTreeMap<Source<'_>, (usize, usize)> {
    let mut powers: BTreeMap<Source<'_>, (usize, usize)> = BTreeMap::new();
    for size in factors(term) {
        let source = |quantity| match Quantity::is_number(quantity) {
            true => Source::Number(quantity),
            false => Source::Data(quantity.place.parameter),
        };
        let sources: BTreeSet<_> = size.raised_by().into_iter().map(source).collect();
        for source in sources {
            let (degree, logs) = powers.entry(source).or_default();
            *(if size.is_log() { logs } else { degree }) += 1;
        }
    }
    powers
}
