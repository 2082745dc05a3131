//! Names and application. A known function is called directly; with too few arguments it is
//! wrapped in lambdas, so that every call in the typed tree is complete.

use super::builtins::{Builtin, Function};
use super::functions::unnamed;
use super::store::Type;
use super::tree::{Arm, Expr, ExprKind, Nesting, Pattern, PatternKind};
use super::{Checked, Checker, Stop, Value};
use crate::base::wording::counted;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{self, Coverage, ExprKind as Written, Name};
use crate::ir::{Comparison, DefId, ExternId, Operator, Primitive};

/// Something that can be called once it has all of its arguments.
enum Callee {
    Function(DefId, Option<Vec<Type>>),
    Extern(ExternId),
    Operator(Operator),
    Primitive(Primitive),
    Identity(Comparison),
    /// `&&` and `||`: the value that makes the second operand needless.
    Shortcut(bool),
    IfZero,
}

struct Target {
    callee: Callee,
    parameters: Vec<Type>,
    result: Type,
}

impl Checker {
    pub(super) fn application(
        &mut self,
        function: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
        expected: Type,
    ) -> Checked<Expr> {
        let (mut applied, mut taken) = match &function.kind {
            Written::Name(text) => {
                self.call(&Name { text: text.clone(), span: function.span }, arguments, span)?
            }
            _ => (self.infer(function)?, 0),
        };
        for argument in &arguments[taken..] {
            let (parameter, result) = (self.store().fresh(), self.store().fresh());
            let arrow = self.store().arrow(parameter, result);
            if self.store().unify(applied.ty, arrow).is_err() {
                return Err(too_many_arguments(function, argument, taken).into());
            }
            let argument = self.check(argument, parameter)?;
            applied =
                Expr { kind: ExprKind::Apply(Box::new([applied, argument])), ty: result, span };
            taken += 1;
        }
        self.expect(span, applied.ty, expected)?;
        Ok(applied)
    }

