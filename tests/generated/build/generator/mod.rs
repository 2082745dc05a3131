//! Seeded random Rust, heavy on borrows, closures, early exits and nested collections.
//!
//! A program changes its arguments at random, and then pays for some of their sizes, so that a size
//! which the analysis has too low shows as a cost over the bound. It passes the borrow checker
//! because each hole is filled only from the variables that the holes around it have left.

#[rustfmt::skip]
mod searches;
#[rustfmt::skip]
mod templates;

use aara::__private::Random;
use std::collections::BTreeMap;
use templates::{COMPOUND, FIELDS, HELPERS, PROBES, SIMPLE, TYPES};

pub struct Program {
    /// The items of a module. Its function `run` takes `parameters`.
    pub items: String,
    pub parameters: Vec<(String, &'static str)>,
    pub metric: &'static str,
    /// The function of the test's that makes random arguments fit.
    pub preparation: &'static str,
}

pub fn generate(seed: u64) -> Program {
    let mut writer = Writer { random: Random::new(seed), names: 0 };
    if seed % 5 == 4 {
        return writer.search();
    }
    let common = ["List", "List", "Rows", "Rows", "Num", "Pair"];
    let rare = ["Num", "Text", "Queue", "Map", "Maybe", "Slot", "Tree", "Rows"];
    let types = ["List", writer.pick(&common), writer.pick(&common), writer.pick(&rare)];
    let parameters: Vec<_> = types.iter().map(|&ty| (writer.name(), ty)).collect();
    let scope = |text: fn(&str) -> String, exits: &[&'static str]| {
        let variable =
            |&(ref name, ty): &(String, _)| Variable { text: text(name), ty, is_mutable: true };
        Scope {
            variables: parameters.iter().map(variable).collect(),
            exits: exits.to_vec(),
            depth: 0,
        }
    };
    let list = |each: &dyn Fn(&str, &str) -> String| {
        parameters.iter().map(|(name, ty)| each(name, written(ty)) + ", ").collect::<String>()
    };

    let (body, callee) = if writer.random.below(2) == 0 {
        let block = writer.block(&scope(str::to_owned, &["break 'all;"]));
        (format!("'all: {{\n{block}}}"), String::new())
    } else {
        let block =
            writer.block(&scope(|name| format!("(*{name})"), &["return None;", "None::<()>?;"]));
        let lent = list(&|name, ty| format!("{name}: &mut {ty}"));
        let callee =
            format!("#[unbounded] fn change({lent}) -> Option<()> {{\n{block}Some(()) }}\n");
        (format!("change({});", list(&|name, _| format!("&mut {name}"))), callee)
    };
    let all = scope(str::to_owned, &[]);
    let probes = writer.any(PROBES, &all) + &writer.any(PROBES, &all);
    let metric =
        ["ticks", "steps", "ticks", "steps", "ticks", "ticks", "steps", "stack"][seed as usize % 8];
    let mut items = format!(
        "{callee}#[metric({metric})] #[degree(2)] pub fn run({}) -> ({}) {{\n{body}\n{probes}\n({}) }}\n",
        list(&|name, ty| format!("mut {name}: {ty}")),
        list(&|_, ty| ty.to_owned()),
        list(&|name, _| name.to_owned()),
    );
    for (mention, helper) in HELPERS {
        if items.contains(mention) {
            items = format!("{items}{helper}\n");
        }
    }
    // Half of the programs leave it to rustc to dereference a receiver.
    for name in (1..=writer.names).filter(|_| seed % 16 < 8).map(|number| format!("v{number}")) {
        for method in ["clone", "contains", "iter", "len", "pop", "push"] {
            items = items.replace(&format!("(*{name}).{method}("), &format!("{name}.{method}("));
        }
    }
    items = match metric {
        "ticks" => items.replace("pay(", "tick!("),
        _ => items + "#[unbounded] fn pay(count: usize) { for _ in 0..count {} }\n",
    };
    let parameters = parameters.iter().map(|(name, ty)| (name.clone(), written(ty))).collect();
    Program { items: format!("{IMPORTS}{items}"), parameters, metric, preparation: "identity" }
}

const IMPORTS: &str = "use crate::programs::{coin, limit, spend}; use raml_runtime::tick; \
    use std::{cell::RefCell, collections::{BTreeMap, VecDeque}, mem::{replace, swap, take}, rc::Rc};\n";

fn type_named(name: &str) -> &'static (&'static str, &'static str, &'static [&'static str]) {
    TYPES.iter().find(|ty| ty.0 == name).unwrap_or_else(|| panic!("there is no type {name}"))
}

fn written(ty: &str) -> &'static str {
    type_named(ty).1
}

#[derive(Clone)]
struct Variable {
    /// As a place.
    text: String,
    ty: &'static str,
    is_mutable: bool,
}

/// What a hole may use.
#[derive(Clone)]
struct Scope {
    variables: Vec<Variable>,
    /// The statements that leave early.
    exits: Vec<&'static str>,
    depth: usize,
}

struct Writer {
    random: Random,
    names: usize,
}

/// A template that is being filled.
struct Filling {
    /// What each letter stands for.
    names: BTreeMap<char, String>,
    scope: Scope,
    /// The variables that only blocks may use.
    shared: Vec<Variable>,
    /// Those that the template has declared, for its blocks.
    declared: Vec<Variable>,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn block(&mut self, scope: &Scope) -> String {
        let count =
            if scope.depth == 0 { 2 + self.random.below(2) } else { 1 + self.random.below(2) };
        (0..count).map(|_| self.statement(scope) + "\n").collect()
    }

