//! Gathers a program's items: its own, those it includes and imports, its machines' and the
//! prelude's.

mod imports;
pub mod packet;
mod prelude;
#[cfg(feature = "api")]
mod workspace;

use crate::base::limits::INCLUDE_DEPTH;
use crate::base::source::{Origin, Source};
use crate::base::{Diagnostic, Sources, encoding};
use crate::front::machine;
use crate::front::raml::syntax::ast::{
    Expr, File, Item, Machine, Name, Outline, Piece, Settings, UnitId,
};
use crate::front::raml::syntax::{parse_expression, parse_file};
use packet::{Identity, Package, PackedFile};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

/// What to compile.
#[derive(Clone, Debug)]
pub struct Input {
    pub source: Source,
    /// Where the source's `include`s start from.
    pub directory: PathBuf,
    pub linkage: Linkage,
}

/// How a program stands to other blocks. It matters only if it imports or exports.
#[derive(Clone, Debug, Default)]
pub struct Linkage {
    pub crate_name: String,
    /// Tells it from any other block of its crate, or of another version, with the same text.
    pub site: String,
    /// Whether its items need no `pub`, as in `raml_file!`.
    pub is_all_public: bool,
    pub packets: Packets,
}

/// Where imports come from.
#[derive(Clone, Debug)]
pub enum Packets {
    /// Handed over by the exporters' macros: one for each of [`imports`], by its text.
    Given(BTreeMap<String, String>),
    Workspace(Search),
}

/// The state of a search for imports among the workspace's files.
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// The sites of the blocks that are waiting for this one.
    importers: Vec<String>,
    /// Packets by site, so that diamonds of imports stay cheap.
    found: Arc<Mutex<BTreeMap<String, String>>>,
}

impl Default for Packets {
    fn default() -> Self {
        Self::Workspace(Search::default())
    }
}

impl Input {
    pub fn file(path: &Path, name: String) -> std::io::Result<Self> {
        let source =
            Source { name, text: encoding::read(path)?, origin: Origin::File(path.into()) };
        let directory = path.parent().unwrap_or(Path::new("")).into();
        Ok(Self { source, directory, linkage: Linkage::default() })
    }

    pub fn inline(name: &str, text: String, directory: PathBuf) -> Self {
        let source = Source { name: name.to_owned(), text, origin: Origin::Inline };
        Self { source, directory, linkage: Linkage::default() }
    }
}

/// A program with `#![export(name)]`.
#[derive(Clone, Debug)]
pub struct Export {
    pub name: Name,
    /// All that an importer needs.
    pub packet: String,
}

#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    /// As much of it as the program may need.
    pub prelude: Vec<Item>,
    pub pieces: Vec<Piece>,
    pub settings: Settings,
    pub machines: Vec<Machine>,
    /// The paths that it and its included files import, each once.
    pub imports: Vec<Name>,
    pub export: Option<Export>,
    /// An expression to run in the scope of the whole program.
    pub call: Option<Expr>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn load(input: &Input, call: Option<&str>) -> Loaded {
    let mut loader = Loader::new(input);
    let file = loader.parse(input.source.clone());
    let export = file.export.clone();
    loader.loaded.settings = file.settings.clone();
    let place = loader.pack(input);
    loader.items(file, &place, true);
    loader.loaded.export = export.map(|name| Export { packet: loader.packet(&name), name });
    if let Some(text) = call {
        loader.call(text);
    }
    let Loader { mut loaded, mentions, .. } = loader;
    loaded.prelude = prelude::needed(&mentions, &mut loaded.sources, &mut loaded.diagnostics);
    loaded
}

/// The paths whose packets [`load`] will need.
pub fn imports(input: &Input) -> Vec<Name> {
    if !["import", "include"].iter().any(|word| input.source.text.contains(word)) {
        return Vec::new();
    }
    let linkage = Linkage { packets: Packets::Given(BTreeMap::new()), ..Linkage::default() };
    load(&Input { linkage, ..input.clone() }, None).imports
}

/// Where a file's `include`s and `import`s are looked up. `file` is its place in its package.
enum Place {
    Disk { directory: PathBuf, file: usize },
    Packed { within: Rc<imports::Imported>, file: usize },
}

/// The identity of a file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Disk(PathBuf),
    Packed(Identity, usize),
}

struct Loader<'a> {
    input: &'a Input,
    loaded: Loaded,
    mentions: BTreeSet<String>,
    units: BTreeMap<Key, UnitId>,
    /// The files whose `include` is under way.
    open: Vec<PathBuf>,
    /// The program as it would be exported, and where each included file is in that.
    own: Package,
    own_files: BTreeMap<PathBuf, usize>,
    /// All that it imports, directly or not.
    packages: BTreeMap<Identity, Rc<Package>>,
}

