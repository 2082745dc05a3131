//! Seeded, well-typed random programs. A program is a function of a tape of choices, in which 0 is
//! always the simplest, so shrinking the tape shrinks the program.

mod expressions;
mod halving;
mod loops;
mod matches;
mod numbers;
pub mod types;

use aara::__private::Random;
use types::{Declared, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// All that is pure, with recursion driven by data.
    Whole,
    /// The same with arrays, strings and references, and with recursion driven mostly by numbers.
    Numbers,
    /// The paper's: lists, pairs and sums, recursion only by `rec`, and each `z` used once.
    Primitive,
}

pub struct Generated {
    pub text: String,
    pub tape: Vec<usize>,
    pub declared: Vec<Declared>,
    /// Each top-level function's name, and its parameters' patterns and types.
    pub functions: Vec<(String, Vec<(Binder, Type)>)>,
}

/// The pattern of a parameter.
#[derive(Clone)]
pub enum Binder {
    Name(String),
    Pair(Box<[Binder; 2]>),
}

impl std::fmt::Display for Binder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Pair(parts) => write!(f, "({}, {})", parts[0], parts[1]),
        }
    }
}

pub fn generate(language: Language, seed: u64) -> Generated {
    Generator::new(language, Vec::new(), Some(Random::new(seed))).program()
}

/// A program that `fails` as the one on `tape` does, from which no one choice can be taken away.
pub fn shrink(
    language: Language,
    mut tape: Vec<usize>,
    fails: impl Fn(&Generated) -> bool,
) -> Generated {
    let replay = |tape: Vec<usize>| Generator::new(language, tape, None).program();
    let size = |tape: &[usize]| (tape.len(), tape.iter().sum::<usize>());
    for _ in 0..3 {
        for position in (0..tape.len()).rev() {
            for (removed, zeroed) in [(8, 0), (3, 0), (1, 1), (1, 0)] {
                let mut smaller = tape.clone();
                smaller.splice(
                    position.min(tape.len())..(position + removed).min(tape.len()),
                    vec![0; zeroed],
                );
                let candidate = replay(smaller);
                if size(&candidate.tape) < size(&tape) && fails(&candidate) {
                    tape = candidate.tape;
                }
            }
        }
    }
    replay(tape)
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    /// Whether it is the current function's first parameter (0), or a part of that (1).
    descent: Option<usize>,
    /// Whether it is a `z` or a part of one, in the primitive language.
    is_affine: bool,
}

#[derive(Clone)]
struct Signature {
    name: String,
    parameters: Vec<Type>,
    result: Type,
}

struct Generator {
    language: Language,
    replay: Vec<usize>,
    random: Option<Random>,
    tape: Vec<usize>,
    declared: Vec<Declared>,
    finished: Vec<Signature>,
    functions: Vec<(String, Vec<(Binder, Type)>)>,
    /// The recursive group being written.
    current: Vec<Signature>,
    scope: Vec<Variable>,
    in_step: bool,
    names: usize,
}

impl Generator {
    fn new(language: Language, replay: Vec<usize>, random: Option<Random>) -> Self {
        Self {
            language,
            replay,
            random,
            tape: vec![],
            declared: vec![],
            finished: vec![],
            functions: vec![],
            current: vec![],
            scope: vec![],
            in_step: false,
            names: 0,
        }
    }

    fn below(&mut self, count: usize) -> usize {
        let replayed = self.replay.get(self.tape.len()).map(|choice| choice % count);
        let choice = replayed.or_else(|| Some(self.random.as_mut()?.below(count))).unwrap_or(0);
        self.tape.push(choice);
        choice
    }

