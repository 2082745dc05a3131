//! Random recursion that numbers drive. Most of it ends, and much of the rest nearly does.

use super::numbers::COMPARISONS;
use super::types::Type;
use super::{Binder, Generator, Signature};

/// How a loop's first two parameters, both `int`s, change from one round to the next.
#[derive(Clone, Copy)]
enum Motion {
    Up,
    Down,
    /// Towards each other.
    Meet,
    /// By an amount that the guard, usually, shows to be positive.
    Stride,
    Halve,
    Double,
    Bisect,
    Euclid,
}

struct Loop<'a> {
    group: &'a [Signature],
    parameters: Vec<String>,
    motion: Motion,
    limit: String,
    stride: String,
}

impl Generator {
    pub(super) fn loop_signature(&mut self, palette: &[Type]) -> Signature {
        let mut signature = self.signature(palette);
        signature.parameters.truncate(self.below(3));
        signature.parameters.splice(0..0, [Type::Int, Type::Int]);
        let pair = |second| Type::Pair(Box::new([Type::Int, second]));
        let results = [
            Type::Unit,
            Type::Int,
            Type::Int,
            Type::Option(Box::new(Type::Int)),
            pair(Type::Bool),
            Type::list(Type::Int),
            signature.result.clone(),
        ];
        Signature { result: self.one_of(&results), ..signature }
    }

    /// One of a `group` of functions that have the same type and call each other.
    pub(super) fn loop_function(&mut self, own: &Signature, group: &[Signature]) -> String {
        use Motion::*;
        self.scoped(|this| {
            let parameters: Vec<String> =
                own.parameters.iter().map(|ty| this.bind(ty, None, false)).collect();
            let header = this.header(own, parameters.iter().cloned().map(Binder::Name).collect());
            let motion = this.one_of(&[
                Up, Down, Up, Down, Up, Meet, Stride, Stride, Halve, Double, Bisect, Euclid,
            ]);
            let limit = if this.one_in(3) { this.number(1) } else { parameters[1].clone() };
            let plan = Loop { group, parameters, motion, limit, stride: this.quantity() };
            let (guard, round, exit) = (this.guard(&plan), this.round(&plan, 3), this.exit(&plan));
            let tick = this.tick();
            let body = match this.below(4) {
                2 => format!("if not {guard} then {exit} else ({tick}; {round})"),
                3 => format!("{tick}; if {guard} then {round} else {exit}"),
                _ => format!("if {guard} then ({tick}; {round}) else {exit}"),
            };
            format!("{header} =\n  {body}")
        })
    }

    /// A local loop, which can capture, and its first call.
    pub(super) fn local_loop(&mut self, ty: &Type) -> String {
        let parameters = vec![Type::Int, Type::Int];
        let group = [Signature { name: self.name("g"), parameters, result: ty.clone() }];
        let definition = self.loop_function(&group[0], &group);
        format!("(let rec {definition} in {} {} {})", group[0].name, self.number(1), self.number(1))
    }

    /// `a < b`, or something like it.
    fn less(&mut self, a: &str, b: &str) -> String {
        match self.below(12) {
            4 | 5 => format!("({a} <= {b})"),
            6 => format!("({b} > {a})"),
            7 => format!("({b} - {a} >= {})", self.constant()),
            8 => format!("({a} + {} < {b})", self.quantity()),
            9 => format!("(not ({a} >= {b}))"),
            10 => format!("({a} {} {b})", self.one_of(&COMPARISONS)),
            11 => format!("({a} <> {b})"),
            _ => format!("({a} < {b})"),
        }
    }

