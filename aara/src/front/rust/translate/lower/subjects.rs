//! Short names for what a loop or an operation goes over.

use super::Lowerer;
use crate::front::rust::translate::sites::Subject;
use crate::front::rust::tree::{
    Arithmetic, Body, Callee, ExprId, ExprKind, Literal, LocalId, PatternKind, Statement,
};

impl Lowerer<'_, '_> {
    /// The variable, field or range at the start of a chain of methods.
    pub(super) fn subject(&self, expr: ExprId) -> Option<Subject> {
        let body = &self.frame().body;
        match &body[expr].kind {
            ExprKind::Call(Callee::Function(function, _), arguments)
                if self.view.function(*function).operation().is_some() =>
            {
                let (name, whole) =
                    (&self.view.function(*function).name, self.subject(*arguments.first()?)?);
                let cuts =
                    ["split", "lines", "chunks", "windows"].iter().any(|word| name.contains(word));
                Some(if cuts { Subject::Pieces(whole.text().to_owned()) } else { whole })
            }
            ExprKind::Borrow(_, inner) | ExprKind::Deref(inner) | ExprKind::Unsize(inner) => {
                self.subject(*inner)
            }
            ExprKind::Construct { fields, .. }
                if self.view.data_of(&body[expr].ty)?.is_marked("range") =>
            {
                let start = self.written(fields.first()?.1)?;
                let end = match fields.get(1).map(|&(_, end)| (end, &body[end])) {
                    None => String::new(),
                    Some((_, past)) if past.node.is_none() => {
                        format!("={}", self.written(first_operand(&past.kind)?)?)
                    }
                    Some((end, _)) => self.written(end)?,
                };
                Some(Subject::Range(format!("{start}..{end}")))
            }
            ExprKind::Literal(_) => None,
            _ => self.written(expr).map(Subject::Collection),
        }
    }

    /// A simple expression, much as it was written.
    fn written(&self, expr: ExprId) -> Option<String> {
        let body = &self.frame().body;
        Some(match &body[expr].kind {
            ExprKind::Literal(Literal::Int(number)) => number.to_string(),
            ExprKind::Local(local)
                if body[*local].name.starts_with(|first: char| !first.is_ascii_digit()) =>
            {
                body[*local].name.clone()
            }
            // The argument of a format has a number for a name.
            ExprKind::Local(local) => self.written(initialiser(body, *local)?)?,
            ExprKind::Borrow(_, inner)
            | ExprKind::Deref(inner)
            | ExprKind::Unsize(inner)
            | ExprKind::Cast(inner) => self.written(*inner)?,
            ExprKind::Field(base, position) => {
                let data = self.view.data_of(&body[*base].ty);
                let name = data.map_or_else(
                    || position.to_string(),
                    |data| data.variants[0].field_name(*position),
                );
                format!("{}.{name}", self.written(*base)?)
            }
            ExprKind::Element(base, index) => {
                format!("{}[{}]", self.written(*base)?, self.written(*index).unwrap_or("_".into()))
            }
            ExprKind::Arithmetic(
                operator @ (Arithmetic::Add | Arithmetic::Subtract),
                left,
                right,
            ) => {
                format!(
                    "{} {} {}",
                    self.written(*left)?,
                    if *operator == Arithmetic::Add { '+' } else { '-' },
                    self.written(*right)?
                )
            }
            ExprKind::Call(Callee::Function(function, _), arguments)
                if self.view.function(*function).name == "len" =>
            {
                format!("{}.len()", self.written(*arguments.first()?)?)
            }
            _ => return None,
        })
    }
}

fn first_operand(kind: &ExprKind) -> Option<ExprId> {
    if let ExprKind::Arithmetic(_, left, _) = kind { Some(*left) } else { None }
}

/// What a `let` of this variable alone gives it.
pub fn initialiser(body: &Body, local: LocalId) -> Option<ExprId> {
    let blocks = body.exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Block(_, statements, _) => Some(statements),
        _ => None,
    });
    blocks.flatten().find_map(|statement| match statement {
        Statement::Let { pattern, value, .. } if matches!(body[*pattern].kind, PatternKind::Bind(own, ..) if own == local) => *value,
        _ => None,
    })
}
