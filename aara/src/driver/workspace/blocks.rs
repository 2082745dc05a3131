//! The RaML programs in a crate: each `raml!` block, and the file of each `raml_file!`.

use super::RustCrate;
use crate::base::Diagnostic;
use crate::front::load::Input;
use std::path::Path;
use syn::visit::Visit;

impl RustCrate {
    /// In the order of the source. `name_of` gives the name under which a file is reported.
    pub fn raml_programs(
        &self,
        name_of: &dyn Fn(&Path) -> String,
    ) -> Vec<Result<Input, Diagnostic>> {
        let mut calls = Calls(Vec::new());
        self.items.iter().for_each(|item| calls.visit_item(item));
        let program = |call: &syn::Macro| match &call.path.segments.last()?.ident {
            name if name == "raml" => Some(Ok(self.block(call))),
            name if name == "raml_file" => Some(self.named_file(&call.parse_body().ok()?, name_of)),
            _ => None,
        };
        let is_wanted = |call: &&syn::Macro| self.concerns(self.locate(call.bang_token.span));
        calls.0.into_iter().filter(is_wanted).filter_map(program).collect()
    }

    /// The block's text, at the line and column where it stands in its file.
    fn block(&self, call: &syn::Macro) -> Input {
        let brackets = call.delimiter.span();
        let (open, close) = (self.locate(brackets.open()), self.locate(brackets.close()));
        let (source, start) = (self.sources.get(open.file), brackets.open().end());
        let margin = "\n".repeat(start.line - 1) + &" ".repeat(start.column);
        let text = margin + &source.text[open.range().end..close.range().start];
        Input::inline(&source.name, text, self.directory.clone())
    }

    fn named_file(
        &self,
        literal: &syn::LitStr,
        name_of: &dyn Fn(&Path) -> String,
    ) -> Result<Input, Diagnostic> {
        let path = self.directory.join(literal.value());
        Input::file(&path, name_of(&path)).map_err(|cause| {
            let message = format!("cannot read {:?}: {cause}", literal.value());
            Diagnostic::error(self.locate(literal.span()), message)
                .help("the path starts at the folder of `Cargo.toml`")
        })
    }
}

struct Calls<'a>(Vec<&'a syn::Macro>);

impl<'a> Visit<'a> for Calls<'a> {
    fn visit_macro(&mut self, call: &'a syn::Macro) {
        self.0.push(call);
    }
}
