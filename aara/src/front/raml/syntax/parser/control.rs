//! Expressions that start with a keyword, and the shorthands among them.

use super::expressions::{is_dereference, variable};
use super::patterns::constant;
use super::{Context, Kind, Parsed, Parser, supplied};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{
    Arm, Binding, Coverage, Expr, ExprKind, Functions, Header, Pattern, PatternKind,
};

impl Parser<'_> {
    pub(super) fn control(&mut self) -> Parsed<Option<Expr>> {
        let keyword = self.peek().span;
        let kind = match self.peek().text {
            "let" if self.ahead(1).text == "open" => self.let_open()?,
            "let" if self.binds_pattern(false) => self.let_value()?,
            "let" => self.let_functions()?,
            "fun" if self.defines_function() => self.named_function(true)?.kind,
            "fun" => self.lambda()?,
            "function" => self.function()?,
            "if" => self.conditional()?,
            "match" => self.ocaml_match()?,
            "case" if self.opens_arms() => self.case()?,
            "rec" => self.primitive_recursion()?,
            "share" if self.ahead(2).text == "as" => self.share()?,
            "try" => {
                let instead = "return an `option`, and match on it";
                return Err(Diagnostic::unsupported(
                    keyword,
                    "exception handlers (`try`)",
                    instead,
                ));
            }
            "for" => self.for_loop()?,
            "while" => self.while_loop()?,
            _ => return Ok(None),
        };
        Ok(Some(Expr { kind, span: self.since(keyword) }))
    }

    fn let_open(&mut self) -> Parsed<ExprKind> {
        self.position += 2;
        self.eat("!");
        let module = self.name(Kind::Upper, "a module name")?;
        self.expect("in")?;
        Ok(ExprKind::Open(module, Box::new(self.expr()?)))
    }

    fn let_value(&mut self) -> Parsed<ExprKind> {
        self.bump();
        let mut bindings = self.separated("and", Self::value_binding)?;
        self.expect("in")?;
        let (pattern, value) = if bindings.len() == 1 {
            bindings.remove(0)
        } else {
            let span = bindings[0].0.span.to(bindings[bindings.len() - 1].1.span);
            let (patterns, values) = bindings.into_iter().unzip();
            (
                Pattern { kind: PatternKind::Tuple(patterns), span },
                Expr { kind: ExprKind::Together(values), span },
            )
        };
        Ok(ExprKind::Let(pattern, Box::new([value, self.expr()?])))
    }

    pub(super) fn value_binding(&mut self) -> Parsed<(Pattern, Expr)> {
        let mut pattern = self.pattern()?;
        if self.eat(":") {
            pattern = Pattern {
                span: pattern.span,
                kind: PatternKind::Annotated(Box::new(pattern), self.type_scheme()?),
            };
        }
        self.expect("=")?;
        Ok((pattern, self.expr()?))
    }

    fn let_functions(&mut self) -> Parsed<ExprKind> {
        let mut functions = self.functions(Header::default(), false)?;
        self.expect("in")?;
        let body = self.expr()?;
        if let [Binding { parameters, .. }] = &functions.bindings[..]
            && parameters.is_empty()
            && !functions.recursive
        {
            let binding = functions.bindings.remove(0);
            return Ok(ExprKind::Let(
                Pattern::variable(binding.name),
                Box::new([binding.body, body]),
            ));
        }
        Ok(ExprKind::LetFunctions(functions, Box::new(body)))
    }

    /// `fun f x = e` stands for `f`; where `may_scope`, `in body` can follow it.
    pub(super) fn named_function(&mut self, may_scope: bool) -> Parsed<Expr> {
        let start = self.peek().span;
        let functions = self.nested(|parser| {
            parser.deepen()?;
            parser.functions(Header::default(), false)
        })?;
        let scoped = may_scope && self.eat("in");
        let body = if scoped { self.expr()? } else { variable(functions.bindings[0].name.clone()) };
        Ok(Expr {
            kind: ExprKind::LetFunctions(functions, Box::new(body)),
            span: self.since(start),
        })
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        self.bump();
        let parameters = self.parameters()?;
        if parameters.is_empty() {
            return Err(self.expected("a parameter"));
        }
        self.expect("->")?;
        self.depth += parameters.len();
        Ok(ExprKind::Lambda(parameters, Box::new(self.expr()?)))
    }

    fn function(&mut self) -> Parsed<ExprKind> {
        let keyword = self.bump().span;
        let mut arms = self.arms()?;
        if let [Arm { guard: None, .. }] = &arms[..] {
            let arm = arms.remove(0);
            return Ok(ExprKind::Lambda(vec![arm.pattern], Box::new(arm.body)));
        }
        // A keyword, so that it hides no name of the user's.
        let argument = supplied("function", keyword);
        let scrutinee = Box::new(variable(argument.clone()));
        let kind = ExprKind::Match { keyword, scrutinee, arms, coverage: Coverage::Advised };
        let body = Expr { kind, span: self.since(keyword) };
        Ok(ExprKind::Lambda(vec![Pattern::variable(argument)], Box::new(body)))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        if self.next_outside_brackets(|text| matches!(text, "then" | "else")) == "else" {
            let error = Diagnostic::error(self.peek().span, "this `if` has no `then`");
            return Err(error.help("write `if c then a else b`"));
        }
        let keyword = self.bump().span;
        let condition = self.expr()?;
        self.expect("then")?;
        let then = self.tuple()?;
        if self.eat("else") {
            return Ok(if_else(keyword, condition, then, self.tuple()?));
        }
        if self.at(";") && self.meets_else() {
            let error =
                Diagnostic::error(self.peek().span, "this `;` ends the `if` before its `else`");
            return Err(error.help("put the branch in parentheses: `if c then (tick 1; a) else b`"));
        }
        // The missing branch is checked first, so that a mismatch is the written one's fault.
        Ok(branches(
            keyword,
            condition,
            [("false", Expr::unit(self.since(keyword))), ("true", then)],
        ))
    }

    /// Whether an `else` comes before anything that could own it.
    fn meets_else(&self) -> bool {
        self.next_outside_brackets(|text| matches!(text, "else" | "if" | "in" | "let" | "fun"))
            == "else"
    }

    /// The next token outside brackets that is `wanted`, or that closes the enclosing bracket.
    fn next_outside_brackets(&self, wanted: fn(&str) -> bool) -> &str {
        let mut depth = 0_usize;
        for token in &self.tokens[self.position + 1..] {
            match token.text {
                text if depth == 0 && wanted(text) => return text,
                "(" | "[" | "{" | "begin" => depth += 1,
                ")" | "]" | "}" | "end" if depth == 0 => break,
                ")" | "]" | "}" | "end" => depth -= 1,
                _ => {}
            }
        }
        ""
    }

    fn ocaml_match(&mut self) -> Parsed<ExprKind> {
        let keyword = self.bump().span;
        if self.opens_arms_after_match() {
            let error = Diagnostic::error(keyword, "`match` takes `with`, and `case` takes braces");
            return Err(error.help("write `case e { p => a | q => b }`"));
        }
        let scrutinee = Box::new(self.expr()?);
        self.expect("with")?;
        Ok(ExprKind::Match { keyword, scrutinee, arms: self.arms()?, coverage: Coverage::Advised })
    }

    /// Rust's `match x { p => ...`, which would otherwise fail as a record.
    fn opens_arms_after_match(&self) -> bool {
        self.peek().kind == Kind::Lower
            && self.ahead(1).text == "{"
            && self.next_outside_brackets(|text| matches!(text, "with" | "match" | "let" | "fun"))
                != "with"
    }

    /// At `case`: whether it is the keyword, which it is if arms in braces follow a scrutinee.
    fn opens_arms(&self) -> bool {
        let stops = |text: &str| {
            matches!(text, "{" | "in" | "|" | "->" | ";" | ";;" | "with" | "let" | "fun" | "type")
        };
        let next = self.ahead(1);
        let is_prefix = next.text == "-" || is_dereference(next.text);
        let is_operand = next.kind == Kind::Operator && !is_prefix
            || matches!(next.text, "then" | "else" | "," | "::" | "." | "{");
        !is_operand && self.next_outside_brackets(stops) == "{"
    }

    fn scrutinee(&mut self) -> Parsed<Expr> {
        let scrutinee = self.within(Context { in_scrutinee: true, ..self.context }, Self::tuple)?;
        self.expect("{")?;
        Ok(scrutinee)
    }

    fn close_arms(&mut self) -> Parsed<Span> {
        self.expect("}")
            .map_err(|_| self.comma_between_arms().unwrap_or_else(|| self.expected("`|` or `}`")))
    }

    fn case(&mut self) -> Parsed<ExprKind> {
        let keyword = self.bump().span;
        let scrutinee = Box::new(self.scrutinee()?);
        let arms = self.delimited(Self::arms)?;
        self.close_arms()?;
        Ok(ExprKind::Match { keyword, scrutinee, arms, coverage: Coverage::Required })
    }

    fn arms(&mut self) -> Parsed<Vec<Arm>> {
        self.eat("|");
        self.separated("|", |parser| {
            let pattern = parser.pattern()?;
            let guard = if parser.eat("when") { Some(parser.expr()?) } else { None };
            parser.expect("->")?;
            Ok(Arm { pattern, guard, body: parser.expr()? })
        })
    }

    /// Expands to the paper's encoding: a local function, named by the keyword, that calls
    /// itself on the tail before each step.
    fn primitive_recursion(&mut self) -> Parsed<ExprKind> {
        let keyword = self.bump().span;
        let list = self.scrutinee()?;
        self.eat("|");
        let arms = self.delimited(|parser| parser.separated("|", Self::recursion_arm))?;
        self.close_arms()?;
        let span = self.since(keyword);
        let argument = supplied("function", list.span);
        let scrutinee = Box::new(variable(argument.clone()));
        let kind = ExprKind::Match { keyword, scrutinee, arms, coverage: Coverage::Required };
        let parameters = vec![Pattern::variable(argument)];
        let binding = Binding::new(supplied("rec", keyword), parameters, Expr { kind, span });
        let functions = Functions { recursive: true, bindings: vec![binding] };
        Ok(ExprKind::LetFunctions(functions, Box::new(recurse(list, keyword))))
    }

    fn recursion_arm(&mut self) -> Parsed<Arm> {
        let mut pattern = self.pattern()?;
        let mut result = None;
        if self.eat("with") {
            let bound = self.pattern()?;
            let tail = supplied("with", bound.span);
            let Some(rest) = tail_of(&mut pattern) else {
                let message = "`with` needs a pattern of the form `y :: ys` before it";
                return Err(Diagnostic::error(pattern.span, message));
            };
            rest.kind = PatternKind::Bind(tail.clone(), Box::new(rest.clone()));
            result = Some((recurse(variable(tail), bound.span), bound));
        }
        self.expect("->")?;
        let mut body = self.expr()?;
        if let Some((call, bound)) = result {
            body = Expr { span: body.span, kind: ExprKind::Let(bound, Box::new([call, body])) };
        }
        Ok(Arm { pattern, guard: None, body })
    }

    fn share(&mut self) -> Parsed<ExprKind> {
        self.bump();
        let shared = self.name(Kind::Lower, "a variable")?;
        self.expect("as")?;
        let copies = self.separated(",", |parser| parser.name(Kind::Lower, "a name"))?;
        self.expect("in")?;
        Ok(ExprKind::Share { shared, copies, body: Box::new(self.expr()?) })
    }
}

pub(super) fn if_else(keyword: Span, condition: Expr, then: Expr, otherwise: Expr) -> ExprKind {
    branches(keyword, condition, [("true", then), ("false", otherwise)])
}

fn branches(keyword: Span, condition: Expr, bodies: [(&str, Expr); 2]) -> ExprKind {
    let arm = |(value, body)| Arm { pattern: constant(value, condition.span), guard: None, body };
    let arms = bodies.map(arm).into();
    ExprKind::Match { keyword, scrutinee: Box::new(condition), arms, coverage: Coverage::Required }
}

fn recurse(argument: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Apply(Box::new(variable(supplied("rec", span))), vec![argument]), span }
}

fn tail_of(pattern: &mut Pattern) -> Option<&mut Pattern> {
    match &mut pattern.kind {
        PatternKind::Constructor(name, Some(fields)) if name.text == "::" => match &mut fields.kind
        {
            PatternKind::Tuple(parts) => parts.last_mut(),
            _ => None,
        },
        _ => None,
    }
}
