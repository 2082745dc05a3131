//! Gathers a program's items: its own, those it includes, its machines' and the prelude's.

mod prelude;

use crate::base::limits::INCLUDE_DEPTH;
use crate::base::source::{Origin, Source};
use crate::base::{Diagnostic, Sources, encoding};
use crate::front::machine;
use crate::front::raml::syntax::ast::{
    Expr, File, Item, Machine, Name, Outline, Piece, Settings, UnitId,
};
use crate::front::raml::syntax::{parse_expression, parse_file};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// What to compile.
#[derive(Clone, Debug)]
pub struct Input {
    pub source: Source,
    /// Where the source's `include`s start from.
    pub directory: PathBuf,
}

impl Input {
    pub fn file(path: &Path, name: String) -> std::io::Result<Self> {
        let source =
            Source { name, text: encoding::read(path)?, origin: Origin::File(path.into()) };
        Ok(Self { source, directory: path.parent().unwrap_or(Path::new("")).into() })
    }

    pub fn inline(name: &str, text: String, directory: PathBuf) -> Self {
        Self { source: Source { name: name.to_owned(), text, origin: Origin::Inline }, directory }
    }
}

#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    /// As much of it as the program may need.
    pub prelude: Vec<Item>,
    pub pieces: Vec<Piece>,
    pub settings: Settings,
    pub machines: Vec<Machine>,
    /// An expression to run in the scope of the whole program.
    pub call: Option<Expr>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn load(input: &Input, call: Option<&str>) -> Loaded {
    let mut loader = Loader::default();
    if let Origin::File(path) = &input.source.origin {
        loader.open.extend(path.canonicalize());
    }
    loader.loaded.settings = loader.file(input, true);
    if let Some(text) = call {
        let source = Source { name: "<call>".into(), text: text.into(), origin: Origin::Inline };
        match parse_expression(
            loader.loaded.sources.add(source),
            text,
            &mut loader.loaded.diagnostics,
        ) {
            Ok((expr, mentions)) => {
                loader.mentions.extend(mentions);
                loader.loaded.call = Some(expr);
            }
            Err(error) => loader.loaded.diagnostics.push(error),
        }
    }
    let Loader { mut loaded, mentions, .. } = loader;
    loaded.prelude = prelude::needed(&mentions, &mut loaded.sources, &mut loaded.diagnostics);
    loaded
}

#[derive(Default)]
struct Loader {
    loaded: Loaded,
    mentions: BTreeSet<String>,
    /// The files whose `include` is under way, and those finished.
    open: Vec<PathBuf>,
    included: BTreeMap<PathBuf, UnitId>,
}

impl Loader {
    fn parse(&mut self, source: Source) -> File {
        let Loaded { sources, diagnostics, .. } = &mut self.loaded;
        let id = sources.add(source);
        parse_file(id, &sources.get(id).text, diagnostics)
    }

    fn generated(&mut self, name: String, text: String) -> File {
        self.parse(Source { name, text, origin: Origin::Generated })
    }

    fn file(&mut self, input: &Input, own: bool) -> Settings {
        let file = self.parse(input.source.clone());
        self.mentions.extend(file.mentions);
        for item in file.items {
            let outcome = match item {
                Item::Include(path) => self.include(&path, &input.directory),
                Item::Machine(machine) => self.machine(*machine, own),
                item => {
                    self.push(item, own);
                    Ok(())
                }
            };
            self.loaded.diagnostics.extend(outcome.err());
        }
        file.settings
    }

    fn push(&mut self, item: Item, own: bool) {
        self.loaded.pieces.push(if own { Piece::Own(item) } else { Piece::Library(item) });
    }

    fn include(&mut self, written: &Name, directory: &Path) -> Result<(), Diagnostic> {
        let path = directory.join(&written.text);
        let read = path
            .canonicalize()
            .and_then(|real| Ok((real, Input::file(&path, written.text.clone())?)));
        let (real, input) = read.map_err(|cause| {
            // Whatever the file was to define is missing now, and need not be reported too.
            self.push(Item::Include(written.clone()), false);
            Diagnostic::error(written.span, format!("cannot read {:?}: {cause}", written.text))
                .help("the path starts at the including file, or in `raml!` at `Cargo.toml`")
        })?;
        if self.open.contains(&real) {
            let message = format!("include cycle: {:?} is already being included", written.text);
            let help = "move what the files share into a file that includes neither";
            return Err(Diagnostic::error(written.span, message).help(help));
        }
        INCLUDE_DEPTH.check(self.open.len(), written.span)?;
        let (first, new) = (self.loaded.pieces.len(), UnitId::new(self.included.len() + 1));
        let unit = *self.included.entry(real.clone()).or_insert(new);
        if unit == new {
            self.open.push(real);
            self.file(&input, false);
            self.open.pop();
        }
        let pieces = self.loaded.pieces.split_off(first);
        self.loaded.pieces.push(Piece::Included(unit, pieces));
        Ok(())
    }

    fn machine(&mut self, machine: Machine, own: bool) -> Result<(), Diagnostic> {
        if let Err(error) = machine::validate(&machine) {
            let functions = vec![Outline { header: machine.header, name: machine.name, arity: 1 }];
            self.push(Item::Broken { functions, types: vec![], constructors: vec![] }, own);
            return Err(error);
        }
        let name = format!("<machine {}>", machine.name.text);
        let mut helpers = self.generated(name, machine::embed(&machine)).items;
        if let Some(Item::Functions(mut function)) = helpers.pop() {
            let binding = &mut function.bindings[0];
            (binding.header, binding.name) = (machine.header.clone(), machine.name.clone());
            let settings = &mut binding.header.settings;
            settings.univariate = true;
            settings.degree.get_or_insert(machine.time.polynomial.degree().max(1));
            self.loaded.pieces.push(Piece::Sealed { helpers, machine: function, own });
        }
        self.loaded.machines.push(machine);
        Ok(())
    }
}
