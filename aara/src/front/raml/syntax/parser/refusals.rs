//! The forms of OCaml that RaML lacks. Each is refused by name.

use super::{Kind, Parser};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::Item;

const MODULES: (&str, &str) = ("modules", "put the definitions in a file and `include` it");
const LABELS: (&str, &str) =
    ("labelled and optional arguments", "pass the argument by position, without its label");
const TAGS: (&str, &str) = ("polymorphic variants", "declare a type: `type t = A | B of int`");
const OBJECTS: (&str, &str) = ("objects and classes", "use a record");

impl Parser<'_> {
    /// The feature that the current token belongs to, if it is one of these.
    pub(super) fn refusal(&self) -> Option<Diagnostic> {
        let (token, next) = (self.peek(), self.ahead(1));
        let previous = self.position.checked_sub(1).map_or("", |at| self.tokens[at].text);
        let (what, instead) = match (previous, token.text, next.text) {
            (_, "~" | "?", _) if next.kind == Kind::Lower || next.text == "(" => LABELS,
            (_, "`", _) | (_, "[", "`" | "<" | ">") => TAGS,
            (_, "module", _) => MODULES,
            ("include", ..) if token.kind == Kind::Upper => MODULES,
            ("let", "exception", _) => ("local exceptions", "declare it at the top level"),
            (_, "exception", _) => {
                ("exception handlers (`exception` arms)", "return an `option`, and match on it")
            }
            ("let", "*" | "+", _) => {
                ("binding operators (`let*`)", "call `Option.bind` or `Result.bind`")
            }
            ("(", "type", _) => ("locally abstract types", "write a type variable such as `'a`"),
            ("[", "%" | "%%", _) => ("extension nodes", "write out the code that it stands for"),
            ("{", "|", _) => ("quoted strings (`{|...|}`)", "write `\"...\"` or `r#\"...\"#`"),
            (_, "#", _) if next.kind == Kind::Lower && !previous.is_empty() => OBJECTS,
            _ => return None,
        };
        Some(Diagnostic::unsupported(token.span, what, instead))
    }

    /// The same, for a whole item.
    pub(super) fn item_refusal(&self) -> Option<Diagnostic> {
        let (what, instead) = match (self.peek().text, self.ahead(1).kind, self.ahead(2).text) {
            ("class", Kind::Lower, _) if self.ahead(3).text == "object" => OBJECTS,
            ("external", Kind::Lower, ":") => {
                ("calls into C", "write `extern name : int -> int = rust::path cost 1`")
            }
            _ => return None,
        };
        Some(Diagnostic::unsupported(self.peek().span, what, instead))
    }

    pub(super) fn refuse_label(&self) -> Diagnostic {
        Diagnostic::unsupported(self.peek().span, LABELS.0, LABELS.1)
    }

    /// Refuses a module, and passes over it so that its insides raise nothing.
    pub(super) fn module(&mut self) -> Option<Item> {
        let keyword = self.bump().span;
        self.errors.push(Diagnostic::unsupported(keyword, MODULES.0, MODULES.1));
        let _ = self.eat("type") || self.eat("rec");
        let name = (self.peek().kind == Kind::Upper).then(|| self.take_name());
        let mut depth = 0_usize;
        loop {
            let previous = self.tokens[self.position - 1].text;
            // As in `S with type t = int and type u = t`, and `module type of`.
            let is_inside = depth > 0 || matches!(previous, "with" | "and" | "module" | ":" | "=");
            if self.peek().kind == Kind::End || !is_inside && self.starts_item() {
                return name.map(Item::RefusedModule);
            }
            match self.bump().text {
                "struct" | "sig" | "begin" | "object" | "(" => depth += 1,
                "end" | ")" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
}