    fn guard(&mut self, plan: &Loop<'_>) -> String {
        let (first, second, limit) = (&plan.parameters[0], &plan.parameters[1], &plan.limit);
        let floor = self.one_of(&["0", "0", "1", "(-1)"]);
        let guard = match plan.motion {
            Motion::Up => self.less(first, limit),
            Motion::Down if self.one_in(2) => self.less(limit, first),
            Motion::Down | Motion::Halve => self.less(floor, first),
            Motion::Meet | Motion::Bisect => self.less(first, second),
            Motion::Stride if self.one_in(2) => {
                let reached = format!("({first} + {})", plan.stride);
                format!("({} && {})", self.less(floor, &plan.stride), self.less(&reached, limit))
            }
            Motion::Stride => {
                format!("({} && {})", self.less(floor, &plan.stride), self.less(first, limit))
            }
            Motion::Double => {
                format!("({} && {})", self.less(floor, first), self.less(first, limit))
            }
            Motion::Euclid => {
                format!("({} && {})", self.less(floor, second), self.less("(-1)", first))
            }
        };
        match self.below(10) {
            7 | 8 => format!("({guard} && {})", self.test(1)),
            9 => format!("({guard} || {})", self.test(0)),
            _ => guard,
        }
    }

    /// Often tells how far the loop got, for a caller to go on from.
    fn exit(&mut self, plan: &Loop<'_>) -> String {
        let (result, position) = (&plan.group[0].result, &plan.parameters[0]);
        match result {
            _ if self.one_in(3) => self.expr(result, 2),
            Type::Int => position.clone(),
            Type::Option(inner) if **inner == Type::Int => format!("(Some {position})"),
            Type::Pair(parts) if parts[0] == Type::Int => {
                format!("({position}, {})", self.expr(&parts[1], 1))
            }
            _ => self.leaf(result),
        }
    }

    fn round(&mut self, plan: &Loop<'_>, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.next(plan) };
        let result = &plan.group[0].result;
        match self.below(15) {
            4..=6 => format!("({}; {})", self.effect(2), self.round(plan, less)),
            7 | 8 => {
                let (test, taken) = (self.test(1), self.round(plan, less));
                let other = if self.one_in(2) { self.exit(plan) } else { self.round(plan, less) };
                format!("(if {test} then {taken} else {other})")
            }
            9 | 10 => self.resume(plan).unwrap_or_else(|| self.next(plan)),
            11 | 12 => {
                let next = self.next(plan);
                self.let_in(&next, result, result, 2)
            }
            13 => format!("(ignore {}; {})", self.next(plan), self.next(plan)),
            14 => format!("({}; {})", self.charges(plan), self.round(plan, less)),
            _ => self.next(plan),
        }
    }

    /// Costs that the stride may bound, on all paths or on some.
    fn charges(&mut self, plan: &Loop<'_>) -> String {
        let charge = |_| {
            let forms = ["@", "@ + 1", "@ / 2", "min @ #", "@ - max 0 (min @ #)", "@ + #"];
            let size =
                self.one_of(&forms).replace('@', &plan.stride).replace('#', &self.quantity());
            match self.below(3) {
                2 => format!("(if {} then tick (max 0 ({size})))", self.test(0)),
                _ => format!("tick (max 0 ({size}))"),
            }
        };
        [(); 3].map(charge).join("; ")
    }

