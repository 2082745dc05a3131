//! How a body ends: by returning, or by going round the loop that its jumps make of it.

use super::body::{Body, Mode, Target};
use super::loops::{Jump, visit_exits};
use super::names::{tuple, variable_names};
use crate::ir::{Block, Op, Statement, TypeId, Var};
use std::fmt::Write;

/// How a body delivers its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Return,
    /// Into `__hole`, the empty field of the constructor built last.
    Hole,
    /// Over `__hole`, the part of this parameter that the loop has walked down to.
    Over(Var),
}

impl Body<'_> {
    /// Emits the body, in a loop if it jumps.
    pub fn build_up(&mut self) {
        let (body, runtime) = (&self.function.body, &self.layout.runtime);
        let mut jumps = Vec::new();
        visit_exits(body, &mut |exit| jumps.extend(self.jump(exit)));
        if jumps.iter().any(|jump| !jump.links.is_empty()) {
            self.output = Output::Hole;
        }
        self.block(body, Target::Exit);
        let text = &self.text;
        let looped = |start: &str, end: &str| {
            format!(
                "let mut __result = {runtime}::{start};\nlet mut __hole = &mut __result;\nloop {{\n{text}}}\n{end}\n"
            )
        };
        self.text = match self.output {
            Output::Hole if self.is_list(body.result) => looped("List::new()", "__result"),
            Output::Hole => looped("None", &format!("{runtime}::filled(__result)")),
            _ if jumps.is_empty() => return,
            _ => format!("loop {{\n{text}}}\n"),
        };
    }

    /// Emits the body as a loop that changes `parameter` in place.
    pub fn walk_down(&mut self, parameter: Var) {
        self.output = Output::Over(parameter);
        self.modes[parameter.at()] = Mode::Borrowed;
        self.block(&self.function.body, Target::Exit);
        self.modes[parameter.at()] = Mode::Value;
        let ty = self.function.type_of(parameter);
        let (copied, enter) = match self.is_list(parameter) {
            true => (self.layout.types.fields(ty, 1)[0], "tail_mut"),
            false => (ty, "make_mut"),
        };
        self.layout.cloned_inline(copied, &mut self.needs.clone);
        // All steps meet at one `enter`, so that the choice between them need not be a branch.
        self.text = format!(
            "let mut __hole = &mut {name};\n'__walk: loop {{\n\
             let __link = '__step: {{\nlet {name} = &*__hole;\n{}}};\n\
             __hole = {}::{enter}(__link);\n}}\n{name}\n",
            self.text,
            self.layout.runtime,
            name = self.names[parameter.at()],
        );
    }

    pub fn jump(&self, exit: &Block) -> Option<Jump> {
        self.shared.jump(self.id, self.function, exit)
    }

    /// One item for each parameter, less the one that is walked down.
    pub fn reassigned(&self, mut items: Vec<String>) -> String {
        if let Output::Over(parameter) = self.output {
            items.remove(parameter.at());
        }
        tuple(items)
    }

    /// Ends an exit whose call's arguments are in `__next`.
    pub fn go_round(&mut self, exit: &Block, jump: &Jump) {
        let mut next = "continue".to_owned();
        for &(position, field) in &jump.links {
            let statement = &exit.statements[position];
            self.liveness.pass_all(statement);
            match self.output {
                Output::Over(_) => next = format!("break '__step {}", self.step(statement, field)),
                _ => self.link(statement, field),
            }
        }
        self.liveness.pass(exit.result);
        let parameters = variable_names(&self.function.variables[..self.function.arity]);
        let _ = writeln!(self.text, "{} = __next;\n{next};", self.reassigned(parameters));
    }

    pub fn leave_with(&self, result: &str) -> String {
        match self.output {
            Output::Return => format!("return {result};\n"),
            Output::Over(_) => format!("*__hole = {result};\nbreak '__walk;\n"),
            Output::Hole if self.is_list(self.function.body.result) => {
                format!("*__hole = {result};\nbreak;\n")
            }
            Output::Hole => format!("{}::fill(__hole, {result});\nbreak;\n", self.layout.runtime),
        }
    }

    /// Fills the hole with a constructor, whose own `field` becomes the hole.
    fn link(&mut self, statement: &Statement, field: usize) {
        let Statement::Let { var, op: Op::Construct(constructor, fields), .. } = statement else {
            return;
        };
        let (ty, runtime) = (self.function.type_of(*var), &self.layout.runtime);
        if self.is_list(*var) {
            let head = self.value(fields[0], fields);
            let shell = self.shell(ty, true).unwrap_or_else(|| format!("{runtime}::List::new()"));
            let _ = writeln!(self.text, "__hole = {runtime}::link(__hole, {shell}, {head});");
            return;
        }
        let value = self.construct(ty, *constructor, fields, Some(field));
        let boxed =
            self.box_in(&format!("{runtime}::fill(__hole, {value})"), ty, *constructor, field);
        let _ = writeln!(self.text, "__hole = {runtime}::hole({boxed});");
    }

    /// What leads from the hole, which holds this constructor already, to its `field`.
    fn step(&self, statement: &Statement, field: usize) -> String {
        match statement {
            Statement::Let { var, op: Op::Construct(constructor, _), .. }
                if !self.is_list(*var) =>
            {
                self.box_in("__hole", self.function.type_of(*var), *constructor, field)
            }
            _ => "__hole".to_owned(),
        }
    }

    /// The `&mut Shared` in a field of `place`, which is known to be of this constructor.
    fn box_in(&self, place: &str, ty: TypeId, constructor: usize, field: usize) -> String {
        let binders = (0..self.layout[ty].boxed[constructor].len())
            .map(|position| if position == field { "__box" } else { "_" }.to_owned());
        let pattern = self.layout.form(ty, constructor, binders.collect());
        format!(
            "match {place} {{ {pattern} => __box, _ => {}::impossible() }}",
            self.layout.runtime
        )
    }
}
