//! Keeps a macro's own variables and labels apart from its caller's, by renaming those that clash.

use super::transcription::variable;
use super::{Piece, Repetition};
use crate::front::rust::items::name_of;
use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use syn::Stmt;
use syn::visit::{self, Visit};

type Renaming = BTreeMap<String, String>;

/// The names of the variables in scope at a call.
pub struct Caller<'a> {
    pub variables: Vec<&'a str>,
    /// Whether the macro is declared in the same body, and so may see them.
    pub declares_macro: bool,
}

/// The statements that `transcribe` gives under a renaming that keeps all names apart, if there is one.
pub(super) fn expand(
    template: &[Piece],
    arguments: &TokenStream,
    caller: &Caller<'_>,
    transcribe: &mut dyn FnMut(&Renaming) -> Option<Vec<Stmt>>,
) -> Option<Vec<Stmt>> {
    let (given, mut own) = (words(arguments.clone()), Template::default());
    own.add(template);
    let is_theirs = |name: &str| given.contains(name) || caller.variables.contains(&name);
    let mut renaming = Renaming::new();
    for name in own.variables.iter().filter(|name| is_theirs(name)) {
        let mut candidates = (1..).map(|number| format!("{name}_{number}"));
        let new = candidates.find(|new| !is_theirs(new) && !own.variables.contains(new))?;
        renaming.insert(name.clone(), new);
    }
    let statements = transcribe(&renaming)?;
    let names = Names::of(&statements);
    let is_captured = |(old, new): (&String, &String)| {
        let count = caller.variables.iter().filter(|own| *own == old).count();
        let is_hidden = count > usize::from(caller.declares_macro);
        is_hidden && names.used.contains(new) && !names.bound.contains(new)
    };
    // The variables that a format's text names cannot be renamed.
    let is_shown = |name: &&str| own.texts.iter().any(|text| text.contains(&format!("{{{name}")));
    let shows_theirs = caller.variables.iter().any(is_shown);
    if names.has_items || shows_theirs || renaming.iter().any(is_captured) {
        return None;
    }
    // Such a variable would outlive the block.
    let declares_theirs = |statement: &Stmt| {
        let Stmt::Local(local) = statement else { return false };
        let mut declared = Names::default();
        declared.visit_pat(&local.pat);
        !declared.bound.is_disjoint(&given)
    };
    if statements.iter().any(declares_theirs) {
        return None;
    }
    let clashes = renaming.len();
    renaming.retain(|_, new| names.bound.contains(new));
    if renaming.len() == clashes { Some(statements) } else { transcribe(&renaming) }
}

/// The identifiers among some tokens, at any depth.
pub fn words(tokens: TokenStream) -> BTreeSet<String> {
    let (mut pending, mut all) = (vec![tokens], BTreeSet::new());
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(ident) => drop(all.insert(name_of(&ident))),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }
    all
}

/// What a template says by itself.
#[derive(Default)]
struct Template {
    variables: BTreeSet<String>,
    texts: Vec<String>,
}

impl Template {
    fn add(&mut self, pieces: &[Piece]) {
        for (at, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Token(TokenTree::Literal(text)) => self.texts.push(text.to_string()),
                Piece::Token(token) => {
                    let is_keyword = || syn::parse2::<syn::Ident>(token.clone().into()).is_err();
                    let name = variable(pieces, at).filter(|_| !is_keyword()).map(name_of);
                    self.variables.extend(name.filter(|own| !own.starts_with(char::is_uppercase)));
                }
                Piece::Group(_, _, pieces) | Piece::Repetition(Repetition { pieces, .. }) => {
                    self.add(pieces);
                }
                Piece::Fragment(..) => {}
            }
        }
    }
}

#[derive(Default)]
struct Names {
    bound: BTreeSet<String>,
    used: BTreeSet<String>,
    has_items: bool,
}

impl Names {
    fn of(statements: &[Stmt]) -> Self {
        let mut names = Self::default();
        statements.iter().for_each(|statement| names.visit_stmt(statement));
        names
    }
}

impl Visit<'_> for Names {
    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.bound.insert(name_of(&binding.ident));
        visit::visit_pat_ident(self, binding);
    }

    fn visit_label(&mut self, label: &syn::Label) {
        self.bound.insert(name_of(&label.name.ident));
    }

    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        self.used.extend(path.path.get_ident().map(name_of));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.used.extend(words(call.tokens.clone()));
    }

    fn visit_item(&mut self, _: &syn::Item) {
        self.has_items = true;
    }
}
