//! Function definitions: groups, lambdas, and what they capture.

use super::patterns::label;
use super::store::{Head, Type, View};
use super::tree::{Definition, Expr, ExprKind, Group, GroupId, LocalId, Nesting, Parameter};
use super::{Checked, Checker, Value, distinct};
use crate::base::limits::{NESTING, TYPE_SIZE};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{self, Functions, Name};
use crate::ir::{DefId, Label};
use std::collections::BTreeSet;

/// A name for a variable that the program does not name.
pub(super) fn unnamed(span: Span) -> Name {
    Name { text: String::new(), span }
}

impl Checker {
    /// Checks and generalises a group. With `expand`, a constant that turns out to be a function,
    /// like `let sum = fold add 0`, gets that function's parameters.
    pub(super) fn group(&mut self, functions: &Functions, expand: bool) -> Checked<Vec<DefId>> {
        let Functions { recursive, bindings } = functions;
        distinct(bindings.iter().map(|binding| &binding.name))?;
        let group = GroupId::new(self.typed.groups.len());
        let parent = self.item.group.replace(group);
        self.typed.groups.push(Group { variables: Vec::new(), parent });
        let nesting = if parent.is_some() { Nesting::Local } else { Nesting::TopLevel };
        self.store().level += 1;
        let mut ids = Vec::new();
        for binding in bindings {
            if binding.parameters.is_empty() && (*recursive || parent.is_some()) {
                let message = format!("`{}` needs a parameter", binding.name.text);
                let help = "only what starts with parameters or `fun` can be recursive or follow `and`; a constant is `let name = value`";
                return Err(Diagnostic::error(binding.name.span, message).help(help).into());
            }
            let (parameters, result) =
                (self.store().fresh_many(binding.parameters.len()), self.store().fresh());
            if let Some(signature) = &binding.signature {
                let whole =
                    parameters.iter().rfold(result, |rest, &ty| self.store().arrow(ty, rest));
                let annotated = self.annotation(signature)?;
                self.expect(binding.name.span, whole, annotated)?;
            }
            let id = self.declare(binding.name.clone(), nesting, &parameters, result);
            if binding.name.span.file == binding.body.span.file {
                self.typed.definitions[id.at()].extent = binding.name.span.to(binding.body.span);
            }
            ids.push(id);
        }
        self.scoped(|checker| {
            for (binding, &id) in bindings.iter().zip(&ids).filter(|_| *recursive) {
                checker.names.values.bind(&binding.name.text, Value::Recursive(id));
            }
            bindings.iter().zip(&ids).try_for_each(|(binding, &id)| {
                checker.fill_body(id, &binding.parameters, &mut |c, result| {
                    c.check(&binding.body, result)
                })
            })
        })?;
        let mut signatures = Vec::new();
        for &id in &ids {
            if expand && self.typed.definition(id).parameters.is_empty() {
                self.check_constant(id)?;
                self.eta_expand(id)?;
            }
            signatures.extend(self.typed.parameter_types(id));
            signatures.push(self.typed.definition(id).result);
        }
        self.store().level -= 1;
        self.item.group = parent;
        let variables = self.store().generalise(&signatures);
        self.typed.groups[group.at()].variables =
            variables.map_err(|_| TYPE_SIZE.exceeded(bindings[0].name.span))?;
        Ok(ids)
    }

    /// Adds a definition whose body is still to come.
    pub(super) fn declare(
        &mut self,
        name: Name,
        nesting: Nesting,
        parameters: &[Type],
        result: Type,
    ) -> DefId {
        let (id, span) = (DefId::new(self.typed.definitions.len()), name.span);
        self.typed.definitions.push(Definition {
            name,
            nesting,
            extent: span,
            group: self.item.group.expect("every expression is inside a group"),
            parameters: Vec::new(),
            result,
            body: Expr { kind: ExprKind::Fail(String::new()), ty: result, span },
            captures: Vec::new(),
            is_adapter: self.in_adapter,
        });
        for &ty in parameters {
            self.add_parameter(id, ty);
        }
        id
    }

    fn add_parameter(&mut self, id: DefId, ty: Type) -> LocalId {
        let local = self.local(unnamed(self.typed.definition(id).name.span), ty);
        self.typed.locals[local.at()].owner = Some(id);
        self.typed.definitions[id.at()]
            .parameters
            .push(Parameter { local, label: Label::Anonymous });
        local
    }

