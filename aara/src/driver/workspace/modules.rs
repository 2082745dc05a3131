//! Reads a crate into one syntax tree, without its tests.

use super::imports::named_crates;
use super::{Target, Workspace};
use crate::base::limits::INCLUDE_DEPTH;
use crate::base::limits::RUST_SYNTAX_DEPTH;
use crate::base::source::{Origin, Source};
use crate::base::{Diagnostic, FileId, Sources, Span, encoding};
use crate::front::rust::items::Crate;
use crate::front::rust::nesting::too_deep;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Item, ItemMod, Lit, Meta, Token};

#[derive(Default)]
pub struct RustCrate {
    pub sources: Sources,
    /// Each module that has a file of its own is in it as if it were inline.
    pub items: Vec<Item>,
    /// The same for each crate that it imports from, by its name.
    imported: BTreeMap<String, Vec<Item>>,
    /// What could not be read.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the path in a `raml_file!` starts.
    pub directory: PathBuf,
    /// The source that tokens come from, by the name that `proc_macro2` has for it.
    files: BTreeMap<String, FileId>,
    /// Whether the items are those of a crate's root.
    is_whole: bool,
    /// The folder whose files are to be reported on, if not all are.
    part: Option<PathBuf>,
}

/// No crate has more files. Modules that name each other's files could otherwise multiply.
const MOST_FILES: usize = 20_000;

impl RustCrate {
    /// One file, without the modules that it declares.
    pub fn file(path: &Path, name: String) -> std::io::Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let package = folder.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        let mut read = Self { directory: package.unwrap_or(folder).to_owned(), ..Self::default() };
        read.items = read.parse(path, name)?;
        Ok(read)
    }

    pub fn whole(target: &Target, workspace: &Workspace) -> Result<Self, String> {
        let mut read = Self { directory: target.directory.clone(), ..Self::default() };
        let items = read.items_of(target, workspace)?;
        read.add_imported(named_crates(&items), workspace)?;
        let (is_whole, part) = (!target.root.ends_with("mod.rs"), workspace.part.clone());
        let mut read = Self { items, is_whole, part, ..read };
        read.diagnostics = std::mem::take(&mut read.diagnostics)
            .into_iter()
            .filter(|own| read.concerns(own.span))
            .collect();
        Ok(read)
    }

    fn items_of(&mut self, target: &Target, workspace: &Workspace) -> Result<Vec<Item>, String> {
        let name = workspace.name_of(&target.root);
        let parsed = self.parse(&target.root, name.clone());
        let mut items = parsed.map_err(|cause| format!("cannot read {name:?}: {cause}"))?;
        let folder = target.root.parent().unwrap_or(Path::new(""));
        let open = Vec::from_iter(target.root.canonicalize());
        Loader { read: self, workspace, open }.fill(&mut items, folder, folder);
        target.configuration.apply(&mut items);
        Ok(items)
    }

    /// Reads the workspace's crates with these names, and those that they import from.
    fn add_imported(
        &mut self,
        mut names: BTreeSet<String>,
        workspace: &Workspace,
    ) -> Result<(), String> {
        let reported = self.diagnostics.len();
        while let Some(name) = names.pop_first() {
            let target = workspace.libraries().find(|target| target.name == name);
            if let Some(target) = target.filter(|_| !self.imported.contains_key(&name)) {
                let items = self.items_of(target, workspace)?;
                names.extend(named_crates(&items));
                self.imported.insert(name, items);
            }
        }
        // Those crates have reports of their own.
        self.diagnostics.truncate(reported);
        Ok(())
    }

    /// Puts the items in view, and keeps none.
    pub fn take_view(&mut self) -> Crate {
        let items = std::mem::take(&mut self.items);
        let mut view =
            if self.is_whole { Crate::whole(items) } else { Crate::new(Vec::new(), items) };
        for (name, items) in std::mem::take(&mut self.imported) {
            view.add_dependency(name, items);
        }
        view
    }

    /// Whether a report is to cover what stands at `span`.
    pub fn concerns(&self, span: Span) -> bool {
        match (&self.part, &self.sources.get(span.file).origin) {
            (Some(part), Origin::File(file)) => file.starts_with(part),
            _ => true,
        }
    }

    /// Where a token of [`Self::items`] is in [`Self::sources`].
    pub fn locate(&self, span: proc_macro2::Span) -> Span {
        match self.files.get(&span.file()) {
            Some(&file) => Span::new(file, span.byte_range().start, span.byte_range().end),
            None => Span::new(FileId(0), 0, 0),
        }
    }

    /// The items of a file, less its tests. A file that is not Rust gives a diagnostic and no items.
    fn parse(&mut self, path: &Path, name: String) -> std::io::Result<Vec<Item>> {
        let text = without_shebang(encoding::read(path)?);
        let tokens = text.parse::<proc_macro2::TokenStream>();
        let file = self.sources.add(Source { name, text, origin: Origin::File(path.into()) });
        let first = match &tokens {
            Ok(tokens) => tokens.clone().into_iter().next().map(|first| first.span()),
            Err(error) => Some(error.span()),
        };
        self.files.extend(first.map(|span| (span.file(), file)));
        if let Some(span) = tokens.as_ref().ok().and_then(too_deep) {
            self.diagnostics.push(RUST_SYNTAX_DEPTH.exceeded(self.locate(span)));
            return Ok(Vec::new());
        }
        let parsed = tokens
            .map_err(|error| {
                syn::Error::new(
                    error.span(),
                    "a bracket, quote or comment is not closed, or a character is out of place",
                )
            })
            .and_then(syn::parse2::<syn::File>);
        match parsed {
            Ok(parsed) if is_test(&parsed.attrs) => Ok(Vec::new()),
            Ok(mut parsed) => {
                remove_tests(&mut parsed.items);
                Ok(parsed.items)
            }
            Err(error) => {
                let end = self.sources.get(file).text.trim_end().len();
                let is_placed = self.files.get(&error.span().file()) == Some(&file);
                let span =
                    if is_placed { self.locate(error.span()) } else { Span::new(file, end, end) };
                self.diagnostics
                    .push(Diagnostic::error(span, format!("this is not Rust: {error}")));
                Ok(Vec::new())
            }
        }
    }
}

