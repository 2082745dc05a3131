//! Which values a function needs to own. What it only reads, it borrows.

use super::layout::Layout;
use super::loops::{jump, visit_exits};
use crate::front::raml::typing::tree::Extern;
use crate::ir::{
    Arm, Block, ExternId, FnId, Function, Op, Primitive, Program, Statement, TypeId, Var,
};

pub struct Ownership<'a> {
    pub layout: &'a Layout,
    externs: &'a [Extern],
    /// For each parameter of each function.
    borrowed: Vec<Vec<bool>>,
}

impl<'a> Ownership<'a> {
    /// `functions` must list callees first. Parameters start out borrowed, and are owned once
    /// some use demands it.
    pub fn infer(
        program: &Program,
        functions: &[FnId],
        layout: &'a Layout,
        externs: &'a [Extern],
    ) -> Self {
        let start = |function: &Function| {
            function.parameters().map(|var| !layout[function.type_of(var)].is_copy).collect()
        };
        let mut ownership =
            Self { layout, externs, borrowed: program.functions.iter().map(start).collect() };
        for group in functions.chunk_by(|&a, &b| program.in_same_group(a, b)) {
            while group
                .iter()
                .fold(false, |changed, &id| ownership.tighten(id, program.function(id)) | changed)
                && program.is_recursive(group[0])
            {}
        }
        ownership
    }

    pub fn borrows(&self, function: FnId) -> &[bool] {
        &self.borrowed[function.at()]
    }

    pub fn extern_borrows(&self, id: ExternId) -> &'a [bool] {
        &self.externs[id.at()].borrowed
    }

    fn tighten(&mut self, id: FnId, function: &Function) -> bool {
        let mut owned = self.consumed(function);
        // A loop can only go on borrowing what was borrowed from outside it.
        let mut origin: Vec<Var> = (0..function.variables.len()).map(Var::new).collect();
        function.body.walk(&mut |statement| {
            let unpacked =
                if let Statement::Unpack { fields, .. } = statement { &fields[..] } else { &[] };
            for field in statement.arms().iter().flat_map(|arm| &arm.fields).chain(unpacked) {
                origin[field.at()] = origin[statement.operands()[0].at()];
            }
        });
        visit_exits(&function.body, &mut |exit| {
            let arguments = jump(exit, id, function, self.layout, true)
                .map_or(&[][..], |jump| exit.statements[jump.call].operands());
            for (position, argument) in arguments.iter().enumerate() {
                owned[position] |= self.borrows(id).get(origin[argument.at()].at()) != Some(&true);
            }
        });
        let before = self.borrowed[id.at()].clone();
        self.borrowed[id.at()]
            .iter_mut()
            .zip(owned)
            .for_each(|(borrowed, owned)| *borrowed &= !owned);
        self.borrowed[id.at()] != before
    }

    /// For each variable, whether some use would move it, or a part of it.
    pub fn consumed(&self, function: &Function) -> Vec<bool> {
        let mut consumed = vec![false; function.variables.len()];
        self.block(function, &function.body, &mut consumed);
        consumed
    }

    fn block(&self, function: &Function, block: &Block, consumed: &mut [bool]) {
        consumed[block.result.at()] = true;
        for statement in block.statements.iter().rev() {
            statement.arms().iter().for_each(|arm| self.block(function, &arm.body, consumed));
            let moves = |position: usize| match statement {
                Statement::Unpack { fields, .. } => self.takes(function, fields, consumed),
                Statement::Let { op: Op::Case(scrutinee, arms), .. } => {
                    self.dismantles(function, *scrutinee, arms, consumed)
                }
                Statement::Let { op: Op::Call(callee, _), .. } => !self.borrows(*callee)[position],
                Statement::Let { op: Op::Extern(id, _), .. } => !self.extern_borrows(*id)[position],
                Statement::Let { op: Op::Foreign(_), .. } => position > 0,
                Statement::Let { op: Op::Primitive(primitive, _), .. } => {
                    stored_operand(*primitive) == Some(position)
                }
                Statement::Let { op, .. } => !matches!(op, Op::Operator(..)),
                Statement::Tick { .. } | Statement::Charge { .. } => false,
            };
            let moved: Vec<Var> = statement
                .operands()
                .iter()
                .enumerate()
                .filter(|(i, _)| moves(*i))
                .map(|(_, &var)| var)
                .collect();
            moved.iter().for_each(|var| consumed[var.at()] = true);
        }
    }

    pub fn takes(&self, function: &Function, fields: &[Var], consumed: &[bool]) -> bool {
        fields
            .iter()
            .any(|&field| consumed[field.at()] && !self.layout[function.type_of(field)].is_copy)
    }

    /// Whether a `case` gains from owning its scrutinee: to move its fields, or to reuse its cell.
    pub fn dismantles(
        &self,
        function: &Function,
        scrutinee: Var,
        arms: &[Arm],
        consumed: &[bool],
    ) -> bool {
        let ty = function.type_of(scrutinee);
        let reuses = |arm: &Arm| {
            self.layout[ty].is_recursive
                && !arm.fields.is_empty()
                && self.builds(function, &arm.body, ty)
        };
        arms.iter().any(|arm| self.takes(function, &arm.fields, consumed) || reuses(arm))
    }

    fn builds(&self, function: &Function, block: &Block, ty: TypeId) -> bool {
        let mut found = false;
        block.walk(&mut |statement| {
            if let Statement::Let { var, op: Op::Construct(_, fields), .. } = statement {
                found |= function.type_of(*var) == ty
                    && fields
                        .iter()
                        .any(|&field| self.layout[function.type_of(field)].is_recursive);
            }
        });
        found
    }
}

/// The operand that `primitive` keeps. It only reads the others.
pub fn stored_operand(primitive: Primitive) -> Option<usize> {
    match primitive {
        Primitive::NewRef | Primitive::OfList => Some(0),
        Primitive::Make | Primitive::Write => Some(1),
        Primitive::Set => Some(2),
        _ => None,
    }
}
