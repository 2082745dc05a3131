//! Outside a build no macro hands over an import, so it is looked for in the workspace's files.

use super::{Input, Linkage, Packets, Search, load};
use crate::base::limits::INCLUDE_DEPTH;
use crate::base::source::Origin;
use crate::base::wording::quoted_list;
use crate::base::{Diagnostic, encoding};
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::syntax::{Block, parse_file};
use proc_macro2::{TokenStream, TokenTree};
use std::path::{Path, PathBuf};

/// A block or a file with an `#![export]`.
struct Exporter {
    file: PathBuf,
    /// The modules that it is in, as far as its file and the `mod`s around it show.
    modules: Vec<String>,
    input: Input,
}

impl Search {
    /// The packet of the block that `path` names for a program in `directory`.
    pub(super) fn packet(&self, path: &Name, directory: &Path) -> Result<String, Diagnostic> {
        let Exporter { mut input, file, .. } = find(path, directory)?;
        let site = input.linkage.site.clone();
        if self.importers.contains(&site) {
            let error = Diagnostic::error(
                path.span,
                format!("import cycle: `{}` imports itself", path.text),
            );
            return Err(error.help("move what the blocks share into a block that imports neither"));
        }
        INCLUDE_DEPTH.check(self.importers.len(), path.span)?;
        let known = || self.found.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(packet) = known().get(&site) {
            return Ok(packet.clone());
        }
        let importers = [&self.importers[..], std::slice::from_ref(&site)].concat();
        input.linkage.packets = Packets::Workspace(Self { importers, found: self.found.clone() });
        let loaded = load(&input, None);
        match (loaded.diagnostics.iter().find(|one| one.is_error()), loaded.export) {
            (None, Some(export)) => Ok(known().entry(site).or_insert(export.packet).clone()),
            (error, _) => Err(error.map_or_else(
                || missing(path),
                |error| {
                    let nested = Diagnostic::error(path.span, error.message.clone())
                        .maybe_help(error.help.clone());
                    nested.note(format!("in {}, which `{}` names", file.display(), path.text))
                },
            )),
        }
    }
}

fn find(path: &Name, directory: &Path) -> Result<Exporter, Diagnostic> {
    let segments: Vec<&str> = path.text.trim_start_matches("::").split("::").collect();
    let (&name, way) = segments.split_last().ok_or_else(|| missing(path))?;
    let directory = directory.join(".").canonicalize().map_err(|_| missing(path))?;
    let own = crate_root(&directory);
    let is_workspace = |folder: &&Path| {
        manifest(folder).is_some_and(|text| text.lines().any(|line| line.trim() == "[workspace]"))
    };
    let root = directory.ancestors().find(is_workspace).or(own).unwrap_or(&directory);

    let (mut sources, mut crates) = (Vec::new(), Vec::new());
    list(root, &mut sources, &mut crates);
    let named = crates
        .iter()
        .find(|folder| crate_name(folder).as_deref() == way.first().copied().or(Some("")));
    let is_relative = |first: &&str| matches!(*first, "crate" | "$crate" | "self" | "super");
    let home = named.map(PathBuf::as_path).or(own);
    let modules: Vec<&str> =
        way.iter().copied().skip(named.is_some().into()).skip_while(is_relative).collect();

    let in_home = sources.iter().filter(|file| crate_root(file) == home);
    let mut found: Vec<_> =
        in_home.flat_map(|file| exporters(file, name, home.unwrap_or(root))).collect();
    // A path may go through a `pub use`, so its modules only choose among several. But one that
    // starts with an unknown name leads to a crate outside the workspace.
    let is_anchored = named.is_some() || way.first().is_none_or(is_relative);
    if found.len() > 1 || !is_anchored {
        found.retain(|exporter| {
            exporter.modules.iter().rev().take(modules.len()).eq(modules.iter().rev())
        });
    }
    if found.len() > 1 {
        let files: Vec<_> = found
            .iter()
            .map(|one| one.file.strip_prefix(root).unwrap_or(&one.file).display().to_string())
            .collect();
        let message =
            format!("`{}` could mean a block in any of {}", path.text, quoted_list(&files));
        return Err(Diagnostic::error(path.span, message)
            .help("write its full path, or give each its own name"));
    }
    found.pop().ok_or_else(|| missing(path))
}