/// A first line such as `#!/usr/bin/env cargo` becomes a comment.
fn without_shebang(text: String) -> String {
    match text.strip_prefix("#!") {
        Some(rest) if rest.starts_with('/') => format!("//{rest}"),
        _ => text,
    }
}

struct Loader<'a> {
    read: &'a mut RustCrate,
    workspace: &'a Workspace,
    /// The files that are being read, the outermost first.
    open: Vec<PathBuf>,
}

impl Loader<'_> {
    /// `mod a;` among `items` is looked for in `children`, and a `#[path]` starts from `beside`.
    fn fill(&mut self, items: &mut [Item], children: &Path, beside: &Path) {
        for item in items {
            let Item::Mod(module) = item else { continue };
            let (name, written) = (module.ident.unraw().to_string(), written_path(&module.attrs));
            if let Some((_, inner)) = &mut module.content {
                let folder = written.map_or_else(|| children.join(name), |path| beside.join(path));
                self.fill(inner, &folder, &folder);
                continue;
            }
            let (flat, nested) = (children.join(format!("{name}.rs")), children.join(&name));
            let (file, folder) = match written.map(|path| beside.join(path)) {
                Some(file) => (file.clone(), file.parent().unwrap_or(beside).to_owned()),
                None if !flat.exists() && nested.join("mod.rs").exists() => {
                    (nested.join("mod.rs"), nested)
                }
                None => (flat, nested),
            };
            match self.module(&file, &folder) {
                Ok(inner) => {
                    (module.content, module.semi) = (Some((Default::default(), inner)), None)
                }
                Err(problem) => self.complain(module, &file, &problem),
            }
        }
    }

    fn module(&mut self, file: &Path, children: &Path) -> Result<Vec<Item>, String> {
        let canonical = file.canonicalize().map_err(|cause| cause.to_string())?;
        if self.open.contains(&canonical) {
            return Err("it contains this declaration".to_owned());
        }
        if self.open.len() > INCLUDE_DEPTH.most || self.read.files.len() > MOST_FILES {
            return Err("the crate has too many files, or nests them too deeply".to_owned());
        }
        let name = self.workspace.name_of(file);
        let mut items = self.read.parse(file, name).map_err(|cause| cause.to_string())?;
        self.open.push(canonical);
        self.fill(&mut items, children, file.parent().unwrap_or(children));
        self.open.pop();
        Ok(items)
    }

    /// A module under a `cfg` may be meant for another platform, so that is only a warning.
    fn complain(&mut self, module: &ItemMod, file: &Path, problem: &str) {
        let (name, shown) = (module.ident.unraw(), self.workspace.name_of(file));
        let span = self.read.locate(module.ident.span());
        let error = if file.exists() {
            Diagnostic::error(
                span,
                format!("cannot read the module `{name}` from {shown:?}: {problem}"),
            )
        } else {
            Diagnostic::error(span, format!("the module `{name}` has no file"))
                .help(format!("create {shown:?}, or remove the declaration"))
        };
        let is_conditional = |attribute: &Attribute| {
            attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr")
        };
        let is_optional = module.attrs.iter().any(is_conditional);
        self.read.diagnostics.push(if is_optional { error.into_warning() } else { error });
    }
}

/// The value of `#[path = "..."]`.
fn written_path(attributes: &[Attribute]) -> Option<String> {
    let attribute = attributes.iter().find(|attribute| attribute.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}

fn remove_tests(items: &mut Vec<Item>) {
    items.retain_mut(|item| match item {
        Item::Mod(module) => {
            module.content.iter_mut().for_each(|(_, inner)| remove_tests(inner));
            !is_test(&module.attrs)
        }
        Item::Impl(block) => {
            block.items.retain(|own| !matches!(own, syn::ImplItem::Fn(own) if is_test(&own.attrs)));
            !is_test(&block.attrs)
        }
        Item::Const(syn::ItemConst { attrs, .. })
        | Item::Enum(syn::ItemEnum { attrs, .. })
        | Item::Fn(syn::ItemFn { attrs, .. })
        | Item::Macro(syn::ItemMacro { attrs, .. })
        | Item::Static(syn::ItemStatic { attrs, .. })
        | Item::Struct(syn::ItemStruct { attrs, .. })
        | Item::Trait(syn::ItemTrait { attrs, .. })
        | Item::Type(syn::ItemType { attrs, .. })
        | Item::Use(syn::ItemUse { attrs, .. }) => !is_test(attrs),
        _ => true,
    });
}

/// Whether they mark a test, as `#[test]` and `#[tokio::test]` do, or code that only tests have.
fn is_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        let last = attribute.path().segments.last().map(|segment| &segment.ident);
        last.is_some_and(|name| name == "test" || name == "bench")
            || attribute.path().is_ident("cfg")
                && attribute.parse_args().is_ok_and(|condition| needs_tests(&condition))
    })
}

fn needs_tests(condition: &Meta) -> bool {
    let Meta::List(list) = condition else {
        return condition.path().is_ident("test") || condition.path().is_ident("doctest");
    };
    let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
    parts.is_ok_and(|parts| {
        list.path.is_ident("all") && parts.iter().any(needs_tests)
            || list.path.is_ident("any") && parts.iter().all(needs_tests)
    })
}