impl<'a> Loader<'a> {
    fn new(input: &'a Input) -> Self {
        let open = match &input.source.origin {
            Origin::File(path) => path.canonicalize().into_iter().collect(),
            _ => Vec::new(),
        };
        Self {
            input,
            loaded: Loaded::default(),
            mentions: BTreeSet::new(),
            units: BTreeMap::new(),
            open,
            own: Package::default(),
            own_files: BTreeMap::new(),
            packages: BTreeMap::new(),
        }
    }

    fn parse(&mut self, source: Source) -> File {
        let Loaded { sources, diagnostics, .. } = &mut self.loaded;
        let id = sources.add(source);
        parse_file(id, &sources.get(id).text, diagnostics)
    }

    fn call(&mut self, text: &str) {
        let source = Source { name: "<call>".into(), text: text.into(), origin: Origin::Inline };
        let id = self.loaded.sources.add(source);
        match parse_expression(id, text, &mut self.loaded.diagnostics) {
            Ok((expr, mentions)) => {
                self.mentions.extend(mentions);
                self.loaded.call = Some(expr);
            }
            Err(error) => self.loaded.diagnostics.push(error),
        }
    }

    /// Adds a file to the program's own package.
    fn pack(&mut self, input: &Input) -> Place {
        let Source { name, text, .. } = input.source.clone();
        self.own.files.push(PackedFile { name, text, includes: BTreeMap::new() });
        Place::Disk { directory: input.directory.clone(), file: self.own.files.len() - 1 }
    }

    fn items(&mut self, file: File, place: &Place, own: bool) {
        self.mentions.extend(file.mentions);
        for item in file.items {
            let gathered = match (item, place) {
                (Item::Include(path), Place::Disk { directory, file }) => {
                    self.include(&path, directory, *file)
                }
                (Item::Include(path), Place::Packed { within, file }) => {
                    self.include_packed(&path, within, *file)
                }
                (Item::Import(path), _) => self.import(&path, place),
                (Item::Machine(machine), _) => {
                    self.machine(*machine, own);
                    Ok(())
                }
                (item, _) => {
                    self.push(item, own);
                    Ok(())
                }
            };
            if let Err(error) = gathered {
                self.push(Item::Missing, false);
                self.loaded.diagnostics.push(error);
            }
        }
    }

    fn push(&mut self, item: Item, own: bool) {
        self.loaded.pieces.push(if own { Piece::Own(item) } else { Piece::Library(item) });
    }

    /// The pieces that `read` adds, unless this file has been read before.
    fn unit(&mut self, key: Key, read: impl FnOnce(&mut Self)) -> (UnitId, Vec<Piece>) {
        let (first, new) = (self.loaded.pieces.len(), UnitId::new(self.units.len() + 1));
        let unit = *self.units.entry(key).or_insert(new);
        if unit == new {
            read(self);
        }
        (unit, self.loaded.pieces.split_off(first))
    }

    fn include(&mut self, written: &Name, directory: &Path, from: usize) -> Result<(), Diagnostic> {
        let path = directory.join(&written.text);
        let read = path
            .canonicalize()
            .and_then(|real| Ok((real, Input::file(&path, written.text.clone())?)));
        let (real, input) = read.map_err(|cause| {
            Diagnostic::error(written.span, format!("cannot read {:?}: {cause}", written.text))
                .help("the path starts at the including file, or in `raml!` at `Cargo.toml`")
        })?;
        if self.open.contains(&real) {
            let message = format!("include cycle: {:?} is already being included", written.text);
            let help = "move what the files share into a file that includes neither";
            return Err(Diagnostic::error(written.span, message).help(help));
        }
        INCLUDE_DEPTH.check(self.open.len(), written.span)?;
        let position = *self.own_files.entry(real.clone()).or_insert(self.own.files.len());
        self.own.files[from].includes.insert(written.text.clone(), position);
        let (unit, pieces) = self.unit(Key::Disk(real.clone()), |loader| {
            loader.open.push(real);
            let (file, place) = (loader.parse(input.source.clone()), loader.pack(&input));
            loader.items(file, &place, false);
            loader.open.pop();
        });
        self.loaded.pieces.push(Piece::Included(unit, pieces));
        Ok(())
    }

    fn machine(&mut self, machine: Machine, own: bool) {
        if let Err(error) = machine::validate(&machine) {
            let functions = vec![Outline { header: machine.header, name: machine.name, arity: 1 }];
            self.push(Item::Broken { functions, types: vec![], constructors: vec![] }, own);
            return self.loaded.diagnostics.push(error);
        }
        let name = format!("<machine {}>", machine.name.text);
        let source = Source { name, text: machine::embed(&machine), origin: Origin::Generated };
        let mut helpers = self.parse(source).items;
        if let Some(Item::Functions(mut function)) = helpers.pop() {
            let binding = &mut function.bindings[0];
            (binding.header, binding.name) = (machine.header.clone(), machine.name.clone());
            let settings = &mut binding.header.settings;
            settings.univariate = true;
            settings.degree.get_or_insert(machine.time.polynomial.degree().max(1));
            self.loaded.pieces.push(Piece::Sealed { helpers, machine: function, own });
        }
        self.loaded.machines.push(machine);
    }
}
