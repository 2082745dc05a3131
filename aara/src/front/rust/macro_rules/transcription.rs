//! Writes out the right side of a rule.

use super::matching::{Binding, Bindings};
use super::{Piece, Repetition, fragments};
use crate::base::budget::Budget;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use std::collections::BTreeMap;

/// What each fragment stands for in the rounds under way.
type Current<'a> = BTreeMap<&'a str, &'a Binding>;

/// Those of the template's own variables that are in `renamed` get their new names.
pub fn transcribe(
    template: &[Piece],
    bindings: &Bindings,
    renamed: &BTreeMap<String, String>,
    budget: &mut Budget,
) -> Option<TokenStream> {
    let current = bindings.iter().map(|(name, binding)| (name.as_str(), binding)).collect();
    Transcriber { renamed, budget }.sequence(template, &current)
}

/// The word at this position, if it may be a variable or a label, to judge by the marks around it.
pub fn variable(pieces: &[Piece], at: usize) -> Option<&Ident> {
    let mark = |at: Option<usize>| match pieces.get(at?)? {
        Piece::Token(TokenTree::Punct(mark)) => Some(mark.as_char()),
        _ => None,
    };
    let Piece::Token(TokenTree::Ident(word)) = &pieces[at] else { return None };
    let before = [at.checked_sub(2), at.checked_sub(1)].map(mark);
    let after = [Some(at + 1), Some(at + 2)].map(mark);
    let is_member = before[1] == Some('.') && before[0] != Some('.');
    let is_in_path = [before, after].contains(&[Some(':'); 2]);
    let is_macro = after[0] == Some('!') && after[1] != Some('=');
    (!is_member && !is_in_path && !is_macro).then_some(word)
}

struct Transcriber<'a> {
    renamed: &'a BTreeMap<String, String>,
    budget: &'a mut Budget,
}

impl Transcriber<'_> {
    fn sequence(&mut self, pieces: &[Piece], current: &Current<'_>) -> Option<TokenStream> {
        self.budget.spend(1 + pieces.len()).ok()?;
        let mut all = TokenStream::new();
        for (at, piece) in pieces.iter().enumerate() {
            all.extend(match piece {
                Piece::Token(token) => {
                    let new =
                        variable(pieces, at).and_then(|own| self.renamed.get(&own.to_string()));
                    new.map_or(token.clone(), |new| Ident::new(new, token.span()).into()).into()
                }
                Piece::Group(delimiter, span, inner) => {
                    let mut group = Group::new(*delimiter, self.sequence(inner, current)?);
                    group.set_span(*span);
                    TokenTree::Group(group).into()
                }
                Piece::Fragment(name, _) => {
                    let Binding::Tokens(tokens) = current.get(name.to_string().as_str())? else {
                        return None;
                    };
                    self.budget.spend(size(tokens)).ok()?;
                    tokens.clone()
                }
                Piece::Repetition(repetition) => self.rounds(repetition, current)?,
            });
        }
        Some(all)
    }

    fn rounds(&mut self, own: &Repetition, current: &Current<'_>) -> Option<TokenStream> {
        let column = |name: String| match current.get_key_value(name.as_str())? {
            (&name, Binding::Rounds(each)) => Some((name, each)),
            _ => None,
        };
        let columns: Vec<_> = fragments(&own.pieces).into_iter().filter_map(column).collect();
        let (mut all, mut inner) = (TokenStream::new(), current.clone());
        for round in 0..columns.first()?.1.len() {
            for (name, each) in &columns {
                inner.insert(name, each.get(round)?);
            }
            all.extend(own.separator.iter().filter(|_| round > 0).cloned());
            all.extend(self.sequence(&own.pieces, &inner)?);
        }
        Some(all)
    }
}

fn size(tokens: &TokenStream) -> usize {
    let inside =
        |token| if let TokenTree::Group(group) = token { size(&group.stream()) } else { 0 };
    tokens.clone().into_iter().map(|token| 1 + inside(token)).sum()
}
