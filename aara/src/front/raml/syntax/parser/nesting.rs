//! Tells local definitions from top-level ones, without a look at the layout.

use super::{Kind, Token};

/// For each token, whether it is a `let` or a `fun` that an `in` or a bracket closes.
pub(super) fn local_definitions(tokens: &[Token<'_>]) -> Vec<bool> {
    let mut is_local = vec![false; tokens.len()];
    // The keywords that await an `in`, and how many of them are outside each open bracket.
    let (mut waiting, mut brackets) = (Vec::new(), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.text {
            "let" => waiting.push(position),
            "fun" if takes_in(tokens, position) => waiting.push(position),
            "share" if tokens.get(position + 2).is_some_and(|next| next.text == "as") => {
                waiting.push(position);
            }
            "in" if waiting.len() > brackets.last().copied().unwrap_or(0) => {
                waiting.pop().into_iter().for_each(|keyword| is_local[keyword] = true);
            }
            "(" | "[" | "{" | "begin" => brackets.push(waiting.len()),
            ")" | "]" | "}" | "end" => {
                let outside = brackets.pop().unwrap_or(waiting.len());
                waiting.drain(outside..).for_each(|keyword| is_local[keyword] = true);
            }
            ";;" | "pub" | "type" | "extern" | "include" => {
                waiting.clear();
                brackets.clear();
            }
            _ => {}
        }
    }
    is_local
}

/// At `fun`: whether an `in` after its body would be its own.
fn takes_in(tokens: &[Token<'_>], position: usize) -> bool {
    let is_bound = match &tokens[..position] {
        [.., before] if before.text == "let" => true,
        // The `in` of `let g = fun f x = e in` is the `let`'s.
        [.., keyword, name, equals] => {
            matches!(keyword.text, "let" | "rec" | "and")
                && name.kind == Kind::Lower
                && equals.text == "="
        }
        _ => false,
    };
    !is_bound && defines_function(&tokens[position + 1..])
}

/// After `fun`: whether this is `fun f x = ...`, and not `fun x => ...`.
pub(super) fn defines_function(tokens: &[Token<'_>]) -> bool {
    let mut depth = 0_usize;
    for token in tokens {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "->" if depth == 0 => return false,
            "=" | ":" if depth == 0 => break,
            "fun" | "let" => break,
            _ => {}
        }
    }
    true
}
