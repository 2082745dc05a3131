//! The values and types that no RaML text could define.

use super::store::{Head, Store, Type};
use super::tree::{Constructor, Data, DataKind, Field};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::Header;
use crate::ir::{Comparison, DataId, Operator, Primitive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Function(Function),
    Form(Form),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Operator(Operator, Signature),
    Primitive(Primitive, Holder),
    /// `==` and `!=`.
    Identity(Comparison),
    AndAlso,
    OrElse,
    IfZero,
}

/// A built-in whose argument is read, and not just evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Tick,
    Assert,
    Error,
    Raise,
    FailWith,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    Unary(Type, Type),
    Binary(Type),
    /// Two `int`s or two `nat`s.
    Arithmetic,
    /// Two values of any one type, to this type.
    Comparison(Type),
    NatDivision,
}

impl Signature {
    pub fn instantiate(self, store: &mut Store) -> (Vec<Type>, Type) {
        let (operand, result) = match self {
            Self::Unary(from, to) => return (vec![from], to),
            Self::Binary(ty) => (ty, ty),
            Self::Arithmetic => {
                let whole = store.whole();
                (whole, whole)
            }
            Self::Comparison(result) => (store.fresh(), result),
            Self::NatDivision => (Type::NAT, store.apply(Head::Tuple, &[Type::NAT; 2])),
        };
        (vec![operand; 2], result)
    }
}

/// What a primitive works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Array,
    Text,
    Ref,
}

impl Holder {
    /// The parameters and the result of `primitive`.
    pub fn instantiate(self, primitive: Primitive, store: &mut Store) -> (Vec<Type>, Type) {
        let element = if self == Self::Text { Type::CHAR } else { store.fresh() };
        let whole = match self {
            Self::Array => store.apply(Head::Array, &[element]),
            Self::Ref => store.apply(Head::Ref, &[element]),
            Self::Text => Type::TEXT,
        };
        match primitive {
            Primitive::Unknown => (vec![Type::UNIT], element),
            Primitive::Length => (vec![whole], Type::INT),
            Primitive::Get => (vec![whole, Type::INT], element),
            Primitive::Set => (vec![whole, Type::INT, element], Type::UNIT),
            Primitive::Make => (vec![Type::INT, element], whole),
            Primitive::Append => (vec![whole, whole], whole),
            Primitive::Sub => (vec![whole, Type::INT, Type::INT], whole),
            Primitive::OfList => (vec![store.apply(Head::Data(DataId::LIST), &[element])], whole),
            Primitive::NewRef => (vec![element], whole),
            Primitive::Read => (vec![whole], element),
            Primitive::Same => (vec![whole, whole], Type::BOOL),
            Primitive::Write => (vec![whole, element], Type::UNIT),
        }
    }
}

const PRIMITIVES: [(&str, Primitive, Holder); 16] = [
    ("Array.length", Primitive::Length, Holder::Array),
    ("Array.get", Primitive::Get, Holder::Array),
    ("Array.set", Primitive::Set, Holder::Array),
    ("Array.make", Primitive::Make, Holder::Array),
    ("Array.append", Primitive::Append, Holder::Array),
    ("Array.sub", Primitive::Sub, Holder::Array),
    ("Array.of_list", Primitive::OfList, Holder::Array),
    ("String.length", Primitive::Length, Holder::Text),
    ("String.get", Primitive::Get, Holder::Text),
    ("^", Primitive::Append, Holder::Text),
    ("String.sub", Primitive::Sub, Holder::Text),
    ("String.of_list", Primitive::OfList, Holder::Text),
    ("ref", Primitive::NewRef, Holder::Ref),
    ("!", Primitive::Read, Holder::Ref),
    (":=", Primitive::Write, Holder::Ref),
    ("Raml.unknown", Primitive::Unknown, Holder::Ref),
];

/// The built-in names that `open` or a suggestion may need to list.
pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    #[rustfmt::skip]
    const OTHERS: [&str; 16] = [
        "tick", "error", "raise", "failwith", "assert", "not", "compare", "float_of_int",
        "int_of_float", "Raml.tick", "Rnat.ifz", "Rnat.to_int", "Rnat.of_int", "Rnat.divide",
        "Char.code", "Char.chr",
    ];
    let primitives = PRIMITIVES.iter().map(|&(name, ..)| name);
    OTHERS.into_iter().chain(primitives.filter(|name| name.starts_with(char::is_alphabetic)))
}

/// Whether a standard name is one that programs may have defined before it became standard.
/// An included file then still gets its includer's.
pub fn yields(name: &str) -> bool {
    #[rustfmt::skip]
    const LATER: [&str; 26] = [
        "ref", "!", "^", "incr", "decr", "assert", "array", "result", "Ok", "Error", "max_int",
        "min_int", "lnot", "infinity", "neg_infinity", "nan", "max_float", "min_float",
        "epsilon_float", "abs_float", "char_of_int", "string_of_bool", "string_of_int",
        "int_of_string", "int_of_string_opt", "Raml.unknown",
    ];
    let module = name.split_once('.').map(|(module, _)| module);
    LATER.contains(&name)
        || matches!(module, Some("Array" | "Rarray" | "String" | "Result" | "Char"))
            && name != "Char.code"
}

/// For the same reason, `open` does not let these hide a program's own names.
pub fn yields_when_opened(name: &str) -> bool {
    matches!(name, "Rnat.divide" | "Raml.unknown") || name.starts_with("Char.") && yields(name)
}

