//! `extern` functions. One with sizes in its declaration is called through an *adapter*: a RaML
//! function that ticks its cost and checks its result, so that the analysis needs no rule for it.

mod formulas;

use super::store::{Head, Type, View};
use super::tree::{Broken, Extern, ExternCost};
use super::{Checked, Checker, Value, distinct};
use crate::base::{Diagnostic, Rational, Span};
use crate::front::raml::syntax::ast::{
    self, Arm, Binding, Coverage, Expr, ExprKind, Functions, Literal, Name, Pattern, PatternKind,
};
use crate::ir::{DataId, ExternId};
use formulas::{Builder, Rounding};

/// Keywords, so that they hide no parameter.
const CALLEE: &str = "extern";
const MOST: &str = "with";
const RESULT: &str = "function";

impl Checker {
    pub(super) fn extern_item(&mut self, declaration: &ast::Extern) -> Result<Value, Broken> {
        let (id, adapter) = self.attempt(|checker| {
            let id = checker.declare_extern(declaration)?;
            Ok((id, checker.adapter(declaration, id)?))
        })?;
        let Some(adapter) = adapter else { return Ok(Value::Extern(id)) };
        let mark = self.names.values.mark();
        self.names.values.bind(CALLEE, Value::Extern(id));
        let functions = Functions { recursive: false, bindings: vec![adapter] };
        self.in_adapter = true;
        let checked = self.top_level_group(&functions, false);
        self.names.values.unwind(mark);
        self.in_adapter = false;
        Ok(Value::Function(checked?[0]))
    }

    fn declare_extern(&mut self, declaration: &ast::Extern) -> Checked<ExternId> {
        let ast::Extern { name, parameters: named, ty, path, cost, cost_text, .. } = declaration;
        distinct(named.iter().map(|parameter| &parameter.name))?;
        let mut parameters =
            named.iter().map(|named| self.annotation(&named.ty)).collect::<Checked<Vec<_>>>()?;
        let mut result = self.annotation(ty)?;
        while let (View::Applied(Head::Arrow, parts), []) =
            (self.typed.store.view(result), &named[..])
        {
            parameters.push(parts[0]);
            result = parts[1];
        }
        if parameters.is_empty() {
            let error = Diagnostic::error(ty.span, "an `extern` must be a function");
            return Err(error.help("give it the parameter `unit`").into());
        }
        if let Some(at) = parameters.iter().chain([&result]).position(|&ty| !self.is_plain_data(ty))
        {
            let message = "an `extern` cannot have type variables, nor take or return functions";
            let error =
                Diagnostic::error(named.get(at).map_or(ty.span, |named| named.ty.span), message);
            return Err(error.help("declare one for each type you need").into());
        }
        let constant = formulas::constant_term(cost)?;
        let written =
            if cost.variables.is_empty() { constant.to_string() } else { cost_text.clone() };
        let is_borrowed =
            |at| named.get(at).is_some_and(|named: &ast::ExternParameter| named.is_borrowed);
        let home = self.next_home(|counts| &mut counts.externs);
        self.typed.externs.push(Extern {
            name: name.clone(),
            path: path.clone(),
            borrowed: (0..parameters.len()).map(is_borrowed).collect(),
            parameters,
            result,
            cost: ExternCost { constant, written },
            home,
        });
        Ok(ExternId::new(self.typed.externs.len() - 1))
    }

    /// Whether `ty` has no variable in it; every function type has one, its region.
    fn is_plain_data(&self, ty: Type) -> bool {
        matches!(self.typed.store.view(ty), View::Applied(_, parts) if parts.iter().all(|&p| self.is_plain_data(p)))
    }

    /// `let name x y = tick COST; let with = SIZE in CHECK with (extern x y)`
    fn adapter(&self, declaration: &ast::Extern, id: ExternId) -> Checked<Option<Binding>> {
        let ast::Extern { name, parameters, cost, size, .. } = declaration;
        if cost.variables.is_empty() && size.is_none() {
            return Ok(None);
        }
        let (declared, span) = (&self.typed.externs[id.at()], name.span);
        // A parameter without a name gets one that no formula can mention.
        let names: Vec<Name> = (0..declared.parameters.len())
            .map(|at| {
                parameters.get(at).map_or_else(|| named(&at.to_string(), span), |p| p.name.clone())
            })
            .collect();
        let sizes = Builder { typed: &self.typed, names: &names, types: &declared.parameters };
        let arguments = names.iter().map(|name| variable(&name.text, span)).collect();
        let mut body = apply(CALLEE, arguments, span);
        if let Some(size) = size {
            let checked = self.checked_result(body, declared, size.span)?;
            let most = sizes.value(size, &Rational::ZERO, Rounding::Down)?;
            let pattern = Pattern::variable(named(MOST, size.span));
            body = Expr { kind: ExprKind::Let(pattern, Box::new([most, checked])), span };
        }
        if !cost.variables.is_empty() {
            let amount = sizes.value(cost, &declared.cost.constant, Rounding::Up)?;
            body = apply("Stdlib.tick", vec![amount], cost.span).then(body);
        }
        let mut patterns: Vec<_> = names.into_iter().map(Pattern::variable).collect();
        // The formulas alone would not tell which record a field belongs to.
        for (pattern, parameter) in patterns.iter_mut().zip(parameters) {
            pattern.kind = PatternKind::Annotated(Box::new(pattern.clone()), parameter.ty.clone());
        }
        Ok(Some(Binding::new(name.clone(), patterns, body)))
    }

    fn checked_result(&self, call: Expr, declared: &Extern, span: Span) -> Checked<Expr> {
        let check = match self.typed.store.head(declared.result) {
            Some(Head::Data(DataId::LIST)) => "Stdlib.Extern.list",
            Some(Head::Data(DataId::NAT)) => "Stdlib.Extern.nat",
            Some(Head::Array) => "Stdlib.Extern.array",
            Some(Head::Text) => "Stdlib.Extern.string",
            Some(Head::Int) => "Stdlib.Extern.int",
            _ => {
                let message =
                    "only a list, an array, a string or a whole number can be given a size";
                return Err(Diagnostic::error(span, message)
                    .help("return one of those, or remove `size`")
                    .into());
            }
        };
        let message = format!("`{}` returned more than its declared size", declared.name.text);
        let message = Expr { kind: ExprKind::Literal(Literal::Text(message)), span };
        let result = Box::new(Pattern::variable(named(RESULT, span)));
        let arm = |kind, body| Arm { pattern: Pattern { kind, span }, guard: None, body };
        let arms = vec![
            arm(
                PatternKind::Constructor(named("Stdlib.Some", span), Some(result)),
                variable(RESULT, span),
            ),
            arm(PatternKind::Any, apply("Stdlib.failwith", vec![message], span)),
        ];
        let scrutinee =
            Box::new(apply(check, vec![variable(MOST, span), call], declared.name.span));
        let kind = ExprKind::Match { keyword: span, scrutinee, arms, coverage: Coverage::Required };
        Ok(Expr { kind, span })
    }
}

fn named(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span }
}

fn variable(name: &str, span: Span) -> Expr {
    Expr { kind: ExprKind::Name(name.to_owned()), span }
}

fn apply(function: &str, arguments: Vec<Expr>, span: Span) -> Expr {
    Expr { kind: ExprKind::Apply(Box::new(variable(function, span)), arguments), span }
}

/// Whether a function of the prelude is one of those that only adapters may call.
pub(super) fn serves_adapters(name: &str) -> bool {
    name.starts_with("Extern.")
}
