//! Which of Rust's tokens make up one of RaML's.
//!
//! An editor keeps `Spacing` only inside Rust's own operators, so `|>` may arrive as `| >`. But
//! an operator can follow another only if it is a prefix. So a run of punctuation is one operator,
//! less the prefixes at its end.

use super::Piece;
use proc_macro2::{Spacing, TokenTree};
use std::collections::BTreeMap;

/// For each piece, whether it is written with no space before it.
pub(super) fn touching(pieces: &[Piece]) -> Vec<bool> {
    let defined = Defined::in_block(pieces);
    let mut touches = vec![false; pieces.len()];
    let mut start = 0;
    for run in runs(pieces) {
        let end = start + run.len();
        let before = start.checked_sub(1).map(|previous| &pieces[previous]);
        if run[0].is_punctuation() {
            let is_name = before.is_some_and(|piece| piece.text == "(")
                && pieces.get(end).is_some_and(|piece| piece.text == ")");
            touches[start + 1..end].fill(true);
            for boundary in boundaries(run, &defined).into_iter().filter(|_| !is_name) {
                touches[start + boundary] = false;
            }
        } else {
            touches[start] |= before.is_some_and(|piece| piece.text == "'");
        }
        // `List.map` and `1.e3`
        if matches!(run, [dot] if dot.text == ".") && before.is_some_and(Piece::ends_like_a_name) {
            touches[start] = true;
            if let Some(Piece { tree: Some(TokenTree::Ident(_)), .. }) = pieces.get(end) {
                touches[end] = true;
            }
        }
        start = end;
    }
    touches
}

/// Punctuation in a row stays together, and any other piece is alone.
fn runs(pieces: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    pieces.chunk_by(|a, b| a.is_punctuation() && b.is_punctuation())
}

fn spelling(run: &[Piece]) -> String {
    run.iter().map(|piece| piece.text.as_str()).collect()
}

/// The places in a run of punctuation where a new token starts.
fn boundaries(run: &[Piece], defined: &Defined) -> Vec<usize> {
    let text = spelling(run);
    let mut found = Vec::new();
    let mut head = text.as_str();
    // The `|` is that of `type t = | A`.
    while let Some(rest) = (["-.", "-", "!"].iter().find_map(|prefix| head.strip_suffix(prefix)))
        .or((head == "=|").then_some("="))
        .filter(|rest| !rest.is_empty())
    {
        let is_joint = run[rest.len() - 1].is_joint();
        // `<-` is a token of Rust's, so every host tells it from `< -`.
        if head == "<-" && is_joint || defined.has(head, is_joint) {
            break;
        }
        found.push(rest.len());
        head = rest;
    }
    // Neither may come to look like a comment.
    found.extend(
        text.match_indices('/')
            .map(|(at, _)| at + 1)
            .filter(|&after| text[after..].starts_with(['/', '*'])),
    );
    found
}

/// The user's own operators, which may end like a prefix, as `+!` and `--` do.
struct Defined {
    /// Each `(op)` in the block, and whether it came with its spacing.
    operators: BTreeMap<String, bool>,
    /// Whether the block takes definitions from elsewhere.
    has_more: bool,
}

impl Defined {
    fn in_block(pieces: &[Piece]) -> Self {
        let runs: Vec<_> = runs(pieces).collect();
        let names = runs.windows(3).filter_map(|window| match window {
            [[open], name @ [joined @ .., last], [close]]
                if open.text == "(" && last.is_punctuation() && close.text == ")" =>
            {
                Some((spelling(name), joined.iter().all(Piece::is_joint)))
            }
            _ => None,
        });
        let has_more = pieces.iter().any(|piece| matches!(&*piece.text, "include" | "import"));
        Self { operators: names.collect(), has_more }
    }

    /// Whether `text` is meant as one of them. Only spacing can tell `a +! b` from `a + !b`, so
    /// it decides where the host has kept it.
    fn has(&self, text: &str, is_joint: bool) -> bool {
        match self.operators.get(text) {
            Some(has_spacing) => is_joint || !has_spacing,
            None => is_joint && self.has_more,
        }
    }
}

impl Piece {
    /// The quote of `'a` belongs to the name.
    fn is_punctuation(&self) -> bool {
        matches!(&self.tree, Some(TokenTree::Punct(punct)) if punct.as_char() != '\'')
    }

    fn is_joint(&self) -> bool {
        matches!(&self.tree, Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
    }

    fn ends_like_a_name(&self) -> bool {
        self.text.ends_with(|last: char| last.is_ascii_alphanumeric() || last == '_')
    }
}
