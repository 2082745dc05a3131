//! Formatting: it costs the weight of what is shown, and makes text of a length that depends on that.

use super::Lowerer;
use super::implicit::{DEBUGGING, DISPLAYING, Duties};
use crate::front::rust::translate::flow::{Instruction, Place, Slot, Source};
use crate::front::rust::translate::scales::Depth;
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{ExprKind, Format};
use crate::front::rust::types::{Head, Mutability, Ty};
use crate::ir::Operator;
use proc_macro2::Span;

/// The longest that a float is shown, with no precision given.
const FLOAT_BYTES: usize = 330;
/// The longest escape for one byte of text, which is `\u{7f}`.
const ESCAPE_BYTES: usize = 6;

impl Lowerer<'_, '_> {
    pub(super) fn format(&mut self, span: Span, format: &Format, ty: &Ty) -> Slot {
        let is_text =
            |own: &Self, shown| own.view.is_standard(own.type_of(shown).peeled(), "String");
        let subject = format
            .shown
            .iter()
            .map(|&(shown, _)| shown)
            .find(|&shown| is_text(self, shown))
            .and_then(|shown| self.subject(shown));
        let repair = (format.name == "format").then(|| {
            "add to one `String` with `push_str` or `write!`, in place of copying it".to_owned()
        });
        let activity = Activity::Operation { name: format!("{}!", format.name), subject, repair };
        let length = self.at(span, |_| activity, |lowerer| lowerer.write_out(format));
        let text = Source::Copies(self.nothing(), length);
        let Some(destination) = format.destination else {
            return self.compute(ty, if format.name == "format" { text } else { Source::Unknown });
        };
        let ExprKind::Borrow(_, target) = self.body()[destination].kind else {
            return self.compute(ty, Source::Unknown);
        };
        let (place, own) = (self.place(target, Mutability::Mutable), self.type_of(target));
        if self.view.is_standard(&own, "String") || self.view.is_standard(&own, "Vec") {
            let text = self.compute(&own, text);
            self.emit(Instruction::Merge(place, text));
        } else {
            self.assumptions.insert(format!(
                "writing to a `{}` takes a step for each byte",
                self.view.show(&own)
            ));
            self.unseen(place, &own, Mutability::Mutable);
        }
        self.compute(ty, Source::Unknown)
    }

    /// Pays for a format, and gives its length.
    fn write_out(&mut self, format: &Format) -> Slot {
        let (mut steps, mut padding, mut length) =
            (self.natural(1), self.natural(format.fixed), self.natural(0));
        for &width in &format.widths {
            let (width, _) = self.operand_value(width);
            (steps, padding) = (self.add(steps, width), self.add(padding, width));
        }
        for &(shown, is_plain) in &format.shown {
            let ((place, ty), span) = (self.operand(shown), self.body()[shown].span);
            let duties: &[Duties] = if is_plain { &[DISPLAYING] } else { &[DEBUGGING, DISPLAYING] };
            for &duties in duties {
                if !self.show_by_call(span, (place.clone(), &ty), duties) {
                    self.vouch(&ty, duties);
                }
            }
            let (weight, bytes) = (
                self.weigh(place.clone(), &ty, Depth::Reachable),
                self.shown(place, &ty, is_plain),
            );
            (steps, length) = (self.add(steps, weight), self.add(length, bytes));
        }
        self.pay(steps);
        if format.shown.iter().any(|(_, is_plain)| !is_plain) {
            padding = self.at_most(padding, ShapeId::NAT);
        }
        self.add(length, padding)
    }

    /// How many bytes a value may be shown as, by a bare `{}` or in some other way.
    pub(super) fn shown(&mut self, place: Place, ty: &Ty, is_plain: bool) -> Slot {
        let most = match ty.head() {
            Head::Int(int) if is_plain => int.most_bits() as usize * 3 / 10 + 2,
            Head::Int(int) => int.most_bits() as usize + 3,
            Head::Bool => "false".len(),
            Head::Char if is_plain => char::MAX.len_utf8(),
            Head::Char => r"'\u{10ffff}'".len(),
            Head::Float => FLOAT_BYTES,
            _ if self.view.is_standard(ty, "str") => return self.shown_text(place, is_plain),
            _ => {
                let (Form::Wrapper(_) | Form::Reference(..), Some(inner)) =
                    (self.shared.shapes.form(ty), self.view.target(ty))
                else {
                    return self.compute_as(ShapeId::NAT, Source::Unknown);
                };
                let place = self.target(place, ty);
                return self.shown(place, &inner, is_plain);
            }
        };
        let (least, more) =
            (self.natural(is_plain.into()), self.natural(most - usize::from(is_plain)));
        let more = self.at_most(more, ShapeId::NAT);
        self.add(least, more)
    }

    fn shown_text(&mut self, place: Place, is_plain: bool) -> Slot {
        let length = self.compute_as(ShapeId::NAT, Source::Length(place));
        if is_plain {
            return length;
        }
        let (each, quotes) = (self.natural(ESCAPE_BYTES), self.natural(2));
        let escaped =
            self.compute_as(ShapeId::NAT, Source::Arithmetic(Operator::Multiply, each, length));
        let most = self.add(escaped, quotes);
        self.at_most(most, ShapeId::NAT)
    }
}
