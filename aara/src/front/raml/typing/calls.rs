//! Names and application. A known function is called directly; with too few arguments it is
//! wrapped in lambdas, so that every call in the typed tree is complete.

use super::builtins::{self, Builtin};
use super::functions::unnamed;
use super::store::Type;
use super::tree::{Arm, Expr, ExprKind, Nesting, Pattern, PatternKind};
use super::{Checked, Checker, Stop, Value};
use crate::base::limits::DIGITS;
use crate::base::wording::{counted, did_you_mean};
use crate::base::{Diagnostic, Rational, Span};
use crate::front::raml::syntax::ast::{self, Coverage, ExprKind as Written, Literal, Name};
use crate::ir::{DefId, ExternId, Operator, Primitive};

/// Something that can be called once it has all of its arguments.
enum Callee {
    Function(DefId, Option<Vec<Type>>),
    Extern(ExternId),
    Operator(Operator),
    Primitive(Primitive),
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
    pub(super) fn lookup(&self, name: &str) -> Option<Value> {
        self.names.values.get(name).or_else(|| builtins::builtin(name).map(Value::Builtin))
    }

    pub(super) fn value(&self, name: &Name) -> Checked<Value> {
        match self.lookup(&name.text) {
            Some(Value::Broken) => Err(Stop::Uses(name.text.clone())),
            Some(value) => Ok(value),
            None => Err(self.unknown("name", name, self.help_for_unknown(name))),
        }
    }

    fn help_for_unknown(&self, name: &Name) -> Option<String> {
        let is_open = |definition: &super::tree::Definition| {
            definition.name.text == name.text && definition.extent.contains(name.span)
        };
        let listed = format!("List.{}", name.text);
        Some(match name.text.as_str() {
            _ if self.typed.definitions.iter().any(is_open) => {
                "to call itself, a function is defined with `fun` or `let rec`".to_owned()
            }
            text if self.declared.iter().any(|later| later.text == text) => {
                "it is defined further down: move it up, or join the two with `and`".to_owned()
            }
            _ if self.lookup("mut").is_some() => {
                "there is no `mut`: bind the name again, or pass a new value to a call".to_owned()
            }
            "case" => "a `case` has its arms in braces: `case e { p => a | q => b }`".to_owned(),
            _ if self.lookup(&listed).is_some() => format!("did you mean `{listed}`?"),
            text => did_you_mean(text, self.names.values.names().chain(builtins::NAMES))?,
        })
    }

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
            Value::Builtin(builtin) => match self.builtin_target(builtin) {
                Some(target) => target,
                None => return self.special_form(builtin, name, arguments.first(), span),
            },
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

    fn builtin_target(&mut self, builtin: Builtin) -> Option<Target> {
        let store = self.store();
        let (callee, (parameters, result)) = match builtin {
            Builtin::Operator(operator, signature) => {
                (Callee::Operator(operator), signature.instantiate(store))
            }
            Builtin::Primitive(primitive, holder) => {
                (Callee::Primitive(primitive), holder.instantiate(primitive, store))
            }
            Builtin::AndAlso | Builtin::OrElse => {
                (Callee::Shortcut(builtin == Builtin::OrElse), (vec![Type::BOOL; 2], Type::BOOL))
            }
            Builtin::IfZero => {
                let result = store.fresh();
                let branches = [Type::UNIT, Type::NAT].map(|given| store.arrow(given, result));
                (Callee::IfZero, (vec![Type::NAT, branches[0], branches[1]], result))
            }
            Builtin::Tick | Builtin::Error | Builtin::Raise | Builtin::FailWith => return None,
        };
        Some(Target { callee, parameters, result })
    }

    /// The built-ins whose argument is read, not evaluated.
    fn special_form(
        &mut self,
        builtin: Builtin,
        name: &Name,
        argument: Option<&ast::Expr>,
        span: Span,
    ) -> Checked<(Expr, usize)> {
        let misuse = |needs: &str, example: &str| {
            let at = argument.map_or(name.span, |argument| argument.span);
            Stop::from(
                Diagnostic::error(at, format!("`{}` needs {needs}", name.text)).help(example),
            )
        };
        let message = match (builtin, argument.map(|argument| &argument.kind)) {
            (Builtin::Tick, _) => {
                let kind = argument.map(|amount| self.tick(amount)).transpose()?.flatten();
                let kind = kind.ok_or_else(|| {
                    let examples = "write `tick 1`, `tick 0.5`, `tick (1/3)`, `tick (-2)` or \
                                    `tick (2 * List.length xs)`";
                    misuse("a constant, an `int` or a `nat`", examples)
                })?;
                return Ok((Expr { kind, ty: Type::UNIT, span }, 1));
            }
            (Builtin::Error, _) => "`error` was reached".to_owned(),
            (Builtin::Raise, Some(Written::Constructor(exception, _))) => {
                format!("exception {}", exception.text)
            }
            (Builtin::Raise, _) => return Err(misuse("an exception", "write `raise Not_found`")),
            (_, Some(Written::Literal(Literal::Text(message)))) => message.clone(),
            _ => return Err(misuse("a string literal", "write `failwith \"why\"`")),
        };
        let failure = Expr { kind: ExprKind::Fail(message), ty: self.store().fresh(), span };
        Ok((failure, usize::from(builtin != Builtin::Error)))
    }

    /// `None` if the amount is neither a valid constant nor a whole number.
    fn tick(&mut self, amount: &ast::Expr) -> Checked<Option<ExprKind>> {
        if is_arithmetic_on_literals(amount) {
            return Ok(constant(amount).map(ExprKind::Tick));
        }
        let (amount, whole) = (self.infer(amount)?, self.store().whole());
        let is_whole = self.store().unify(amount.ty, whole).is_ok();
        Ok(is_whole.then(|| ExprKind::Charge(Box::new(amount))))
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

fn is_arithmetic_on_literals(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Written::Literal(_) => true,
        Written::Apply(operator, operands) => {
            matches!(&operator.kind, Written::Name(name)
                if matches!(name.trim_end_matches('.'), "~-" | "+" | "-" | "*" | "/"))
                && operands.iter().all(is_arithmetic_on_literals)
        }
        _ => false,
    }
}

/// The value of an expression made of numbers and arithmetic.
fn constant(expr: &ast::Expr) -> Option<Rational> {
    let value = match &expr.kind {
        Written::Literal(Literal::Whole(value)) => {
            Rational::from_decimal(&value.to_string(), DIGITS.most)?
        }
        Written::Literal(Literal::Decimal(text)) => Rational::from_decimal(text, DIGITS.most)?,
        Written::Apply(operator, operands) => {
            let Written::Name(operator) = &operator.kind else { return None };
            let operands: Vec<Rational> = operands.iter().map(constant).collect::<Option<_>>()?;
            match (operator.trim_end_matches('.'), &operands[..]) {
                ("~-", [a]) => -a,
                ("+", [a, b]) => a + b,
                ("-", [a, b]) => a - b,
                ("*", [a, b]) => a * b,
                ("/", [a, b]) if !b.is_zero() => a / b,
                _ => return None,
            }
        }
        _ => return None,
    };
    (value.extra_words() * 19 <= 2 * DIGITS.most).then_some(value)
}
