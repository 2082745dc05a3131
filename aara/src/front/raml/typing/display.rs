//! Types in OCaml's notation.

use super::store::{Head, Type, View};
use super::tree::Typed;
use crate::base::wording::variable_name;
use crate::ir::{DataId, DefId};

/// Names variables in order of appearance, alike across all the types that it shows.
pub struct Printer<'a> {
    typed: &'a Typed,
    pub variables: Vec<Type>,
    /// Nodes still to be shown; a huge type ends in an ellipsis.
    room: usize,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Arrow,
    Sum,
    Tuple,
    Argument,
}

impl<'a> Printer<'a> {
    pub fn new(typed: &'a Typed) -> Self {
        Self { typed, variables: Vec::new(), room: 5_000 }
    }

    pub fn show(&mut self, ty: Type) -> String {
        self.within(ty, Binding::Arrow)
    }

    pub fn signature(&mut self, definition: DefId) -> String {
        let parameters = self.typed.parameter_types(definition);
        let mut text: String =
            parameters.iter().map(|&ty| self.within(ty, Binding::Sum) + " -> ").collect();
        text += &self.show(self.typed.definition(definition).result);
        text
    }

    fn joined(&mut self, types: &[Type], separator: &str, context: Binding) -> String {
        types.iter().map(|&ty| self.within(ty, context)).collect::<Vec<_>>().join(separator)
    }

    fn within(&mut self, ty: Type, context: Binding) -> String {
        let Some(room) = self.room.checked_sub(1) else { return "...".to_owned() };
        self.room = room;
        let typed = self.typed;
        let (text, binding) = match typed.store.view(ty) {
            View::Variable(variable) => {
                let known = self.variables.iter().position(|&other| other == variable);
                self.variables.extend(known.is_none().then_some(variable));
                return format!("'{}", variable_name(known.unwrap_or(self.variables.len() - 1)));
            }
            View::Whole | View::Applied(Head::Int, _) => return "int".to_owned(),
            View::Applied(Head::Float, _) => return "float".to_owned(),
            View::Applied(Head::Char, _) => return "char".to_owned(),
            View::Applied(Head::Text, _) => return "string".to_owned(),
            View::Applied(Head::Array, parts) => {
                return self.within(parts[0], Binding::Argument) + " array";
            }
            View::Applied(Head::Ref, parts) => {
                return self.within(parts[0], Binding::Argument) + " ref";
            }
            View::Applied(Head::Tuple, []) => return "unit".to_owned(),
            View::Applied(Head::Tuple, parts) => {
                (self.joined(parts, " * ", Binding::Argument), Binding::Tuple)
            }
            View::Applied(Head::Data(DataId::SUM), sides) => {
                (self.joined(sides, " + ", Binding::Tuple), Binding::Sum)
            }
            View::Applied(Head::Arrow, parts) => {
                let parameter = self.within(parts[0], Binding::Sum);
                (format!("{parameter} -> {}", self.show(parts[1])), Binding::Arrow)
            }
            View::Applied(Head::Data(id), arguments) => {
                let data = typed.data(id);
                return match &arguments[..data.arity()] {
                    [] => data.name.clone(),
                    [only] => format!("{} {}", self.within(*only, Binding::Argument), data.name),
                    many => format!("({}) {}", self.joined(many, ", ", Binding::Arrow), data.name),
                };
            }
        };
        if binding < context { format!("({text})") } else { text }
    }
}