    /// Lets an earlier loop, or this one, move the position, and goes on from where that stopped.
    fn resume(&mut self, plan: &Loop<'_>) -> Option<String> {
        let is_loop = |callee: &&Signature| callee.parameters.starts_with(&[Type::Int, Type::Int]);
        let loops: Vec<Signature> =
            self.finished.iter().chain(&plan.group[..1]).filter(is_loop).cloned().collect();
        let helper = self.pick(&loops)?;
        let others: String =
            helper.parameters[2..].iter().map(|ty| format!(" {}", self.leaf(ty))).collect();
        let (from, offset) = (&plan.parameters[0], self.one_of(&["", " + 1", " - 1"]));
        let call = format!("{} ({from}{offset}) {}{others}", helper.name, plan.limit);
        let mut parameters = plan.parameters.clone();
        parameters[0] = self.name("x");
        let moved =
            Loop { parameters, limit: plan.limit.clone(), stride: plan.stride.clone(), ..*plan };
        let (position, next) = (&moved.parameters[0], self.next(&moved));
        let next = match self.below(3) {
            2 => format!("(tick (max 0 ({position} - {from})); {next})"),
            _ => next,
        };
        Some(match &helper.result {
            Type::Int => format!("(let {position} = {call} in {next})"),
            Type::Option(inner) if **inner == Type::Int => {
                let other = if self.one_in(2) { self.next(plan) } else { self.exit(plan) };
                format!("(case {call} {{ Some {position} => {next} | None => {other} }})")
            }
            Type::Pair(parts) if **parts == [Type::Int, Type::Bool] => {
                format!(
                    "(case {call} {{ ({position}, true) => {next} | _ => {} }})",
                    self.exit(plan)
                )
            }
            _ => return None,
        })
    }

    /// The recursive call.
    fn next(&mut self, plan: &Loop<'_>) -> String {
        let callee = self.one_of(plan.group);
        let (mut first, mut second) = self.advance(plan);
        match self.below(14) {
            11 => first = self.number(2),
            12 | 13 => second = format!("({second} + {})", self.quantity()),
            _ => {}
        }
        let mut text = format!("{} {first} {second}", callee.name);
        for (name, ty) in plan.parameters.iter().zip(&callee.parameters).skip(2) {
            let argument = match (ty, self.below(4)) {
                (Type::Int, 2) => format!("({name} + {})", self.quantity()),
                (Type::List(element), 2) => format!("({} :: {name})", self.leaf(element)),
                (_, 3) => self.expr(ty, 2),
                _ => name.clone(),
            };
            text = format!("{text} {argument}");
        }
        format!("({text})")
    }

    fn advance(&mut self, plan: &Loop<'_>) -> (String, String) {
        let (a, b) = (plan.parameters[0].clone(), plan.parameters[1].clone());
        let step = self.one_of(&["1", "1", "1", "1", "2", "2", "3", "7", "0", "(-1)"]);
        match plan.motion {
            Motion::Up => (format!("({a} + {step})"), b),
            Motion::Down => (format!("({a} - {step})"), b),
            Motion::Meet if self.one_in(2) => (a, format!("({b} - {step})")),
            Motion::Meet => (format!("({a} + {step})"), format!("({b} - {})", self.below(2))),
            Motion::Stride => (format!("({a} + {})", plan.stride), b),
            Motion::Halve => {
                let forms = [
                    "@ / 2",
                    "@ / 10",
                    "@ asr 1",
                    "(@ + 1) / 2",
                    "@ - @ / 2",
                    "@ * 2 / 3",
                    "@ lsr 1",
                    "(@ - 1) / 2",
                ];
                (format!("({})", self.one_of(&forms).replace('@', &a)), b)
            }
            Motion::Double => {
                let forms =
                    ["2 * @", "@ + @", "@ lsl 1", "3 * @", "2 * @ + 1", "2 * @ - 1", "@ * 3 / 2"];
                (format!("({})", self.one_of(&forms).replace('@', &a)), b)
            }
            Motion::Bisect => {
                let middle = match self.below(4) {
                    0 => format!("({a} + ({b} - {a}) / 2)"),
                    1 => format!("(({a} + {b}) / 2)"),
                    2 => format!("(({a} + {b} + 1) / 2)"),
                    _ => format!("({a} + ({b} - {a}) / 3)"),
                };
                match self.below(6) {
                    0 | 1 => (format!("({middle} + 1)"), b),
                    2 | 3 => (a, middle),
                    4 => (a, format!("({middle} - 1)")),
                    _ => (middle, b),
                }
            }
            Motion::Euclid => {
                let smaller = format!("({a} {} {b})", self.one_of(&["mod", "mod", "/", "-"]));
                (b, smaller)
            }
        }
    }
}
