//! Finds the code in a folder: the crates of a Cargo workspace, and the files of each.

mod blocks;
mod configuration;
mod imports;
mod manifest;
mod modules;

pub use modules::RustCrate;

use configuration::Configuration;
use manifest::Manifest;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

pub struct Workspace {
    pub targets: Vec<Target>,
    /// The libraries that a package depends on by their paths, but that are not to be reported on.
    dependencies: Vec<Target>,
    /// The RaML programs of a folder that is no crate.
    pub programs: Vec<PathBuf>,
    /// What the names of files start from.
    base: PathBuf,
    /// The folder that was asked about, if it holds only some of a crate's modules.
    part: Option<PathBuf>,
}

/// A library or a binary.
pub struct Target {
    /// As Rust code spells it.
    pub name: String,
    pub root: PathBuf,
    /// Where its `Cargo.toml` is.
    pub directory: PathBuf,
    configuration: Configuration,
}

impl Workspace {
    /// Reads a workspace, a package, the folder of one of its modules, or else a folder of source
    /// files. Tests, benchmarks, examples and build scripts are left out.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let unreadable = |cause| format!("cannot read {folder:?}: {cause}");
        let folder = &folder.canonicalize().map_err(unreadable)?;
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).ok();
        let base = here.filter(|here| folder.starts_with(here)).unwrap_or_else(|| folder.clone());
        let mut workspace = Self {
            targets: Vec::new(),
            dependencies: Vec::new(),
            programs: Vec::new(),
            base,
            part: None,
        };
        if folder.join("Cargo.toml").exists() {
            workspace.add_packages(folder)?;
        } else if let Some(target) = enclosing_target(folder) {
            workspace.targets.push(target);
            workspace.part = Some(folder.clone());
        } else {
            workspace.add_loose_files(folder).map_err(unreadable)?;
        }
        if workspace.targets.is_empty() && workspace.programs.is_empty() {
            return Err(format!("there is no crate, `.rs` file or `.raml` file in {folder:?}"));
        }
        Ok(workspace)
    }

    /// The crates that an import may name.
    fn libraries(&self) -> impl Iterator<Item = &Target> {
        self.targets.iter().chain(&self.dependencies)
    }

    /// How reports name a file: from the current directory if the folder is in that, and otherwise
    /// from the folder. The separator is `/` everywhere, so that reports can be compared.
    pub fn name_of(&self, file: &Path) -> String {
        let mut tidy = PathBuf::new();
        for component in file.components() {
            match component {
                Component::ParentDir if tidy.pop() => {}
                other => tidy.push(other),
            }
        }
        match tidy.strip_prefix(&self.base) {
            Ok(inner) => Vec::from_iter(inner.iter().map(|part| part.to_string_lossy())).join("/"),
            Err(_) => tidy.display().to_string(),
        }
    }

    fn add_packages(&mut self, root: &Path) -> Result<(), String> {
        let manifest = Manifest::read(root)?;
        let excluded = manifest.excluded();
        let is_member = |folder: &PathBuf| {
            folder.starts_with(root) && !excluded.iter().any(|other| folder.starts_with(other))
        };
        let mut pending = BTreeSet::from_iter(manifest.members()?);
        pending.insert(root.to_owned());
        let (mut seen, mut outside) = (BTreeSet::new(), Vec::new());
        while let Some(folder) = pending.pop_first() {
            if seen.insert(folder.clone()) {
                let package = Manifest::read(&folder)?;
                self.targets.extend(package.targets());
                // As for Cargo, a dependency that lies in a workspace is a member of it.
                let nearby = package.path_dependencies().into_iter().filter(is_member);
                pending.extend(nearby.filter(|_| manifest.is_workspace()));
                outside.extend(package.path_dependencies());
            }
        }
        while let Some(folder) = outside.pop() {
            if let Some(package) = Manifest::read(&folder).ok().filter(|_| seen.insert(folder)) {
                self.dependencies.extend(package.targets().into_iter().take(1));
                outside.extend(package.path_dependencies());
            }
        }
        Ok(())
    }

    /// A file that is the root of its folder stands for all the Rust there.
    fn add_loose_files(&mut self, folder: &Path) -> std::io::Result<()> {
        let files = files_in(folder)?;
        let with = |extension| {
            files.iter().filter(move |file| file.extension().is_some_and(|own| own == extension))
        };
        let is_root = |file: &&PathBuf| {
            ["lib.rs", "main.rs", "mod.rs"].iter().any(|root| file.ends_with(root))
        };
        let has_root = with("rs").any(|file| is_root(&file));
        let roots = with("rs").filter(|file| !has_root || is_root(file));
        self.targets.extend(roots.map(|root| Target::named_after(root, folder)));
        self.programs.extend(with("raml").cloned());
        Ok(())
    }
}

impl Target {
    fn named_after(root: &Path, directory: &Path) -> Self {
        let name = root.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_");
        Self {
            name,
            root: root.to_owned(),
            directory: directory.to_owned(),
            configuration: Configuration::default(),
        }
    }
}

/// The crate of which `folder` holds a module.
fn enclosing_target(folder: &Path) -> Option<Target> {
    let is_module = folder.join("mod.rs").is_file() || folder.with_extension("rs").is_file();
    let package = folder.ancestors().find(|own| is_module && own.join("Cargo.toml").is_file())?;
    let is_around =
        |target: &Target| target.root.parent().is_some_and(|own| folder.starts_with(own));
    Manifest::read(package).ok()?.targets().into_iter().find(is_around)
}

/// What is directly in `folder`, in order.
fn files_in(folder: &Path) -> std::io::Result<BTreeSet<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
}