fn missing(path: &Name) -> Diagnostic {
    Diagnostic::error(path.span, format!("`{}` was not found in this workspace", path.text))
        .help("a block is exported by `#![export(name)]`, and imported by its crate's own name")
}

fn manifest(folder: &Path) -> Option<String> {
    std::fs::read_to_string(folder.join("Cargo.toml")).ok()
}

fn crate_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join("Cargo.toml").is_file())
}

/// The name of the library in `folder`, as Rust spells it.
fn crate_name(folder: &Path) -> Option<String> {
    let text = manifest(folder)?;
    let name_in = |table: &str| {
        let lines = text.lines().map(str::trim).skip_while(|line| *line != table).skip(1);
        let mut entries =
            lines.take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
        let (_, value) = entries.find(|(key, _)| key.trim() == "name")?;
        Some(value.split(['"', '\'']).nth(1)?.replace('-', "_"))
    };
    name_in("[lib]").or_else(|| name_in("[package]"))
}

pub(super) fn crate_name_at(directory: &Path) -> Option<String> {
    crate_name(crate_root(&directory.join(".").canonicalize().ok()?)?)
}

/// The Rust and RaML files below `folder`, and the folders of its crates. Follows no link.
fn list(folder: &Path, sources: &mut Vec<PathBuf>, crates: &mut Vec<PathBuf>) {
    let mut entries: Vec<_> = std::fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_key(std::fs::DirEntry::path);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if !name.starts_with('.') && name != "target" {
                list(&path, sources, crates);
            }
        } else if name == "Cargo.toml" {
            crates.push(folder.to_owned());
        } else if name.ends_with(".rs") || name.ends_with(".raml") {
            sources.push(path);
        }
    }
}

/// Those in `file` that are exported as `name`.
fn exporters(file: &Path, name: &str, home: &Path) -> Vec<Exporter> {
    let text = encoding::read(file).unwrap_or_default();
    if !text.contains("export") || !text.contains(name) {
        return Vec::new();
    }
    let relative = file.strip_prefix(home).unwrap_or(file);
    let stem = relative.with_extension("");
    let parts = stem.iter().map(|part| part.to_string_lossy().into_owned());
    let modules: Vec<_> =
        parts.filter(|part| !matches!(&**part, "src" | "lib" | "main" | "mod")).collect();
    let inputs = if file.extension().is_some_and(|extension| extension == "raml") {
        Input::file(file, relative.display().to_string())
            .into_iter()
            .map(|input| (modules.clone(), input))
            .collect()
    } else {
        let input = |(modules, text)| (modules, Input::inline("raml!", text, home.to_owned()));
        blocks(text.parse().unwrap_or_default(), modules).into_iter().map(input).collect::<Vec<_>>()
    };
    let exporter = |(position, (modules, mut input)): (usize, (_, Input))| {
        let export =
            parse_file(crate::base::FileId(0), &input.source.text, &mut Vec::new()).export?;
        input.linkage = Linkage {
            crate_name: crate_name(home).unwrap_or_default(),
            site: format!("{}#{position}", file.display()),
            is_all_public: input.source.origin != Origin::Inline,
            ..Linkage::default()
        };
        (export.text == name).then(|| Exporter { file: file.to_owned(), modules, input })
    };
    inputs.into_iter().enumerate().filter_map(exporter).collect()
}

/// The text of each `raml!` block, with the modules that it is in.
fn blocks(tokens: TokenStream, modules: Vec<String>) -> Vec<(Vec<String>, String)> {
    let (mut pending, mut found) = (vec![(tokens, modules)], Vec::new());
    while let Some((tokens, modules)) = pending.pop() {
        let trees: Vec<_> = tokens.into_iter().collect();
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            match &trees[..at] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if name == "raml" && bang.as_char() == '!' =>
                {
                    found.push((
                        modules.clone(),
                        Block::read(group.stream(), &|_| None).text().to_owned(),
                    ));
                }
                [.., TokenTree::Ident(keyword), TokenTree::Ident(name)] if keyword == "mod" => {
                    pending.push((group.stream(), [&modules[..], &[name.to_string()]].concat()));
                }
                _ => pending.push((group.stream(), modules.clone())),
            }
        }
    }
    found
}