    fn statement(&mut self, scope: &Scope) -> String {
        match self.random.below(12) {
            0 if !scope.exits.is_empty() => {
                format!("if {} {{ {} }}", self.value("Test", scope), self.pick(&scope.exits))
            }
            1 => self.any(PROBES, scope),
            choice if choice < [9, 5, 0][scope.depth.min(2)] => self.any(COMPOUND, scope),
            _ => self.any(SIMPLE, scope),
        }
    }

    fn value(&mut self, ty: &str, scope: &Scope) -> String {
        let mut templates = type_named(ty).2.to_vec();
        if scope.depth > 2 && templates.iter().any(|template| !template.contains('‹')) {
            templates.retain(|template| !template.contains('‹'));
        }
        // A value can always be made from nothing.
        (0..).find_map(|_| self.attempt(&templates, scope)).unwrap()
    }

    /// One of `templates` that `scope` has the variables for, or else nothing.
    fn any(&mut self, templates: &[&'static str], scope: &Scope) -> String {
        (0..50).find_map(|_| self.attempt(templates, scope)).unwrap_or_default()
    }

    fn attempt(&mut self, templates: &[&'static str], scope: &Scope) -> Option<String> {
        let mut rest = self.pick(templates);
        let mut filling = self.borrow_places(rest, scope)?;
        let mut text = String::new();
        while let Some(at) = rest.find(['$', '‹']) {
            text.push_str(&rest[..at]);
            let (filled, after) = match rest[at..].strip_prefix('‹') {
                Some(hole) => {
                    let (kind, after) = hole.split_once('›')?;
                    (self.hole(kind, &mut filling), after)
                }
                None => self.mention(&rest[at + 1..], &mut filling),
            };
            text.push_str(&filled);
            rest = after;
        }
        Some(text + rest)
    }

    /// Chooses a template's places, and takes them from the scope of its holes.
    fn borrow_places(&mut self, template: &'static str, scope: &Scope) -> Option<Filling> {
        let scope = Scope { depth: scope.depth + 1, ..scope.clone() };
        let mut filling =
            Filling { names: BTreeMap::new(), scope, shared: Vec::new(), declared: Vec::new() };
        let mut places: Vec<_> = template.split('$').skip(1).map(declaration).collect();
        places.retain(|(letter, sign, _)| letter.is_uppercase() && *sign == Some(':'));
        // What is read may be read again, so those go last.
        places.sort_by_key(|(letter, ..)| "PQ".contains(*letter));
        for (letter, _, ty) in places {
            let (is_read, variables) = ("PQ".contains(letter), &mut filling.scope.variables);
            let mut choices = Vec::new();
            for (at, variable) in
                variables.iter().enumerate().filter(|(_, own)| is_read || own.is_mutable)
            {
                let fields = FIELDS.iter().copied().chain([(variable.ty, "", variable.ty)]);
                choices.extend(
                    fields
                        .filter(|field| (field.0, field.2) == (variable.ty, ty))
                        .map(|field| (at, field.1)),
                );
            }
            // The newest variable is the likeliest, since a template has just been made for it.
            choices.extend(choices.last().copied());
            let (at, field) = (!choices.is_empty()).then(|| self.pick(&choices))?;
            filling.names.insert(letter, format!("{}{field}", variables[at].text));
            match letter {
                'P' | 'Q' => variables[at].is_mutable = false,
                'S' | 'T' => filling.shared.push(variables.remove(at)),
                _ => drop(variables.remove(at)),
            }
        }
        Some(filling)
    }

    /// What follows a `$`, and the rest of the template.
    fn mention(&mut self, text: &'static str, filling: &mut Filling) -> (String, &'static str) {
        let (letter, sign, ty) = declaration(text);
        let name = filling.names.entry(letter).or_insert_with(|| self.name()).clone();
        if let Some(sign @ ('=' | '&' | '!')) = sign {
            let text = if sign == '=' { name.clone() } else { format!("(*{name})") };
            filling.declared.push(Variable { text, ty, is_mutable: sign != '&' && ty != "Item" });
        }
        (name, &text[1 + sign.map_or(0, |_| 1 + ty.len())..])
    }

    fn hole(&mut self, kind: &str, filling: &mut Filling) -> String {
        let mut inside = filling.scope.clone();
        match kind {
            "block" => {}
            "loop" => inside.exits.extend(["break;", "continue;"]),
            "closure" => {
                let is_captured = |_: &Variable| self.random.below(3) > 0;
                (inside.variables, filling.scope.variables) =
                    filling.scope.variables.drain(..).partition(is_captured);
                inside.variables.append(&mut filling.declared);
                inside.exits = vec!["return;"];
            }
            // A value may be inside a closure of the template's own.
            ty => return self.value(ty, &Scope { exits: Vec::new(), ..inside }),
        }
        inside.variables.splice(0..0, filling.shared.clone());
        inside.variables.extend(filling.declared.clone());
        let fuel = if kind == "block" { "" } else { "spend(); " };
        format!("{fuel}\n{}", self.block(&inside))
    }
}

/// The letter after a `$`, and any sign and type after that.
fn declaration(text: &'static str) -> (char, Option<char>, &'static str) {
    let mut letters = text.chars();
    let (letter, sign) =
        (letters.next().unwrap(), letters.next().filter(|own| ":=&!".contains(*own)));
    let ty = TYPES.iter().map(|ty| ty.0).find(|ty| letters.as_str().starts_with(ty));
    (letter, sign.filter(|_| ty.is_some()), ty.unwrap_or_default())
}
