//! Random expressions of a given type. Each comes out atomic or in parentheses.

use super::numbers::COMPARISONS;
use super::types::Type;
use super::{Generator, Signature, Variable};

impl Generator {
    pub(super) fn expr(&mut self, ty: &Type, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.leaf(ty) };
        if self.has_numbers() && self.one_in(2) {
            let is_loop = depth > 2 && self.one_in(6);
            let written = if is_loop { Some(self.local_loop(ty)) } else { self.numeric(ty, less) };
            return written.unwrap_or_else(|| self.leaf(ty));
        }
        let written = match self.below(if self.is_whole() { 24 } else { 16 }) {
            0 => None,
            1..=3 => Some(self.construct(ty, less)),
            4 | 5 => Some(format!("({}; {})", self.tick(), self.expr(ty, less))),
            6 | 7 => self.variable(|_| true).and_then(|scrutinee| self.case(&scrutinee, ty, depth)),
            8..=10 => self.call(Some(ty), less).map(|(call, _)| call),
            11 | 12 => {
                self.call(None, less).map(|(call, result)| self.let_in(&call, &result, ty, less))
            }
            13 => {
                let bound = self.variable(|_| true).map_or(Type::Int, |variable| variable.ty);
                let value = self.expr(&bound, less);
                Some(self.let_in(&value, &bound, ty, less))
            }
            14 => self
                .variable(|v| matches!(v.ty, Type::List(_)))
                .and_then(|list| self.primitive_recursion(&list, ty, depth)),
            15 => self.share(ty, less),
            16 | 17 => Some(format!(
                "(if {} then {} else {})",
                self.condition(less),
                self.expr(ty, less),
                self.expr(ty, less)
            )),
            18 => self.higher_order(ty, less),
            19 => Some(self.closure(ty, less)),
            20 => self.apply(ty, less),
            21 => Some(self.local_function(ty, less)),
            22 => self.operation(ty, less),
            _ => self.one_in(4).then(|| format!("(error : {ty})")),
        };
        written.unwrap_or_else(|| self.leaf(ty))
    }

    pub(super) fn tick(&mut self) -> &'static str {
        let ticks = [
            "tick 1",
            "tick 1",
            "tick 2",
            "tick 0.5",
            "tick (1/3)",
            "tick (-1)",
            "tick 3; tick (-2.5)",
        ];
        ticks[self.below(ticks.len())]
    }

    /// The later a variable was bound, the likelier it is.
    pub(super) fn variable(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let options: Vec<Variable> =
            self.scope.iter().rev().filter(|variable| wanted(variable)).cloned().collect();
        let recent = if self.one_in(2) { options.len() } else { options.len().min(2) };
        self.pick(&options[..recent])
    }

    pub(super) fn consume(&mut self, variable: &Variable) -> String {
        self.scope.retain(|other| !other.is_affine || other.name != variable.name);
        variable.name.clone()
    }

    pub(super) fn leaf(&mut self, ty: &Type) -> String {
        match self.variable(|variable| variable.ty == *ty) {
            Some(variable) => self.consume(&variable),
            None => self.construct(ty, 0),
        }
    }

    fn construct(&mut self, ty: &Type, depth: usize) -> String {
        let constructors = self.constructors(ty);
        match ty {
            Type::Int => self.below(4).to_string(),
            Type::Text => format!("\"s00{}\"", self.below(3)),
            Type::Array(element) => {
                format!("(Array.make {} {})", self.below(4), self.expr(element, depth))
            }
            Type::Ref(content) => format!("(ref {})", self.expr(content, depth)),
            Type::Unit => "()".to_owned(),
            Type::Nat if depth == 0 => format!("({} : nat)", self.below(3)),
            Type::Function(parts) => self.lambda(&parts[..1], &parts[1], depth),
            _ => {
                let has_one = self.scope.iter().any(|variable| variable.ty == *ty);
                let last = constructors.len() - 1;
                let constructor =
                    if depth > 0 || has_one { self.below(2 * last + 1).div_ceil(2) } else { 0 };
                let fields: Vec<String> =
                    constructors[constructor].iter().map(|field| self.expr(field, depth)).collect();
                let form = self.form(ty, constructor, &fields);
                if fields.is_empty() || matches!(ty, Type::Sum(_)) {
                    format!("({form} : {ty})")
                } else {
                    form
                }
            }
        }
    }

    pub(super) fn let_in(&mut self, value: &str, bound: &Type, ty: &Type, depth: usize) -> String {
        // Whatever may come from a `z` is as restricted as a `z`.
        let is_affine = !self.is_whole() && self.in_step;
        self.scoped(|this| {
            format!(
                "(let {} = {value} in {})",
                this.bind(bound, None, is_affine),
                this.expr(ty, depth)
            )
        })
    }

    fn share(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let Variable { name, ty: shared, descent, .. } =
            self.variable(|variable| !variable.is_affine)?;
        Some(self.scoped(|this| {
            let (a, b) = (this.bind(&shared, descent, false), this.bind(&shared, descent, false));
            format!("(share {name} as {a}, {b} in {})", this.expr(ty, depth))
        }))
    }

    /// A call of an earlier function, or of the current group: usually on something smaller.
    pub(super) fn call(&mut self, result: Option<&Type>, depth: usize) -> Option<(String, Type)> {
        let fits = |signature: &&Signature| result.is_none_or(|result| signature.result == *result);
        let is_reckless = self.one_in(12);
        let can_descend = |signature: &&Signature| {
            is_reckless
                || self
                    .scope
                    .iter()
                    .any(|v| v.descent == Some(1) && v.ty == signature.parameters[0])
        };
        let recursive =
            self.current.iter().filter(can_descend).flat_map(|signature| [signature; 2]);
        let options: Vec<Signature> =
            recursive.chain(&self.finished).filter(fits).cloned().collect();
        let callee = self.pick(&options)?;
        let descends = !is_reckless && self.current.iter().any(|own| own.name == callee.name);
        let mut text = callee.name;
        for (position, ty) in callee.parameters.iter().enumerate() {
            let smaller = (descends && position == 0)
                .then(|| self.variable(|v| v.descent == Some(1) && v.ty == *ty))
                .flatten();
            text = format!(
                "{text} {}",
                smaller.map_or_else(
                    || self.expr(ty, depth.min(2).saturating_sub(1)),
                    |variable| variable.name
                )
            );
        }
        Some((format!("({text})"), callee.result))
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        let is_comparable = |variable: &Variable| !variable.ty.to_string().contains("->");
        let structured = self.one_in(4).then(|| self.variable(is_comparable)).flatten();
        let ty = structured.map_or(Type::Int, |variable| variable.ty);
        let comparison = self.one_of(&COMPARISONS);
        let test = format!("({} {comparison} {})", self.leaf(&ty), self.leaf(&ty));
        match self.below(8) {
            6 => format!("({test} && {})", self.expr(&Type::Bool, depth)),
            7 => format!("(not {test} || {})", self.expr(&Type::Bool, depth)),
            _ => test,
        }
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> Option<String> {
        Some(match ty {
            Type::Int | Type::Nat => {
                let operator = ["+", "*", "-", "/", "mod"][self.below(5)];
                format!("({} {operator} {})", self.expr(ty, depth), self.expr(ty, depth.min(1)))
            }
            Type::Bool => self.condition(depth),
            Type::List(_) => format!("({} @ {})", self.expr(ty, depth), self.expr(ty, depth)),
            _ if self.one_in(2) => self.field(ty)?,
            Type::Declared(id) if self.declared[*id].is_record => {
                let field = self.declared[*id].constructors[0][0].clone();
                format!("({{ {} with a{id} = {} }})", self.leaf(ty), self.expr(&field, depth))
            }
            _ => {
                let (a, b) = (self.leaf(&Type::Nat), self.leaf(&Type::Nat));
                let (function, count) = [("Rnat.minus", 2), ("Rnat.div_mod", 3)][self.below(2)];
                self.scoped(|this| {
                    let names: Vec<String> =
                        (0..count).map(|_| this.bind(&Type::Nat, None, false)).collect();
                    format!(
                        "(let ({}) = {function} {a} {b} in {})",
                        names.join(", "),
                        this.expr(ty, depth)
                    )
                })
            }
        })
    }

    fn field(&mut self, ty: &Type) -> Option<String> {
        let record = self.variable(|variable| matches!(variable.ty, Type::Declared(_)))?;
        let Type::Declared(id) = record.ty else { return None };
        let declared = Some(&self.declared[id]).filter(|declared| declared.is_record)?;
        let position = declared.constructors[0].iter().position(|field| field == ty)?;
        Some(format!("({}.{}{id})", record.name, ["a", "b"][position]))
    }

    fn lambda(&mut self, parameters: &[Type], result: &Type, depth: usize) -> String {
        self.scoped(|this| {
            let names: String = parameters
                .iter()
                .map(|ty| format!("({} : {ty}) ", this.bind(ty, None, false)))
                .collect();
            format!("(fun {names}=> {}; {})", this.tick(), this.expr(result, depth))
        })
    }

    fn higher_order(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let list = self.variable(|variable| matches!(variable.ty, Type::List(_)))?;
        let (Type::List(element), name) = (&list.ty, &list.name) else { return None };
        let element = (**element).clone();
        Some(match (ty, self.below(3)) {
            (Type::List(mapped), 0) => {
                format!("(List.map {} {name})", self.lambda(&[element], mapped, depth))
            }
            (_, 1) if *ty == list.ty => {
                format!("(List.filter {} {name})", self.lambda(&[element], &Type::Bool, depth))
            }
            _ => format!(
                "(List.fold_left {} {} {name})",
                self.lambda(&[ty.clone(), element], ty, depth),
                self.leaf(ty)
            ),
        })
    }

    /// Binds a function value, perhaps inside data, for `apply` and `case` to find.
    fn closure(&mut self, ty: &Type, depth: usize) -> String {
        let parameter = self.variable(|_| true).map_or(Type::Int, |variable| variable.ty);
        let function = Type::Function(Box::new([parameter, ty.clone()]));
        let bound = if self.one_in(4) { Type::list(function) } else { function };
        let partial = self.finished.iter().find(|f| {
            f.parameters.len() == 2
                && bound == Type::Function(Box::new([f.parameters[1].clone(), f.result.clone()]))
        });
        let value = match partial.cloned() {
            Some(callee) if self.one_in(2) => {
                format!("({} {})", callee.name, self.leaf(&callee.parameters[0]))
            }
            _ => format!(
                "(if {} then {} else {})",
                self.condition(0),
                self.construct(&bound, depth),
                self.leaf(&bound)
            ),
        };
        self.scoped(|this| {
            let name = this.bind(&bound, None, false);
            format!(
                "(let {name} = {value} in {})",
                this.apply(ty, depth).unwrap_or_else(|| this.expr(ty, depth))
            )
        })
    }

    fn apply(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let function = self.variable(
            |variable| matches!(&variable.ty, Type::Function(parts) if parts[1] == *ty),
        )?;
        let Type::Function(parts) = &function.ty else { return None };
        Some(format!("({} {})", function.name, self.expr(&parts[0], depth)))
    }

    fn local_function(&mut self, ty: &Type, depth: usize) -> String {
        let first = self.variable(|_| true).map_or(Type::Nat, |variable| variable.ty);
        let signature =
            Signature { name: self.name("g"), parameters: vec![first.clone()], result: ty.clone() };
        let (scope, group) =
            (self.scope.clone(), std::mem::replace(&mut self.current, vec![signature.clone()]));
        self.scope.iter_mut().for_each(|variable| variable.descent = None);
        let definition = self.function(&signature, depth.max(1));
        (self.scope, self.current) = (scope, group);
        format!("(let rec {definition} in {} {})", signature.name, self.leaf(&first))
    }
}
