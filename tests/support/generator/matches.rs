//! Random `case` and `rec`.

use super::types::Type;
use super::{Generator, Variable};

impl Generator {
    pub(super) fn case(&mut self, scrutinee: &Variable, ty: &Type, depth: usize) -> Option<String> {
        let constructors = self.constructors(&scrutinee.ty);
        let is_nested =
            matches!(&scrutinee.ty, Type::List(element) if element.to_string().contains("list"));
        if constructors.is_empty() || is_nested && !self.is_whole() {
            return None;
        }
        let (name, mut arms) = (self.consume(scrutinee), Vec::new());
        if self.is_whole() && self.one_in(3) {
            let constructor = self.below(constructors.len());
            arms.push(self.arm(scrutinee, constructor, true, ty, depth - 1));
        }
        let named = if self.is_whole() && constructors.len() > 2 && self.one_in(3) {
            1
        } else {
            constructors.len()
        };
        let before = self.scope.clone();
        let mut left = before.clone();
        for constructor in (0..constructors.len()).rev().take(named) {
            self.scope.clone_from(&before);
            arms.push(self.arm(scrutinee, constructor, false, ty, depth - 1));
            left.retain(|variable| self.scope.iter().any(|own| own.name == variable.name));
        }
        self.scope = left;
        if named < constructors.len() {
            let spelled = |(constructor, fields): (usize, &Vec<Type>)| {
                self.form(&scrutinee.ty, constructor, &vec!["_".to_owned(); fields.len()])
            };
            let alternatives =
                constructors.iter().enumerate().map(spelled).collect::<Vec<_>>().join(" | ");
            arms.push(format!(
                "{} => {}",
                if self.one_in(2) { &alternatives } else { "_" },
                self.expr(ty, depth - 1)
            ));
        }
        Some(format!("(case {name} {{ {} }})", arms.join("\n    | ")))
    }

    /// A `refutable` arm has nested patterns or a guard, so a plain one must follow it.
    fn arm(
        &mut self,
        scrutinee: &Variable,
        constructor: usize,
        refutable: bool,
        ty: &Type,
        depth: usize,
    ) -> String {
        self.scoped(|this| {
            let pattern = this.pattern(scrutinee, &scrutinee.ty, constructor, refutable);
            let guard = if refutable && this.one_in(2) {
                format!(" when {}", this.condition(0))
            } else {
                String::new()
            };
            let tick = if this.one_in(2) { format!("{}; ", this.tick()) } else { String::new() };
            let keeps_shape =
                !refutable && scrutinee.ty == *ty && this.is_whole() && this.one_in(2);
            if let Some(body) = keeps_shape.then(|| this.update(ty, constructor, depth)).flatten() {
                return format!("{pattern} => {tick}{body}");
            }
            // Recursing at once makes far more programs whose cost is not constant.
            let early = if scrutinee.descent.is_some() && this.one_in(2) {
                this.call(None, 1)
            } else {
                None
            };
            let early = early.map_or(String::new(), |(call, result)| {
                format!("let {} = {call} in ", this.bind(&result, None, false))
            });
            format!("{pattern}{guard} => {tick}{early}{}", this.expr(ty, depth))
        })
    }

    /// The constructor just matched, with a recursive call on one field: the shape of an insertion.
    fn update(&mut self, ty: &Type, constructor: usize, depth: usize) -> Option<String> {
        let callee =
            self.current.iter().find(|f| f.parameters[0] == *ty && f.result == *ty)?.clone();
        let types = self.constructors(ty).swap_remove(constructor);
        let bound = &self.scope[self.scope.len() - types.len()..];
        let mut fields: Vec<String> = bound.iter().map(|field| field.name.clone()).collect();
        let hole = self.pick(&(0..types.len()).filter(|&i| types[i] == *ty).collect::<Vec<_>>())?;
        let others: String =
            callee.parameters[1..].iter().map(|ty| format!(" {}", self.expr(ty, 0))).collect();
        fields[hole] = format!("({} {}{others})", callee.name, fields[hole]);
        let step = self.form(ty, constructor, &fields);
        Some(format!("(if {} then {} else {step})", self.condition(0), self.expr(ty, depth.min(2))))
    }

    fn pattern(
        &mut self,
        scrutinee: &Variable,
        ty: &Type,
        constructor: usize,
        nests: bool,
    ) -> String {
        let mut fields = Vec::new();
        for field in &self.constructors(ty)[constructor] {
            let count = self.constructors(field).len();
            let descent = scrutinee.descent.map(|_| 1);
            fields.push(if nests && count > 0 && self.one_in(2) {
                let (inner, deeper) = (self.below(count), self.one_in(3));
                let inner = self.pattern(scrutinee, field, inner, deeper);
                if self.one_in(2) {
                    format!("({inner} as {})", self.bind(field, descent, false))
                } else {
                    inner
                }
            } else if nests && *field == Type::Int && self.one_in(3) {
                self.below(3).to_string()
            } else {
                self.bind(field, descent, scrutinee.is_affine)
            });
        }
        self.form(ty, constructor, &fields)
    }

    pub(super) fn primitive_recursion(
        &mut self,
        list: &Variable,
        ty: &Type,
        depth: usize,
    ) -> Option<String> {
        let (Type::List(element), false) = (&list.ty, list.is_affine) else { return None };
        let base = self.expr(ty, depth - 1);
        let (outer, was_in_step) = (self.scope.clone(), std::mem::replace(&mut self.in_step, true));
        if !self.is_whole() {
            self.scope.clear();
        }
        let (y, ys) = (self.bind(element, None, false), self.bind(&list.ty, None, false));
        let z = self.bind(ty, None, !self.is_whole());
        let step = format!("{}; {}", self.tick(), self.expr(ty, depth - 1));
        (self.scope, self.in_step) = (outer, was_in_step);
        Some(format!(
            "(rec {} {{ [] => {base}\n    | {y} :: {ys} with {z} => {step} }})",
            list.name
        ))
    }
}
