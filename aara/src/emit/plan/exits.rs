//! How a body goes round the loop that its jumps make of it.

use super::body::{Body, Mode};
use super::code::{Field, Repetition, Step};
use super::loops::Jump;
use crate::ir::{Block, Op, Statement, Var};

impl Body<'_> {
    /// The body of a walk only borrows the `parameter` that is walked down. Each step copies a
    /// node that has another owner.
    pub fn lend(&mut self, parameter: Var) {
        self.modes[parameter.at()] = Mode::Borrowed;
        let ty = self.function.type_of(parameter);
        self.need_clone(if self.layout.is_list(ty) {
            self.layout.types.fields(ty, 1)[0]
        } else {
            ty
        });
    }

    /// The arguments of a jump, less the one that is walked down.
    pub fn prepare(&mut self, operands: &[Var]) -> Step {
        let mut arguments = self.arguments(operands, self.context.ownership.borrows(self.id));
        if let Repetition::Walk(parameter) = self.repetition {
            arguments.remove(parameter.at());
        }
        Step::Prepare(arguments)
    }

    /// Ends an exit whose call's arguments have been prepared.
    pub fn go_round(&mut self, exit: &Block, jump: &Jump) -> Vec<Step> {
        let (mut steps, mut next) = (Vec::new(), Step::Repeat);
        for &(link, position) in &jump.links {
            let statement = &exit.statements[link];
            self.liveness.pass_all(statement);
            let Statement::Let { var, op: Op::Construct(constructor, fields), .. } = statement
            else {
                unreachable!("a link is a constructor");
            };
            let field =
                Field { ty: self.function.type_of(*var), constructor: *constructor, position };
            match self.repetition {
                // The hole holds this constructor already.
                Repetition::Walk(_) => next = Step::Descend((!self.is_list(*var)).then_some(field)),
                _ => steps.push(self.link(field, fields)),
            }
        }
        self.liveness.pass(exit.result);
        steps.push(next);
        steps
    }

    fn link(&mut self, hole: Field, fields: &[Var]) -> Step {
        if self.layout.is_list(hole.ty) {
            let head = self.value(fields[0], fields);
            return Step::LinkCell { shell: self.shell(hole.ty, true), head };
        }
        Step::LinkBox(self.construct(hole.ty, hole.constructor, fields, Some(hole.position)), hole)
    }
}