    fn fill_body(
        &mut self,
        id: DefId,
        patterns: &[ast::Pattern],
        body: &mut dyn FnMut(&mut Self, Type) -> Checked<Expr>,
    ) -> Checked<()> {
        let outer = self.item.definition.replace(id);
        let checked = self.scoped(|checker| {
            let mut destructured = Vec::new();
            for (position, written) in patterns.iter().enumerate() {
                let parameter = &mut checker.typed.definitions[id.at()].parameters[position];
                parameter.label = label(written);
                let local = parameter.local;
                let pattern = checker.pattern(written, checker.typed.locals[local.at()].ty)?;
                match pattern.as_variable() {
                    Some(Some(own)) => {
                        checker.typed.definitions[id.at()].parameters[position].local = own
                    }
                    Some(None) => {}
                    None => destructured.push((checker.read(local, written.span), pattern)),
                }
            }
            let inner = body(checker, checker.typed.definition(id).result)?;
            let wrap = |body, (value, pattern)| checker.destructure(value, pattern, body);
            Ok(destructured.into_iter().rfold(inner, wrap))
        });
        self.item.definition = outer;
        self.typed.definitions[id.at()].body = checked?;
        Ok(())
    }

    pub(super) fn read(&self, local: LocalId, span: Span) -> Expr {
        Expr { kind: ExprKind::Local(local), ty: self.typed.locals[local.at()].ty, span }
    }

    /// One lambda for each parameter.
    pub(super) fn lambda(
        &mut self,
        patterns: &[ast::Pattern],
        body: &ast::Expr,
        span: Span,
        expected: Type,
    ) -> Checked<Expr> {
        if patterns.is_empty() {
            return self.check(body, expected);
        }
        let (parameter, result) = (self.store().fresh(), self.store().fresh());
        let ty = self.store().arrow(parameter, result);
        self.expect(span, ty, expected)?;
        let id = self.declare(unnamed(span), Nesting::Lambda, &[parameter], result);
        self.fill_body(id, &patterns[..1], &mut |c, result| {
            c.lambda(&patterns[1..], body, span, result)
        })?;
        Ok(Expr { kind: ExprKind::Lambda(id), ty, span })
    }

    fn eta_expand(&mut self, id: DefId) -> Checked<()> {
        while let View::Applied(Head::Arrow, &[parameter, result, _]) =
            self.typed.store.view(self.typed.definition(id).result)
        {
            let local = self.add_parameter(id, parameter);
            let span = self.typed.definition(id).body.span;
            NESTING.check(self.typed.definition(id).parameters.len(), span)?;
            let argument = self.read(local, span);
            let definition = &mut self.typed.definitions[id.at()];
            let function = std::mem::replace(&mut definition.body, argument.clone());
            definition.body =
                Expr { kind: ExprKind::Apply(Box::new([function, argument])), ty: result, span };
            definition.result = result;
        }
        Ok(())
    }

    /// Makes the constant `id` evaluate the constant `first` before anything else.
    pub(super) fn run_first(&mut self, first: DefId, id: DefId) {
        let Definition { group, result, extent: span, .. } = *self.typed.definition(first);
        let instance = Some(self.typed.groups[group.at()].variables.clone());
        let call = Expr {
            kind: ExprKind::Call { callee: first, instance, arguments: vec![] },
            ty: result,
            span,
        };
        let body = &mut self.typed.definitions[id.at()].body;
        let rest = std::mem::replace(body, call.clone());
        *body = Expr { ty: rest.ty, span, kind: ExprKind::Let(None, Box::new([call, rest])) };
    }

    /// Finds the captures of the definitions from `first` on: one item's.
    pub(super) fn find_captures(&mut self, first: usize) {
        let definitions = &mut self.typed.definitions[first..];
        let mut needs = vec![BTreeSet::new(); definitions.len()];
        let mut users = vec![Vec::new(); definitions.len()];
        let mut pending = Vec::new();
        for (position, definition) in definitions.iter().enumerate() {
            definition.body.walk(&mut |expr| match expr.kind {
                ExprKind::Local(local) => pending.push((position, local)),
                ExprKind::Call { callee, .. } | ExprKind::Lambda(callee)
                    if callee.at() >= first =>
                {
                    users[callee.at() - first].push(position);
                }
                _ => {}
            });
        }
        while let Some((position, local)) = pending.pop() {
            let is_own = self.typed.locals[local.at()].owner == Some(DefId::new(first + position));
            if !is_own && needs[position].insert(local) {
                pending.extend(users[position].iter().map(|&user| (user, local)));
            }
        }
        for (definition, needed) in definitions.iter_mut().zip(needs) {
            definition.captures = needed.into_iter().collect();
        }
    }
}
