//! The names in the translation. Each is a Rust name made safe, a prime, and a number.

use super::flow::ScaleId;
use super::shapes::{DataKind, Shape, ShapeId, Shapes};
use crate::front::rust::items::DataId;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Names {
    /// The enums and structs that the text mentions.
    mentioned: BTreeSet<ShapeId>,
    /// What Rust calls each type, variant, field, function and parameter.
    pub in_rust: BTreeMap<String, String>,
}

/// A name that RaML reads as a variable's.
pub fn lowercase(name: &str, number: usize) -> String {
    let safe: String = name
        .replace("::", "_")
        .chars()
        .filter(|letter| letter.is_ascii_alphanumeric() || *letter == '_')
        .collect();
    let safe =
        safe.trim_start_matches(|letter: char| !letter.is_ascii_alphabetic()).to_ascii_lowercase();
    format!("{}'{number}", if safe.is_empty() { "v" } else { &safe })
}

impl Names {
    pub fn scale(scale: ScaleId) -> String {
        format!("weight_{}", scale.at())
    }

    pub fn record(&mut self, own: String, rust: &str) -> String {
        self.in_rust.insert(own.clone(), rust.to_owned());
        own
    }

    pub fn ty(&mut self, shapes: &Shapes<'_>, shape: ShapeId) -> String {
        match &shapes[shape] {
            Shape::Opaque | Shape::Fixed(_) => "unit".into(),
            Shape::Bool => "bool".into(),
            Shape::Number { is_signed, .. } => if *is_signed { "int" } else { "nat" }.into(),
            Shape::Length => "length".into(),
            Shape::Bag(element) => format!("{} list", self.ty(shapes, *element)),
            Shape::Ref(target) => self.ty(shapes, *target),
            Shape::Data(DataKind::Named(id), _) => {
                self.mentioned.insert(shape);
                let name = &shapes.view().data(*id).name;
                self.record(lowercase(name, shape.at()), name)
            }
            Shape::Data(_, variants) => {
                format!(
                    "({})",
                    variants[0]
                        .iter()
                        .map(|&field| self.ty(shapes, field))
                        .collect::<Vec<_>>()
                        .join(" * ")
                )
            }
        }
    }

    /// A variant with these fields, as an expression or a pattern.
    pub fn construction(
        &mut self,
        shapes: &Shapes<'_>,
        shape: ShapeId,
        variant: usize,
        fields: &[String],
    ) -> String {
        let (id, listed) = match shapes[shape] {
            Shape::Data(DataKind::Named(id), _) => (id, fields.join(", ")),
            Shape::Length => return format!("Length {}", fields[0]),
            _ => return format!("({})", fields.join(", ")),
        };
        self.mentioned.insert(shape);
        if !shapes.view().data(id).is_enum {
            let labelled = fields
                .iter()
                .enumerate()
                .map(|(at, field)| format!("{} = {field}", self.label(shapes, id, shape, at)));
            return format!("{{ {} }}", labelled.collect::<Vec<_>>().join("; "));
        }
        let name = self.variant(shapes, id, shape, variant);
        if fields.is_empty() { name } else { format!("{name} ({listed})") }
    }

    fn label(
        &mut self,
        shapes: &Shapes<'_>,
        id: DataId,
        shape: ShapeId,
        position: usize,
    ) -> String {
        let name = shapes.view().data(id).variants[0].field_name(position);
        self.record(format!("{}_{position}", lowercase(&name, shape.at())), &name)
    }

    fn variant(
        &mut self,
        shapes: &Shapes<'_>,
        id: DataId,
        shape: ShapeId,
        variant: usize,
    ) -> String {
        let name = &shapes.view().data(id).variants[variant].name;
        let mut own = format!("{}_{variant}", lowercase(name, shape.at()));
        own[..1].make_ascii_uppercase();
        self.record(own, name)
    }

    /// The declarations of the types that have been mentioned, and of those that they mention.
    pub fn declarations(&mut self, shapes: &Shapes<'_>) -> String {
        let (mut text, mut done) = (String::new(), BTreeSet::new());
        while let Some(&shape) = self.mentioned.difference(&done).next() {
            done.insert(shape);
            let Shape::Data(DataKind::Named(id), variants) = &shapes[shape] else { continue };
            let mut members = Vec::new();
            let body = if shapes.view().data(*id).is_enum {
                for (variant, fields) in variants.iter().enumerate() {
                    let types: Vec<String> =
                        fields.iter().map(|&field| self.ty(shapes, field)).collect();
                    let name = self.variant(shapes, *id, shape, variant);
                    members.push(if types.is_empty() {
                        name
                    } else {
                        format!("{name} of {}", types.join(" * "))
                    });
                }
                members.join(" | ")
            } else {
                for (position, &field) in variants[0].iter().enumerate() {
                    members.push(format!(
                        "{} : {}",
                        self.label(shapes, *id, shape, position),
                        self.ty(shapes, field)
                    ));
                }
                format!("{{ {} }}", members.join("; "))
            };
            text += &format!(
                "{} {} = {body}\n",
                if done.len() == 1 { "type" } else { "and" },
                self.ty(shapes, shape)
            );
        }
        text
    }
}