pub fn builtin(name: &str) -> Option<Builtin> {
    Some(Builtin::Form(match name {
        "tick" | "Raml.tick" => Form::Tick,
        "assert" => Form::Assert,
        "error" => Form::Error,
        "raise" => Form::Raise,
        "failwith" | "invalid_arg" => Form::FailWith,
        _ => return function(name).map(Builtin::Function),
    }))
}

fn function(name: &str) -> Option<Function> {
    use {
        Comparison::*,
        Operator::*,
        Signature::{Arithmetic, Binary, Unary},
    };
    let (int, float) = (Type::INT, Type::FLOAT);
    let test = |comparison| (Test(comparison), Signature::Comparison(Type::BOOL));
    let (operator, signature) = match name {
        "&&" => return Some(Function::AndAlso),
        "||" => return Some(Function::OrElse),
        "Rnat.ifz" => return Some(Function::IfZero),
        "==" => return Some(Function::Identity(Equal)),
        "!=" => return Some(Function::Identity(NotEqual)),
        "+" => (Add, Arithmetic),
        "-" => (Subtract, Arithmetic),
        "*" => (Multiply, Arithmetic),
        "/" => (Divide, Arithmetic),
        "mod" | "%" => (Remainder, Arithmetic),
        "+." => (Add, Binary(float)),
        "-." => (Subtract, Binary(float)),
        "*." => (Multiply, Binary(float)),
        "/." => (Divide, Binary(float)),
        "~-" => (Negate, Unary(int, int)),
        "~-." => (Negate, Unary(float, float)),
        "land" => (BitAnd, Binary(int)),
        "lor" => (BitOr, Binary(int)),
        "lxor" => (BitXor, Binary(int)),
        "lsl" => (ShiftLeft, Binary(int)),
        "lsr" => (ShiftRight, Binary(int)),
        "asr" => (ShiftRightSigned, Binary(int)),
        "not" => (Not, Unary(Type::BOOL, Type::BOOL)),
        "=" => test(Equal),
        "<>" => test(NotEqual),
        "<" => test(Less),
        "<=" => test(LessOrEqual),
        ">" => test(Greater),
        ">=" => test(GreaterOrEqual),
        "compare" => (Order, Signature::Comparison(int)),
        "float_of_int" => (Convert, Unary(int, float)),
        "int_of_float" => (Convert, Unary(float, int)),
        "Char.code" | "int_of_char" => (Convert, Unary(Type::CHAR, int)),
        "Char.chr" | "char_of_int" => (Convert, Unary(int, Type::CHAR)),
        "Rnat.to_int" => (Convert, Unary(Type::NAT, int)),
        "Rnat.of_int" => (Convert, Unary(int, Type::NAT)),
        "Rnat.divide" => (DivideBoth, Signature::NatDivision),
        _ => {
            let &(_, primitive, holder) = PRIMITIVES.iter().find(|(known, ..)| *known == name)?;
            return Some(Function::Primitive(primitive, holder));
        }
    };
    Some(Function::Operator(operator, signature))
}

/// The refusal of a name that stands for a feature of OCaml or RaML 1.5 that we lack.
pub fn refusal(name: &str, span: Span) -> Option<Diagnostic> {
    let (what, instead) = match name.split('.').next()? {
        "lazy" | "Lazy" => ("lazy values (`lazy`)", "delay it with `fun () -> ...`"),
        "object" | "new" => ("objects and classes", "use a record"),
        "Printf" | "Format" | "print_string" | "print_endline" | "print_int" | "print_newline" => {
            ("input and output", "return the value, or declare an `extern`")
        }
        module @ ("Hashtbl" | "Map" | "Set" | "Queue" | "Stack" | "Buffer" | "Bytes" | "Seq") => {
            let error = Diagnostic::error(span, format!("the module `{module}` is not supported"));
            return Some(error.help("use a list, an array or a tree of your own"));
        }
        "Rprob" | "Random" | "flip" | "prob" => {
            ("probabilities", "take the outcomes as an argument")
        }
        "Raml" if ["flip", "prob", "consume"].iter().any(|word| name.contains(word)) => {
            ("probabilities and `consume`", "take the outcomes as an argument, and use `tick`")
        }
        _ => return None,
    };
    Some(Diagnostic::unsupported(span, what, instead))
}

/// The built-in data types, in the order of their [`DataId`]s.
pub fn data_types(store: &mut Store) -> Vec<Data> {
    let (a, b) = (store.fresh(), store.fresh());
    let list = store.apply(Head::Data(DataId::LIST), &[a]);
    let data = |name: &str, parameters: &[Type], constructors: [(&str, &[Type]); 2]| {
        let field = |&ty: &Type| Field {
            name: String::new(),
            span: None,
            docs: Vec::new(),
            attributes: Vec::new(),
            ty,
        };
        let constructor = |(name, fields): (&str, &[Type])| Constructor {
            name: name.to_owned(),
            span: None,
            docs: Vec::new(),
            attributes: Vec::new(),
            fields: fields.iter().map(field).collect(),
        };
        Data {
            name: name.to_owned(),
            span: None,
            header: Header::default(),
            own: false,
            home: None,
            kind: DataKind::Variant,
            is_inline: false,
            parameters: parameters.to_vec(),
            holds_functions: false,
            constructors: constructors.map(constructor).into(),
        }
    };
    vec![
        data("bool", &[], [("false", &[]), ("true", &[])]),
        data("nat", &[], [("0", &[]), ("+", &[Type::NAT])]),
        data("list", &[a], [("[]", &[]), ("::", &[a, list])]),
        data("option", &[a], [("None", &[]), ("Some", &[a])]),
        data("either", &[a, b], [("Left", &[a]), ("Right", &[b])]),
        data("result", &[a, b], [("Ok", &[a]), ("Error", &[b])]),
    ]
}