    /// False when the tape says 0.
    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| options[self.below(options.len())].clone())
    }

    fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn is_whole(&self) -> bool {
        self.language != Language::Primitive
    }

    fn has_numbers(&self) -> bool {
        self.language == Language::Numbers
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn bind(&mut self, ty: &Type, descent: Option<usize>, is_affine: bool) -> String {
        let name = self.name("x");
        self.scope.push(Variable { name: name.clone(), ty: ty.clone(), descent, is_affine });
        name
    }

    /// Runs `write`, and forgets the variables that it binds.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer: Vec<String> = self.scope.iter().map(|variable| variable.name.clone()).collect();
        let written = write(self);
        self.scope.retain(|variable| outer.contains(&variable.name));
        written
    }

    fn program(mut self) -> Generated {
        let mut text = String::new();
        for _ in 0..if self.is_whole() { self.below(3) } else { 0 } {
            text += &self.declaration();
        }
        // A small palette makes the functions' types fit each other.
        let mut palette = vec![Type::list(Type::Int), self.sized_type(), self.any_type(2)];
        palette.extend((0..self.declared.len()).map(Type::Declared));
        if self.has_numbers() {
            palette.extend([Type::Int, Type::Int, self.measured_type()]);
        }
        for _ in 0..=self.below(3) + usize::from(self.one_in(2)) {
            let count = if self.is_whole() && self.one_in(5) { 2 } else { 1 };
            text += &match self.below(if self.has_numbers() { 10 } else { 1 }) {
                0..=2 => self.data_group(count, &palette),
                3..=8 => self.loop_group(count, &palette),
                _ => self.divide_and_conquer(),
            };
        }
        Generated { text, tape: self.tape, declared: self.declared, functions: self.functions }
    }

    fn data_group(&mut self, count: usize, palette: &[Type]) -> String {
        let group: Vec<Signature> = (0..count).map(|_| self.signature(palette)).collect();
        self.current = if self.is_whole() { group.clone() } else { Vec::new() };
        let bodies: Vec<String> = group.iter().map(|own| self.function(own, 4)).collect();
        self.current.clear();
        self.finish(group, &bodies)
    }

    fn loop_group(&mut self, count: usize, palette: &[Type]) -> String {
        let shared = self.loop_signature(palette);
        let named = |_| Signature { name: self.name("h"), ..shared.clone() };
        let group: Vec<Signature> = (0..count).map(named).collect();
        let bodies: Vec<String> = group.iter().map(|own| self.loop_function(own, &group)).collect();
        self.finish(group, &bodies)
    }

    fn finish(&mut self, group: Vec<Signature>, bodies: &[String]) -> String {
        self.finished.extend(group);
        format!("fun {}\n", bodies.join("\nand "))
    }

    fn signature(&mut self, palette: &[Type]) -> Signature {
        let parameters =
            (0..=self.below(3)).map(|_| palette[self.below(palette.len())].clone()).collect();
        Signature {
            // Not `f`, which would make `f32`.
            name: self.name("h"),
            parameters,
            result: palette[self.below(palette.len())].clone(),
        }
    }

    /// `name (x : t) ... : result = body`. Most bodies start by taking the first parameter apart.
    fn function(&mut self, signature: &Signature, depth: usize) -> String {
        self.scoped(|this| {
            let first = this.scope.len();
            let binder = |(position, ty)| this.binder(ty, (position == 0).then_some(0));
            let binders: Vec<Binder> =
                signature.parameters.iter().enumerate().map(binder).collect();
            let text = this.header(signature, binders);
            let first = this.scope[first].clone();
            let body = match this.below(4) {
                0 => None,
                _ if this.is_whole() => this.case(&first, &signature.result, depth),
                _ => this.primitive_recursion(&first, &signature.result, depth),
            };
            format!("{text} =\n  {}", body.unwrap_or_else(|| this.expr(&signature.result, depth)))
        })
    }

    fn binder(&mut self, ty: &Type, descent: Option<usize>) -> Binder {
        match ty {
            Type::Pair(parts) if self.is_whole() && self.one_in(2) => {
                Binder::Pair(Box::new(parts.each_ref().map(|part| self.binder(part, descent))))
            }
            _ => Binder::Name(self.bind(ty, descent, false)),
        }
    }

    /// `name (x : t) ... : result`.
    fn header(&mut self, signature: &Signature, binders: Vec<Binder>) -> String {
        let parameters: Vec<_> = binders.into_iter().zip(signature.parameters.clone()).collect();
        let typed: String =
            parameters.iter().map(|(name, ty)| format!(" ({name} : {ty})")).collect();
        if signature.name.starts_with('h') {
            self.functions.push((signature.name.clone(), parameters));
        }
        format!("{}{typed} : {}", signature.name, signature.result)
    }
}
