//! Random arithmetic, tests on numbers, and work on arrays, strings and references.

use super::Generator;
use super::types::Type;

const CONSTANTS: [&str; 12] =
    ["1", "0", "2", "1", "3", "(-1)", "2", "5", "8", "(-3)", "20", "4611686018427387904"];

pub(super) const COMPARISONS: [&str; 6] = ["<", "=", "<=", "<>", ">", ">="];

impl Generator {
    pub(super) fn constant(&mut self) -> &'static str {
        CONSTANTS[self.below(CONSTANTS.len())]
    }

    /// An `int` that a bound could name: a variable, a length or a constant.
    pub(super) fn quantity(&mut self) -> String {
        let measure = |ty: &Type, name: &str| match ty {
            Type::Int => Some(name.to_owned()),
            Type::Nat => Some(format!("(Rnat.to_int {name})")),
            Type::List(_) => Some(format!("(List.length {name})")),
            Type::Array(_) => Some(format!("(Array.length {name})")),
            Type::Text => Some(format!("(String.length {name})")),
            Type::Pair(parts) if parts[0] == Type::Int => Some(format!("(fst {name})")),
            Type::Pair(parts) if parts[1] == Type::Int => Some(format!("(snd {name})")),
            _ => None,
        };
        let variable = self.variable(|variable| measure(&variable.ty, "").is_some());
        match variable.filter(|_| !self.one_in(5)) {
            Some(variable) => measure(&variable.ty, &variable.name).unwrap(),
            None => self.constant().to_owned(),
        }
    }

    pub(super) fn number(&mut self, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.quantity() };
        let (kind, a) = (self.below(20), self.number(less));
        match kind {
            0..=3 => a,
            4 | 5 => format!("({a} + {})", self.number(less)),
            6 | 7 => format!("({a} - {})", self.number(less)),
            8 => format!("({} * {a})", self.constant()),
            9 | 10 => format!("({a} {} {})", self.one_of(&["/", "mod"]), self.constant()),
            11 => format!("({a} {} {})", self.one_of(&["*", "/", "mod"]), self.quantity()),
            12 | 13 => format!("({} {a} {})", self.one_of(&["min", "max"]), self.number(less)),
            14 => format!("({} {a})", self.one_of(&["abs", "-", "succ", "pred"])),
            15 => {
                let operator = self.one_of(&["asr", "lsr", "lsl", "land", "lor", "lxor"]);
                format!("({a} {operator} {})", self.constant())
            }
            16 => format!("(if {} then {a} else {})", self.test(less), self.number(less)),
            17 => self.call(Some(&Type::Int), less).map_or(a, |(call, _)| call),
            18 => self.stored(&Type::Int).unwrap_or(a),
            _ => {
                let (operator, b) = (self.one_of(&["-", "+", "/", "mod"]), self.quantity());
                format!("(Rnat.to_int (Rnat.of_int {a} {operator} Rnat.of_int {b}))")
            }
        }
    }

    pub(super) fn test(&mut self, depth: usize) -> String {
        let (a, b) = (self.number(depth.min(1)), self.quantity());
        let comparison = self.one_of(&COMPARISONS);
        match self.below(if depth == 0 { 1 } else { 12 }) {
            7 => format!("({a} {comparison} {b} && {})", self.test(depth - 1)),
            8 => format!("({a} {comparison} {b} || {})", self.test(depth - 1)),
            9 => format!("(compare {a} {b} {comparison} 0)"),
            10 => format!("(case {a} {{ {} => true | _ => false }})", self.below(3)),
            11 => self.expr(&Type::Bool, depth),
            _ => format!("({a} {comparison} {b})"),
        }
    }

    /// What an array or a reference in scope holds.
    fn stored(&mut self, ty: &Type) -> Option<String> {
        let store =
            self.variable(|v| matches!(&v.ty, Type::Array(own) | Type::Ref(own) if **own == *ty))?;
        Some(match store.ty {
            Type::Ref(_) => format!("(! {})", store.name),
            _ => format!("({}.({}))", store.name, self.index(&store.name)),
        })
    }

    fn index(&mut self, array: &str) -> String {
        let index = self.quantity();
        if self.one_in(4) { index } else { format!("abs {index} mod Array.length {array}") }
    }

    /// Something of type `unit` whose cost depends on numbers, or that changes what is stored.
    pub(super) fn effect(&mut self, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return format!("({})", self.tick()) };
        let written = match self.below(12) {
            0 => None,
            1 | 2 => Some(format!("(tick {})", self.size(less))),
            3 | 4 => Some(self.for_loop(less)),
            5..=7 => self.call(None, 2).map(|(call, _)| format!("(ignore {call})")),
            8 => self.store(less),
            9 => Some(format!("(if {} then {})", self.test(less), self.effect(less))),
            10 => Some(self.while_loop(less)),
            _ => Some(self.traversal(less)),
        };
        written.unwrap_or_else(|| self.effect(0))
    }

    /// Not a constant, which `tick` would read as a fraction or a refund.
    fn size(&mut self, depth: usize) -> String {
        format!("(max {} {})", self.one_of(&["0", "(-2)", "1"]), self.number(depth))
    }

    fn for_loop(&mut self, depth: usize) -> String {
        let (low, high) = (self.number(depth.min(1)), self.number(depth.min(1)));
        let range = if self.one_in(3) {
            format!("{high} downto {low}")
        } else {
            format!("{low} to {high}")
        };
        self.scoped(|this| {
            let counter = this.bind(&Type::Int, None, false);
            format!("(for {counter} = {range} do {}; {} done)", this.tick(), this.effect(depth))
        })
    }

    fn while_loop(&mut self, depth: usize) -> String {
        let (start, limit) = (self.quantity(), self.quantity());
        self.scoped(|this| {
            let cell = this.bind(&Type::Ref(Box::new(Type::Int)), None, false);
            let (body, step) = (this.effect(depth), this.constant());
            format!(
                "(let {cell} = ref {start} in \
                 while (! {cell}) < {limit} do {body}; {cell} := (! {cell}) + {step} done)"
            )
        })
    }

    fn traversal(&mut self, depth: usize) -> String {
        let (module, ty) = match self.below(3) {
            2 => ("Array", Type::array(Type::Int)),
            _ => ("List", Type::list(Type::Int)),
        };
        let sequence = self.sequence(&ty, depth + 1).unwrap();
        self.scoped(|this| {
            let element = this.bind(&Type::Int, None, false);
            let (tick, effect) = (this.tick(), this.effect(depth));
            format!("({module}.iter (fun ({element} : int) => {tick}; {effect}) {sequence})")
        })
    }

    fn store(&mut self, depth: usize) -> Option<String> {
        let store =
            self.variable(|variable| matches!(variable.ty, Type::Array(_) | Type::Ref(_)))?;
        let (Type::Array(content) | Type::Ref(content)) = &store.ty else { return None };
        let (name, value) = (&store.name, self.expr(content, depth));
        Some(match store.ty {
            Type::Ref(_) => format!("({name} := {value})"),
            _ => format!("({name}.({}) <- {value})", self.index(name)),
        })
    }

    /// A list, an array or a string whose length follows from numbers or from other lengths.
    fn sequence(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let Some(less) = depth.checked_sub(1) else { return Some(self.leaf(ty)) };
        let (own, count) = (self.sequence(ty, less)?, self.number(less.min(1)));
        // Lengths stay small enough to allocate.
        let length = format!("(min 50 {count})");
        let from = self.below(3);
        Some(match (ty, self.below(8)) {
            (Type::List(_) | Type::Array(_) | Type::Text, 0 | 1) => own,
            (Type::List(_), 2 | 3) => format!("(List.take {count} {own})"),
            (Type::List(_), 4) => format!("(List.drop {count} {own})"),
            (Type::List(_), 5) if !ty.holds_function() => {
                format!("(List.sort (fun a b => tick 1; compare a b) {own})")
            }
            (Type::List(element), 6) => {
                format!("(Array.to_list {})", self.sequence(&Type::Array(element.clone()), less)?)
            }
            (Type::List(element), _) => {
                format!("(List.init (Rnat.of_int {count}) (fun _ => {}))", self.leaf(element))
            }
            (Type::Array(element), 2 | 3) => {
                format!("(Array.make {length} {})", self.leaf(element))
            }
            (Type::Array(_), 4) => format!("(Array.sub {own} {from} {count})"),
            (Type::Array(_), 5) => format!("(Array.append {own} {})", self.leaf(ty)),
            (Type::Array(element), 6) => {
                format!("(Array.init {count} (fun _ => tick 1; {}))", self.leaf(element))
            }
            (Type::Array(element), _) => {
                format!("(Array.of_list {})", self.sequence(&Type::List(element.clone()), less)?)
            }
            (Type::Text, 2 | 3) => format!("({own} ^ {})", self.leaf(ty)),
            (Type::Text, 4) => format!("(String.make {length} 'a')"),
            (Type::Text, 5) => format!("(String.sub {own} {from} {count})"),
            (Type::Text, _) => {
                format!("(let s = {own} in String.sub s {count} (String.length s - {count}))")
            }
            _ => return None,
        })
    }

    /// An expression of any type that goes through numbers or the store.
    pub(super) fn numeric(&mut self, ty: &Type, depth: usize) -> Option<String> {
        match (ty, self.below(10)) {
            (_, 0 | 1) => Some(format!("({}; {})", self.effect(depth), self.expr(ty, depth))),
            (_, 2) => {
                let (test, taken) = (self.test(depth), self.expr(ty, depth));
                let other = if self.one_in(3) { "error".to_owned() } else { self.expr(ty, depth) };
                Some(format!("(if {test} then {taken} else {other})"))
            }
            (_, 3) => {
                let value = self.number(depth);
                Some(self.let_in(&value, &Type::Int, ty, depth))
            }
            (_, 4) => {
                let content = self.variable(|_| true)?;
                let cell = Type::Ref(Box::new(content.ty));
                Some(self.let_in(&format!("(ref {})", content.name), &cell, ty, depth))
            }
            (_, 5) => self.stored(ty),
            (Type::Int, _) => Some(self.number(depth)),
            (Type::Nat, _) => Some(format!("(Rnat.of_int {})", self.number(depth))),
            (Type::Bool, _) => Some(self.test(depth)),
            (Type::Unit, _) => Some(self.effect(depth)),
            _ => self.sequence(ty, depth.min(2)),
        }
    }
}
