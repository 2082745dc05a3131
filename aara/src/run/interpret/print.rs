//! Values as text, without recursion.

use super::Value;
use crate::ir::{DataId, Shape, TypeId, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ocaml,
    /// As OCaml, in parentheses where an argument needs them.
    Argument,
    /// JSON, as serde writes the generated Rust types.
    Serde,
}

/// Sharing lets a small value stand for a huge text, which is cut off here.
const MOST_BYTES: usize = 32 << 20;

enum Task<'v> {
    Text(&'v str),
    Value(Value, TypeId, Notation),
}

pub fn print(value: &Value, ty: TypeId, types: &Types, notation: Notation) -> String {
    let mut text = String::new();
    let mut tasks = vec![Task::Value(value.clone(), ty, notation)];
    while let Some(task) = tasks.pop() {
        match task {
            _ if text.len() + tasks.len() > MOST_BYTES => return text + "...",
            Task::Text(piece) => text += piece,
            Task::Value(value, ty, notation) => match scalar(&value, notation) {
                Some(piece) => text += &piece,
                None => tasks.extend(structure(&value, ty, types, notation).into_iter().rev()),
            },
        }
    }
    text
}

fn scalar(value: &Value, notation: Notation) -> Option<String> {
    let json = notation == Notation::Serde;
    let text = match value {
        Value::Int(n) => n.to_string(),
        Value::Nat(n) => n.to_string(),
        Value::Float(x) if json => format!("{x:?}"),
        Value::Float(x) if x.is_nan() => "nan".to_owned(),
        Value::Float(x) if x.is_infinite() => {
            if *x > 0.0 { "infinity" } else { "neg_infinity" }.to_owned()
        }
        Value::Float(x) => {
            let text = format!("{x:?}");
            text.strip_suffix(".0").map_or(text.clone(), |whole| format!("{whole}."))
        }
        Value::Char(c) if json => format!("{:?}", c.to_string()),
        Value::Char(c) => format!("{c:?}"),
        Value::Text(text) => format!("{text:?}"),
        Value::Tag(_) | Value::Data(_) | Value::Array(_) => return None,
    };
    Some(if notation == Notation::Argument && text.starts_with('-') {
        format!("({text})")
    } else {
        text
    })
}

fn structure<'v>(value: &Value, ty: TypeId, types: &'v Types, notation: Notation) -> Vec<Task<'v>> {
    use Task::Text;
    let info = &types[ty];
    let json = notation == Notation::Serde;
    let inner = if json { notation } else { Notation::Ocaml };
    let pick = |ocaml, serde| Text(if json { serde } else { ocaml });
    if let (Value::Array(cells), Some(content)) = (value, info.content()) {
        let (open, close) = match info.shape {
            Shape::Array(_) => (pick("[|", "["), pick("|]", "]")),
            _ => (pick("{contents = ", ""), pick("}", "")),
        };
        let cells = cells.borrow();
        let elements = cells.iter().map(|cell| vec![Task::Value(cell.clone(), content, inner)]);
        return enclosed(open, elements, if json { ", " } else { "; " }, close);
    }
    let constructor = &info.constructors[value.constructor()];
    let field = |i: usize, notation| {
        Task::Value(value.fields()[i].clone(), constructor.fields[i], notation)
    };
    let tuple = || {
        let fields = (0..value.fields().len()).map(|i| vec![field(i, inner)]);
        enclosed(pick("(", "["), fields, ", ", pick(")", "]"))
    };
    let is_err = json && info.is(DataId::RESULT) && value.constructor() == 1;
    let name = if is_err { "Err" } else { constructor.name.as_str() };
    match &info.shape {
        Shape::Closure { .. } => vec![Text("<fun>")],
        Shape::Tuple(parts) if parts.is_empty() => vec![pick("()", "null")],
        Shape::Tuple(_) => tuple(),
        Shape::Data(DataId::BOOL, _) => vec![Text(name)],
        Shape::Data(DataId::LIST, element) => {
            let elements =
                value.elements().map(|head| vec![Task::Value(head.clone(), element[0], inner)]);
            enclosed(Text("["), elements, if json { ", " } else { "; " }, Text("]"))
        }
        Shape::Data(DataId::OPTION, _) if json => {
            vec![if value.fields().is_empty() { Text("null") } else { field(0, inner) }]
        }
        _ if !info.labels.is_empty() => {
            let labelled = |(i, label): (usize, &'v String)| {
                vec![pick("", "\""), Text(label), pick(" = ", "\": "), field(i, inner)]
            };
            enclosed(
                Text("{"),
                info.labels.iter().enumerate().map(labelled),
                if json { ", " } else { "; " },
                Text("}"),
            )
        }
        _ if value.fields().is_empty() => vec![pick("", "\""), Text(name), pick("", "\"")],
        _ => {
            let (open, close) = if notation == Notation::Argument { ("(", ")") } else { ("", "") };
            let only = || vec![field(0, if json { notation } else { Notation::Argument })];
            let mut tasks = vec![pick(open, "{\""), Text(name), pick(" ", "\": ")];
            tasks.extend(if value.fields().len() == 1 { only() } else { tuple() });
            tasks.push(pick(close, "}"));
            tasks
        }
    }
}

fn enclosed<'v>(
    open: Task<'v>,
    parts: impl Iterator<Item = Vec<Task<'v>>>,
    separator: &'v str,
    close: Task<'v>,
) -> Vec<Task<'v>> {
    let mut tasks = vec![open];
    for part in parts {
        tasks.extend((tasks.len() > 1).then_some(Task::Text(separator)));
        tasks.extend(part);
    }
    tasks.push(close);
    tasks
}
