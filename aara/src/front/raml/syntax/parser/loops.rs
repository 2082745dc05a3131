//! `for` and `while`. Each expands to a local function, named by its keyword, that calls itself.

use super::control::if_else;
use super::expressions::{standard, variable};
use super::{Kind, Parsed, Parser, supplied};
use crate::base::Span;
use crate::front::raml::syntax::ast::{
    Binding, Expr, ExprKind, Functions, Literal, Name, Pattern, PatternKind, Type, TypeKind,
};

impl Parser<'_> {
    /// The ends are evaluated once, into variables that are named by keywords and so hide nothing.
    pub(super) fn for_loop(&mut self) -> Parsed<ExprKind> {
        let keyword = self.take_name();
        let index = match self.peek().text {
            "_" => supplied("_", self.bump().span),
            _ => self.name(Kind::Lower, "the name of the loop's counter")?,
        };
        self.expect("=")?;
        let first = self.before(&["to", "downto", "do"])?;
        let (test, step) = match self.peek().text {
            "to" => ("<=", "+"),
            "downto" => (">=", "-"),
            _ => return Err(self.expected("`to` or `downto`")),
        };
        let direction = self.bump().span;
        let last = self.before(&["do"])?;
        let head = self.since(keyword.span);
        let body = self.loop_body()?;

        let (from, to) = (supplied("function", first.span), supplied("with", last.span));
        let counter = || variable(index.clone());
        let one = Expr { kind: ExprKind::Literal(Literal::Whole(1)), span: direction };
        let round = Round {
            condition: standard(test, direction, vec![counter(), variable(to.clone())], head),
            body,
            next: standard(step, direction, vec![counter(), one], direction),
        };
        let start = variable(from.clone());
        let repeat = self.repeat(keyword, head, Pattern::variable(index.clone()), start, round);
        Ok(let_int(from, first, let_int(to, last, repeat)).kind)
    }

    pub(super) fn while_loop(&mut self) -> Parsed<ExprKind> {
        let keyword = self.take_name();
        let condition = self.before(&["do"])?;
        let head = self.since(keyword.span);
        let round = Round { condition, body: self.loop_body()?, next: Expr::unit(head) };
        let nothing = Pattern { kind: PatternKind::Any, span: keyword.span };
        Ok(self.repeat(keyword, head, nothing, Expr::unit(head), round).kind)
    }

    fn loop_body(&mut self) -> Parsed<Expr> {
        self.expect("do")?;
        let body = self.before(&["done"])?;
        self.expect("done")?;
        Ok(body)
    }

    /// An expression that one of `words` ends. Anywhere else, those are ordinary names.
    fn before(&mut self, words: &'static [&'static str]) -> Parsed<Expr> {
        self.within(super::Context { stop_words: words, in_scrutinee: false }, Self::expr)
    }

    /// `let rec keyword state = if condition then (body; keyword next) in keyword start`
    fn repeat(&self, keyword: Name, head: Span, state: Pattern, start: Expr, round: Round) -> Expr {
        let span = self.since(keyword.span);
        let call = |argument| Expr {
            kind: ExprKind::Apply(Box::new(variable(keyword.clone())), vec![argument]),
            span: head,
        };
        let again = round.body.then(call(round.next));
        let body =
            Expr { kind: if_else(keyword.span, round.condition, again, Expr::unit(head)), span };
        let bindings = vec![Binding::new(keyword.clone(), vec![state], body)];
        let functions = Functions { recursive: true, bindings };
        Expr { kind: ExprKind::LetFunctions(functions, Box::new(call(start))), span }
    }
}

struct Round {
    condition: Expr,
    body: Expr,
    next: Expr,
}

fn let_int(name: Name, value: Expr, body: Expr) -> Expr {
    let (span, whole) = (name.span, body.span);
    let int = Type { kind: TypeKind::Named(supplied("Stdlib.int", span), Vec::new()), span };
    let kind = PatternKind::Annotated(Box::new(Pattern::variable(name)), int);
    Expr { kind: ExprKind::Let(Pattern { kind, span }, Box::new([value, body])), span: whole }
}
