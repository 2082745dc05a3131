//! As much of a `Cargo.toml` as tells where the code is.

use super::{Configuration, Target, files_in};
use crate::base::encoding;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub struct Manifest {
    directory: PathBuf,
    table: Table,
}

impl Manifest {
    pub fn read(directory: &Path) -> Result<Self, String> {
        let path = directory.join("Cargo.toml");
        let text =
            encoding::read(&path).map_err(|cause| format!("cannot read {path:?}: {cause}"))?;
        let table = text.parse().map_err(|cause: toml::de::Error| {
            let before = cause.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            let line = before.matches('\n').count() + 1;
            format!("{path:?} is not valid TOML, at line {line}: {}", cause.message())
        })?;
        Ok(Self { directory: directory.to_owned(), table })
    }

    fn get(&self, section: &str, key: &str) -> Option<&Value> {
        self.table.get(section)?.get(key)
    }

    fn strings(&self, section: &str, key: &str) -> impl Iterator<Item = &str> {
        let values = self.get(section, key).and_then(Value::as_array);
        values.into_iter().flatten().filter_map(Value::as_str)
    }

    pub fn is_workspace(&self) -> bool {
        self.table.contains_key("workspace")
    }

    pub fn excluded(&self) -> Vec<PathBuf> {
        self.strings("workspace", "exclude").filter_map(|path| self.folder(path)).collect()
    }

    /// The folders of the packages that `workspace.members` lists.
    pub fn members(&self) -> Result<Vec<PathBuf>, String> {
        let (mut members, excluded) = (Vec::new(), self.excluded());
        for member in self.strings("workspace", "members") {
            if !member.contains(['*', '?', '[']) {
                // One that is missing is an error when it is read.
                members.push(self.folder(member).unwrap_or_else(|| self.directory.join(member)));
                continue;
            }
            let pattern =
                Path::new(&glob::Pattern::escape(&self.directory.to_string_lossy())).join(member);
            let found = glob::glob(&pattern.to_string_lossy()).map_err(|cause| {
                format!("the workspace member {member:?} is no pattern: {}", cause.msg)
            })?;
            members.extend(found.flatten().filter_map(|folder| folder.canonicalize().ok()).filter(
                |folder| {
                    folder.join("Cargo.toml").is_file()
                        && !excluded.iter().any(|other| folder.starts_with(other))
                },
            ));
        }
        Ok(members)
    }

    pub fn path_dependencies(&self) -> Vec<PathBuf> {
        let tables = [self.table.get("dependencies"), self.get("workspace", "dependencies")];
        let all = tables.into_iter().flatten().filter_map(Value::as_table).flat_map(Table::values);
        all.filter_map(|dependency| self.folder(dependency.get("path")?.as_str()?)).collect()
    }

    fn folder(&self, path: &str) -> Option<PathBuf> {
        self.directory.join(path).canonicalize().ok()
    }

    fn target(&self, root: &Path) -> Target {
        let (mut features, mut pending) = (BTreeSet::new(), vec!["default"]);
        while let Some(feature) = pending.pop() {
            // `dependency/feature` turns on the feature that is named after the dependency.
            let feature = feature.split('/').next().unwrap_or(feature);
            if features.insert(feature.to_owned()) {
                pending.extend(self.strings("features", feature));
            }
        }
        Target {
            configuration: Configuration { features },
            ..Target::named_after(root, &self.directory)
        }
    }

    /// The package's library, and then its binaries.
    pub fn targets(&self) -> Vec<Target> {
        let Some(package) = self.get("package", "name").and_then(Value::as_str) else {
            return Vec::new();
        };
        let declared = |target: &Value| Some(self.directory.join(target.get("path")?.as_str()?));
        let present = |path: &str| Some(self.directory.join(path)).filter(|file| file.is_file());
        let library = self.table.get("lib").and_then(declared).or_else(|| present("src/lib.rs"));
        let name = self.get("lib", "name").and_then(Value::as_str).unwrap_or(package);
        let library =
            library.map(|root| Target { name: name.replace('-', "_"), ..self.target(&root) });

        let listed = self.table.get("bin").and_then(Value::as_array).into_iter().flatten();
        let found = files_in(&self.directory.join("src/bin")).into_iter().flatten();
        let found = found.map(|path| if path.is_dir() { path.join("main.rs") } else { path });
        let is_source =
            |file: &PathBuf| file.extension().is_some_and(|own| own == "rs") && file.is_file();
        let binaries: BTreeSet<PathBuf> = (listed.filter_map(declared))
            .chain(present("src/main.rs"))
            .chain(found.filter(is_source))
            .collect();
        let binaries = binaries.iter().map(|root| self.target(root));
        library.into_iter().chain(binaries).collect()
    }
}
