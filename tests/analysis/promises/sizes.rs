//! The sizes of arguments, named as the manual names them. It shares nothing with the compiler.

use crate::generator::Binder;
use crate::generator::types::{Declared, Type};
use aara::Rational;
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Sizes {
    /// Lengths, counts and `nat`s.
    pub unsigned: BTreeMap<String, Rational>,
    /// The `int`s, which a formula can only mention inside `max(0, ...)`.
    pub signed: BTreeMap<String, Rational>,
    /// At least `N`.
    pub nodes: u64,
}

impl Sizes {
    pub fn of(arguments: &[String], parameters: &[(Binder, Type)], declared: &[Declared]) -> Self {
        let mut walk = Walk { declared, sizes: Self::default() };
        for (argument, (binder, ty)) in arguments.iter().zip(parameters) {
            // No value is written in fewer characters than it has nodes.
            walk.sizes.nodes += argument.len() as u64;
            walk.parameter(binder, ty, serde_json::from_str(argument).unwrap());
        }
        walk.sizes
    }
}

struct Walk<'a> {
    declared: &'a [Declared],
    sizes: Sizes,
}

/// A constructor that was found in a value, with its fields.
struct Node {
    ty: Type,
    constructor: usize,
    fields: Vec<Value>,
}

impl Walk<'_> {
    fn parameter(&mut self, binder: &Binder, ty: &Type, value: Value) {
        match (binder, ty) {
            (Binder::Name(name), _) => self.place(name, ty, &[value]),
            (Binder::Pair(binders), Type::Pair(parts)) if self.group(ty).is_empty() => {
                (0..2).for_each(|i| self.parameter(&binders[i], &parts[i], value[i].clone()));
            }
            // The names in a pattern say nothing about the other pairs of a recursive type.
            (Binder::Pair(_), _) => {}
        }
    }

    /// Records the sizes at `path`, where all of `values` are.
    fn place(&mut self, path: &str, ty: &Type, values: &[Value]) {
        let total = |each: fn(&Value) -> i64| {
            values.iter().fold(Rational::from(0), |sum, value| &sum + &each(value).into())
        };
        let (name, size) = match ty {
            Type::Int if path.contains("[*]") => return,
            Type::Int => {
                self.sizes.signed.insert(path.to_owned(), total(|n| n.as_i64().unwrap()));
                return;
            }
            Type::Nat => (path.to_owned(), total(|n| n.as_i64().unwrap())),
            Type::Text => (format!("|{path}|"), total(|s| s.as_str().unwrap().len() as i64)),
            Type::Array(_) => (format!("|{path}|"), total(|a| a.as_array().unwrap().len() as i64)),
            Type::Bool | Type::Unit | Type::Ref(_) | Type::Function(_) => return,
            _ => return self.data(path, ty, values),
        };
        self.sizes.unsigned.insert(summed(name), size);
    }

    fn data(&mut self, path: &str, ty: &Type, values: &[Value]) {
        let (group, mut nodes) = (self.group(ty), Vec::new());
        values.iter().for_each(|value| self.collect(ty, value, &group, &mut nodes));
        let inside = if group.is_empty() { path.to_owned() } else { format!("{path}[*]") };
        for member in if group.is_empty() { std::slice::from_ref(ty) } else { &group } {
            let nodes: Vec<&Node> = nodes.iter().filter(|node| node.ty == *member).collect();
            self.counts(path, member, &group, &nodes);
            for (constructor, fields) in member.constructors(self.declared).iter().enumerate() {
                for (position, field) in fields.iter().enumerate() {
                    let step = self.step(member, constructor, position, group.len() > 1);
                    let Some(step) = step.filter(|_| !group.contains(field)) else { continue };
                    let own = nodes.iter().filter(|node| node.constructor == constructor);
                    let values: Vec<Value> =
                        own.map(|node| node.fields[position].clone()).collect();
                    self.place(&format!("{inside}{step}"), field, &values);
                }
            }
        }
    }

    fn counts(&mut self, path: &str, ty: &Type, group: &[Type], nodes: &[&Node]) {
        let constructors = ty.constructors(self.declared);
        let within = path.trim_end_matches("[*]");
        let mut record = |name: String, counts: &dyn Fn(usize) -> bool| {
            let count = nodes.iter().filter(|node| counts(node.constructor)).count();
            self.sizes.unsigned.insert(name, count.into());
        };
        match ty {
            Type::List(_) if group.len() == 1 => record(summed(format!("|{path}|")), &|c| c == 1),
            Type::List(_) => record(format!("count({ty} cell in {within})"), &|c| c == 1),
            Type::Declared(id) if !group.is_empty() || path.contains("[*]") => {
                for own in 0..constructors.len() {
                    record(format!("count(T{id}C{own} in {within})"), &|c| c == own);
                }
                let is_leaf = |c: usize| !constructors[c].iter().any(|field| group.contains(field));
                let leaves = (0..constructors.len()).filter(|&c| is_leaf(c)).count();
                let counts = |c| leaves > 1 || !is_leaf(c);
                match group.len() {
                    0 => {}
                    1 => record(summed(format!("|{path}|")), &counts),
                    _ => record(format!("count({ty} in {within})"), &counts),
                }
            }
            _ => {}
        }
    }

    /// What a path gains on the way into a field, where the manual says.
    fn step(&self, ty: &Type, constructor: usize, field: usize, is_mutual: bool) -> Option<String> {
        Some(match ty {
            Type::Declared(id) if self.declared[*id].is_record => {
                format!(".{}{id}", ["a", "b"][field])
            }
            Type::Declared(id) if self.declared[*id].constructors[constructor].len() == 1 => {
                format!(".T{id}C{constructor}")
            }
            Type::Declared(id) => format!(".T{id}C{constructor}.{field}"),
            _ if is_mutual => return None,
            Type::Pair(_) => format!(".{field}"),
            Type::Option(_) => ".Some".to_owned(),
            Type::Sum(_) => [".Left", ".Right"][constructor].to_owned(),
            _ => String::new(),
        })
    }

    fn collect(&self, ty: &Type, value: &Value, group: &[Type], nodes: &mut Vec<Node>) {
        let (constructor, fields) = self.decode(ty, value);
        for (ty, field) in ty.constructors(self.declared)[constructor].iter().zip(&fields) {
            if group.contains(ty) {
                self.collect(ty, field, group, nodes);
            }
        }
        nodes.push(Node { ty: ty.clone(), constructor, fields });
    }

    fn decode(&self, ty: &Type, value: &Value) -> (usize, Vec<Value>) {
        let number = |name: &str| name.rsplit('C').next().unwrap().parse().unwrap();
        match (ty, value) {
            (Type::Option(_), Value::Null) => (0, vec![]),
            (Type::Option(_), _) => (1, vec![value.clone()]),
            (Type::List(_), Value::Array(all)) => match all.split_first() {
                Some((head, tail)) => (1, vec![head.clone(), tail.into()]),
                None => (0, vec![]),
            },
            (Type::Pair(_), Value::Array(parts)) => (0, parts.clone()),
            (Type::Declared(id), _) if self.declared[*id].is_record => {
                (0, ["a", "b"].map(|field| value[format!("{field}{id}")].clone()).into())
            }
            (_, Value::String(name)) => (number(name), vec![]),
            _ => {
                let (name, payload) = value.as_object().unwrap().iter().next().unwrap();
                let constructor = match ty {
                    Type::Sum(_) => usize::from(name == "Right"),
                    _ => number(name),
                };
                match ty.constructors(self.declared)[constructor].len() {
                    1 => (constructor, vec![payload.clone()]),
                    _ => (constructor, payload.as_array().unwrap().clone()),
                }
            }
        }
    }

    /// The types that `ty` contains and that contain it. None, unless it is recursive.
    fn group(&self, ty: &Type) -> Vec<Type> {
        self.contained(ty).into_iter().filter(|inner| self.contained(inner).contains(ty)).collect()
    }

    fn contained(&self, ty: &Type) -> Vec<Type> {
        let (mut found, mut pending) = (Vec::new(), ty.constructors(self.declared).concat());
        while let Some(next) = pending.pop() {
            if !found.contains(&next) {
                pending.extend(next.constructors(self.declared).concat());
                found.push(next);
            }
        }
        found
    }
}

fn summed(size: String) -> String {
    if size.contains("[*]") { format!("sum({size})") } else { size }
}
