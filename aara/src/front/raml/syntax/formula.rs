//! Formulas as written: a declared bound, a machine's time, an extern's cost.

use crate::base::Span;
use crate::base::polynomial::Polynomial;

/// A polynomial whose variable `i` is `variables[i]`.
#[derive(Clone, Debug)]
pub struct Formula {
    pub polynomial: Polynomial,
    pub variables: Vec<Operand>,
    pub span: Span,
}

/// A factor that is not a number.
#[derive(Clone, Debug)]
pub struct Operand {
    /// Its tokens, [`compacted`].
    pub text: String,
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// `n`, `|xs|` or `count(Node in t)`. What it means is for the analysis to say.
    Size,
    /// `max(0, e)`
    Distance(Formula),
    /// `log(e)`
    Log(Formula),
    /// `O(e)`
    Order(Formula),
}

/// `pieces` in a row, with a space only between two words. Spellings of one size agree in this form.
pub fn compacted<'a>(pieces: impl IntoIterator<Item = &'a str>) -> String {
    let in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
    let mut text = String::new();
    for piece in pieces {
        if text.ends_with(in_word) && piece.starts_with(in_word) {
            text.push(' ');
        }
        text += piece;
    }
    text
}
