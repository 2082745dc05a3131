//! Random types and type declarations.

use super::Generator;
use std::fmt;

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Nat,
    Text,
    Unit,
    List(Box<Type>),
    Array(Box<Type>),
    Ref(Box<Type>),
    Option(Box<Type>),
    Pair(Box<[Type; 2]>),
    Sum(Box<[Type; 2]>),
    Function(Box<[Type; 2]>),
    Declared(usize),
}

/// The first constructor is not recursive. A record has that one only.
pub struct Declared {
    pub is_record: bool,
    pub constructors: Vec<Vec<Type>>,
}

impl Type {
    pub fn list(element: Self) -> Self {
        Self::List(Box::new(element))
    }

    /// If so, its values cannot be compared. No declared type holds one.
    pub fn holds_function(&self) -> bool {
        self.to_string().contains("->")
    }

    pub fn array(element: Self) -> Self {
        Self::Array(Box::new(element))
    }

    /// The fields of each of its constructors, the simplest first.
    pub fn constructors(&self, declared: &[Declared]) -> Vec<Vec<Type>> {
        match self {
            Type::Bool => vec![vec![], vec![]],
            Type::Nat => vec![vec![], vec![Type::Nat]],
            Type::List(element) => vec![vec![], vec![(**element).clone(), self.clone()]],
            Type::Option(inner) => vec![vec![], vec![(**inner).clone()]],
            Type::Pair(parts) => vec![parts.to_vec()],
            Type::Sum(parts) => vec![vec![parts[0].clone()], vec![parts[1].clone()]],
            Type::Declared(id) => declared[*id].constructors.clone(),
            _ => vec![],
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => write!(f, "int"),
            Self::Bool => write!(f, "bool"),
            Self::Nat => write!(f, "nat"),
            Self::Text => write!(f, "string"),
            Self::Unit => write!(f, "unit"),
            Self::List(element) => write!(f, "{element} list"),
            Self::Array(element) => write!(f, "{element} array"),
            Self::Ref(content) => write!(f, "{content} ref"),
            Self::Option(inner) => write!(f, "{inner} option"),
            Self::Pair(parts) => write!(f, "({} * {})", parts[0], parts[1]),
            Self::Sum(parts) => write!(f, "({} + {})", parts[0], parts[1]),
            Self::Function(parts) => write!(f, "({} -> {})", parts[0], parts[1]),
            Self::Declared(id) => write!(f, "t{id}"),
        }
    }
}

impl Generator {
    pub(super) fn sized_type(&mut self) -> Type {
        match self.below(4) {
            1 if self.is_whole() => Type::Nat,
            2 => Type::Pair(Box::new([Type::list(Type::Int), self.any_type(1)])),
            _ => Type::list(self.any_type(1)),
        }
    }

    /// A type with numbers or lengths in it.
    pub(super) fn measured_type(&mut self) -> Type {
        let pair = |first| Type::Pair(Box::new([first, Type::Int]));
        self.one_of(&[
            Type::array(Type::Int),
            Type::Text,
            Type::Nat,
            pair(Type::Int),
            pair(Type::Text),
            Type::list(Type::Text),
            Type::list(Type::array(Type::Int)),
            Type::array(Type::list(Type::Int)),
        ])
    }

    /// No functions, and no option that JSON would confuse with `None`.
    pub(super) fn any_type(&mut self, depth: usize) -> Type {
        match self.below(if depth == 0 { 6 } else { 12 }) {
            1 | 2 => Type::list(Type::Int),
            3 if self.is_whole() => [Type::Nat, Type::Bool, Type::Text][self.below(3)].clone(),
            3 => Type::Unit,
            4 | 5 if !self.declared.is_empty() => Type::Declared(self.below(self.declared.len())),
            6 | 7 => Type::list(self.any_type(depth - 1)),
            8 | 9 => Type::Pair(Box::new([self.any_type(depth - 1), self.any_type(depth - 1)])),
            10 => Type::Sum(Box::new([self.any_type(depth - 1), self.any_type(depth - 1)])),
            11 if self.is_whole() => Type::Option(Box::new(self.any_type(0))),
            _ => Type::Int,
        }
    }

    /// One type, or two that contain each other.
    pub(super) fn declaration(&mut self) -> String {
        let first = self.declared.len();
        let group: Vec<usize> =
            (first..if self.one_in(3) { first + 2 } else { first + 1 }).collect();
        let bodies: Vec<String> = group.iter().map(|&id| self.definition(id, &group)).collect();
        format!("type {}\n", bodies.join(" and "))
    }

    fn definition(&mut self, id: usize, group: &[usize]) -> String {
        let is_record = self.one_in(4);
        let mut constructors = Vec::new();
        for position in 0..if is_record { 1 } else { 2 + self.below(3) } {
            let field = |this: &mut Self| {
                let own = Type::Declared(this.one_of(group));
                match this.below(8) {
                    1..=4 if position > 0 => own,
                    5 => Type::list(own),
                    6 if this.one_in(2) => Type::Option(Box::new(own)),
                    6 if position > 0 => Type::Pair(Box::new([Type::Int, own])),
                    _ => this.any_type(0),
                }
            };
            let count = if is_record { 2 } else { self.below(if position == 0 { 2 } else { 4 }) };
            constructors.push((0..count).map(|_| field(self)).collect::<Vec<_>>());
        }
        let constructor = |(position, fields): (usize, &Vec<Type>)| match &fields[..] {
            [a, b] if is_record => format!("{{ a{id} : {a}; b{id} : {b} }}"),
            [] => format!("T{id}C{position}"),
            _ => format!(
                "T{id}C{position} of {}",
                fields.iter().map(Type::to_string).collect::<Vec<_>>().join(" * ")
            ),
        };
        let body: Vec<String> = constructors.iter().enumerate().map(constructor).collect();
        self.declared.push(Declared { is_record, constructors });
        format!("t{id} = {}", body.join(" | "))
    }

    pub(super) fn constructors(&self, ty: &Type) -> Vec<Vec<Type>> {
        ty.constructors(&self.declared)
    }

    /// A constructor with its fields, as an expression or a pattern.
    pub(super) fn form(&self, ty: &Type, constructor: usize, fields: &[String]) -> String {
        let name = match (ty, fields) {
            (Type::Bool, _) => ["false", "true"][constructor].to_owned(),
            (Type::Nat, []) => "0".to_owned(),
            (Type::Nat, [smaller]) => return format!("({smaller} + 1)"),
            (Type::List(_), []) => "[]".to_owned(),
            (Type::List(_), [head, tail]) => return format!("({head} :: {tail})"),
            (Type::Option(_), _) => ["None", "Some"][constructor].to_owned(),
            (Type::Sum(_), _) => ["Left", "Right"][constructor].to_owned(),
            (Type::Declared(id), [a, b]) if self.declared[*id].is_record => {
                return format!("({{ a{id} = {a}; b{id} = {b} }})");
            }
            (Type::Declared(id), _) => format!("T{id}C{constructor}"),
            _ => return format!("({})", fields.join(", ")),
        };
        if fields.is_empty() { name } else { format!("({name} ({}))", fields.join(", ")) }
    }
}