    /// Applies `name` to as many of `arguments` as it takes directly, and says how many that was.
    fn call(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> Checked<(Expr, usize)> {
        let target = match self.value(name)? {
            Value::Local(local) => return Ok((self.read(local, name.span), 0)),
            Value::Broken => return Err(Stop::Uses(name.text.clone())),
            Value::Function(id) => self.instantiate(id, name.span)?,
            Value::Recursive(id) => Target {
                callee: Callee::Function(id, None),
                parameters: self.typed.parameter_types(id),
                result: self.typed.definition(id).result,
            },
            Value::Extern(id) => {
                let declared = &self.typed.externs[id.at()];
                Target {
                    callee: Callee::Extern(id),
                    parameters: declared.parameters.clone(),
                    result: declared.result,
                }
            }
            Value::Builtin(Builtin::Form(form)) => {
                return self.special_form(form, name, arguments.first(), span);
            }
            Value::Builtin(Builtin::Function(function)) => self.builtin_target(function),
        };
        let given = self.check_all(arguments, &target.parameters).map_err(|stop| {
            match (stop, arguments) {
                (Stop::Error(error), [ast::Expr { kind: Written::Tuple(parts), span }])
                    if error.span == *span && parts.len() == target.parameters.len() =>
                {
                    error
                        .help(format!("put spaces between arguments, as in `{} a b`", name.text))
                        .into()
                }
                (stop, _) => stop,
            }
        })?;
        let taken = given.len();
        let is_operation = matches!(target.callee, Callee::Operator(_) | Callee::Primitive(_));
        Ok((self.saturate(target, given, if is_operation { name.span } else { span }), taken))
    }

    fn instantiate(&mut self, id: DefId, span: Span) -> Checked<Target> {
        let definition = self.typed.definition(id);
        let (result, variables) =
            (definition.result, self.typed.groups[definition.group.at()].variables.clone());
        let instance = self.store().fresh_like(&variables);
        let mut parameters = self.typed.parameter_types(id);
        for parameter in &mut parameters {
            *parameter = self.substitute(*parameter, &variables, &instance, span)?;
        }
        let result = self.substitute(result, &variables, &instance, span)?;
        Ok(Target { callee: Callee::Function(id, Some(instance)), parameters, result })
    }

    fn builtin_target(&mut self, function: Function) -> Target {
        let store = self.store();
        let (callee, (parameters, result)) = match function {
            Function::Operator(operator, signature) => {
                (Callee::Operator(operator), signature.instantiate(store))
            }
            Function::Primitive(primitive, holder) => {
                (Callee::Primitive(primitive), holder.instantiate(primitive, store))
            }
            Function::AndAlso | Function::OrElse => {
                (Callee::Shortcut(function == Function::OrElse), (vec![Type::BOOL; 2], Type::BOOL))
            }
            Function::Identity(comparison) => {
                (Callee::Identity(comparison), (vec![store.fresh(); 2], Type::BOOL))
            }
            Function::IfZero => {
                let result = store.fresh();
                let branches = [Type::UNIT, Type::NAT].map(|given| store.arrow(given, result));
                (Callee::IfZero, (vec![Type::NAT, branches[0], branches[1]], result))
            }
        };
        Target { callee, parameters, result }
    }

    fn saturate(&mut self, target: Target, mut given: Vec<Expr>, span: Span) -> Expr {
        let missing = &target.parameters[given.len()..];
        // The arguments at hand are evaluated now, and not each time the rest arrive.
        let mut evaluated = Vec::new();
        for argument in given.iter_mut().filter(|_| !missing.is_empty()) {
            if !matches!(argument.kind, ExprKind::Local(_)) {
                let local = self.local(unnamed(argument.span), argument.ty);
                let variable = self.read(local, argument.span);
                evaluated.push((local, std::mem::replace(argument, variable)));
            }
        }
        let lambdas: Vec<DefId> = missing
            .iter()
            .map(|&ty| self.declare(unnamed(span), Nesting::Lambda, &[ty], Type::UNIT))
            .collect();
        given.extend(
            lambdas
                .iter()
                .map(|&id| self.read(self.typed.definition(id).parameters[0].local, span)),
        );
        let outer = self.item.definition;
        self.item.definition = lambdas.last().copied().or(outer);
        let mut expr =
            Expr { kind: self.complete(target.callee, given, span), ty: target.result, span };
        self.item.definition = outer;
        for (&id, &parameter) in lambdas.iter().zip(missing).rev() {
            let ty = self.store().arrow(parameter, expr.ty);
            let definition = &mut self.typed.definitions[id.at()];
            (definition.result, definition.body) = (expr.ty, expr);
            expr = Expr { kind: ExprKind::Lambda(id), ty, span };
        }
        evaluated.into_iter().rfold(expr, |body, (local, value)| Expr {
            ty: body.ty,
            kind: ExprKind::Let(Some(local), Box::new([value, body])),
            span,
        })
    }

    fn complete(&mut self, callee: Callee, mut arguments: Vec<Expr>, span: Span) -> ExprKind {
        let constant =
            |position, ty| Expr { kind: ExprKind::Construct(position, vec![]), ty, span };
        let arm = |position, fields, ty, body| {
            (
                Pattern { kind: PatternKind::Constructor(position, fields), ty, span },
                Arm { guard: None, body },
            )
        };
        let arms = match callee {
            Callee::Function(callee, instance) => {
                return ExprKind::Call { callee, instance, arguments };
            }
            Callee::Extern(id) => return ExprKind::Extern(id, arguments),
            Callee::Operator(operator) => return ExprKind::Operator(operator, arguments),
            Callee::Primitive(primitive) => return ExprKind::Primitive(primitive, arguments),
            Callee::Identity(comparison) => return ExprKind::Identity(comparison, arguments),
            Callee::Shortcut(decisive) => vec![
                arm(
                    usize::from(decisive),
                    vec![],
                    Type::BOOL,
                    constant(usize::from(decisive), Type::BOOL),
                ),
                arm(usize::from(!decisive), vec![], Type::BOOL, arguments.remove(1)),
            ],
            Callee::IfZero => {
                let smaller = self.local(unnamed(span), Type::NAT);
                let field = Pattern::variable(smaller, Type::NAT, span);
                let if_zero = self.apply_in_place(arguments.remove(1), constant(0, Type::UNIT));
                let otherwise = self.apply_in_place(arguments.remove(1), self.read(smaller, span));
                vec![arm(0, vec![], Type::NAT, if_zero), arm(1, vec![field], Type::NAT, otherwise)]
            }
        };
        self.branch(span, arguments.remove(0), arms, Coverage::Required)
    }

    /// Applies a branch of `Rnat.ifz`. A lambda is inlined, so that a loop stays a plain loop.
    fn apply_in_place(&mut self, function: Expr, argument: Expr) -> Expr {
        let span = function.span;
        let ty = self.typed.store.arguments(function.ty)[1];
        let ExprKind::Lambda(id) = function.kind else {
            return Expr { kind: ExprKind::Apply(Box::new([function, argument])), ty, span };
        };
        let lambda = &mut self.typed.definitions[id.at()];
        let parameter = lambda.parameters[0].local;
        let body = std::mem::replace(
            &mut lambda.body,
            Expr { kind: ExprKind::Fail(String::new()), ty, span },
        );
        for local in &mut self.typed.locals[parameter.at()..] {
            if local.owner == Some(id) {
                local.owner = self.item.definition;
            }
        }
        Expr { kind: ExprKind::Let(Some(parameter), Box::new([argument, body])), ty, span }
    }
}

fn too_many_arguments(function: &ast::Expr, argument: &ast::Expr, taken: usize) -> Diagnostic {
    let subject = match &function.kind {
        Written::Name(name) => format!("`{name}`"),
        _ => "this".to_owned(),
    };
    let (span, message) = match taken {
        0 => (function.span, format!("{subject} is not a function, so it cannot take an argument")),
        _ => (
            argument.span,
            format!("{subject} takes {}, and this is one more", counted(taken, "argument")),
        ),
    };
    Diagnostic::error(span, message).help("a `;`, an operator or parentheses may be missing")
}
