//! Results that are always one of the arguments, as are most fields of a `&mut self`. The caller keeps
//! its own value, and with it all that is known about that.

use super::{Routines, reachable};
use crate::front::rust::translate::flow::InstanceId;
use crate::front::rust::translate::routine::{Exit, Op, Operand, Routine, Step};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    /// No run is known to give it a value yet.
    #[default]
    Pending,
    Parameter(usize),
    Other,
}

/// By function, and position among its results.
type Echoes = BTreeMap<(InstanceId, usize), Origin>;

pub fn remove_echoes(routines: &mut Routines) {
    routines.values_mut().for_each(|routine| drop(reachable(routine)));
    let (mut echoes, mut before) = (Echoes::new(), None);
    while before.replace(echoes.clone()).as_ref() != Some(&echoes) {
        for (instance, routine) in routines.iter().rev() {
            instance.iter().for_each(|&instance| trace(instance, routine, &mut echoes));
        }
    }
    for routine in routines.values_mut() {
        let mut same: Vec<Option<Operand>> = vec![None; routine.variables.len()];
        for step in routine.blocks.iter().flat_map(|block| &block.steps) {
            let Step::Let(results, Op::Call(callee, _), arguments) = step else { continue };
            for (position, result) in results.iter().enumerate() {
                if let Some(&Origin::Parameter(at)) = echoes.get(&(*callee, position)) {
                    same[result.at()] = Some(arguments[at]);
                }
            }
        }
        routine.substitute(&same);
    }
}

fn trace(instance: InstanceId, routine: &Routine, echoes: &mut Echoes) {
    let mut origins = vec![Origin::Pending; routine.variables.len()];
    for (position, parameter) in routine.blocks[0].parameters.iter().enumerate() {
        origins[parameter.at()] = Origin::Parameter(position);
    }
    let of = |origins: &[Origin], operand: Operand| {
        operand.var().map_or(Origin::Other, |var| origins[var.at()])
    };
    let mut before = Vec::new();
    while std::mem::replace(&mut before, origins.clone()) != origins {
        for block in &routine.blocks {
            for step in &block.steps {
                for (position, var) in step.defines().iter().enumerate() {
                    origins[var.at()] = match step {
                        Step::Let(_, Op::Call(callee, _), arguments) => {
                            match echoes.get(&(*callee, position)) {
                                Some(&Origin::Parameter(at)) => of(&origins, arguments[at]),
                                other => other.copied().unwrap_or_default(),
                            }
                        }
                        _ => Origin::Other,
                    };
                }
            }
            match &block.exit {
                Exit::Goto(target, arguments) => {
                    for (own, &given) in
                        routine.blocks[target.at()].parameters.iter().zip(arguments)
                    {
                        origins[own.at()] = origins[own.at()].or(of(&origins, given));
                    }
                }
                Exit::Return(results) => {
                    for (position, &(result, _)) in results.iter().enumerate() {
                        let known = echoes.entry((instance, position)).or_default();
                        *known = known.or(of(&origins, result));
                    }
                }
                exit => {
                    let fields = exit
                        .successors()
                        .iter()
                        .flat_map(|arm| &routine.blocks[arm.at()].parameters);
                    fields.for_each(|field| origins[field.at()] = Origin::Other);
                }
            }
        }
    }
}

impl Origin {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Pending, only) | (only, Self::Pending) => only,
            _ if self == other => self,
            _ => Self::Other,
        }
    }
}
