//! `import`: finds a block's packet, and loads its source again, so that its functions can be
//! specialised and analysed for the importer.

use super::packet::{self, Identity, Package, Unreadable, VERSION};
use super::{Loader, Packets, Place};
use crate::base::Diagnostic;
use crate::base::limits::INCLUDE_DEPTH;
use crate::base::source::{Origin, Source};
use crate::front::raml::syntax::ast::{Import, Name, Piece, Route, UnitId};
use std::rc::Rc;

/// A package whose source is being read, and how the program reaches it.
pub(super) struct Imported {
    identity: Identity,
    package: Rc<Package>,
    route: Route,
}

impl Loader<'_> {
    pub(super) fn import(&mut self, path: &Name, place: &Place) -> Result<(), Diagnostic> {
        let (identity, route, importer) = match place {
            Place::Disk { .. } => {
                let route = Route { path: path.clone(), via: Vec::new() };
                (self.direct_import(path)?, route, self.crate_name())
            }
            Place::Packed { within, .. } => {
                let imports = &within.package.imports;
                let at = imports.iter().position(|(own, _)| *own == path.text);
                let at = at.ok_or_else(|| unreadable(Unreadable::Malformed, path))?;
                let mut route = within.route.clone();
                route.via.push(at);
                (imports[at].1, route, within.package.crate_name.clone())
            }
        };
        INCLUDE_DEPTH.check(route.via.len(), route.path.span)?;
        let package = self.packages.get(&identity).cloned();
        let package = package.ok_or_else(|| unreadable(Unreadable::Malformed, path))?;
        let (is_all_public, is_same_crate) =
            (package.is_all_public, package.crate_name == importer);
        let (unit, pieces) =
            self.packed(Rc::new(Imported { identity, package, route: route.clone() }), 0);
        let import =
            Import { path: path.clone(), route, is_all_public, is_same_crate, unit, pieces };
        self.loaded.pieces.push(Piece::Imported(Box::new(import)));
        Ok(())
    }

    fn crate_name(&self) -> String {
        let linkage = &self.input.linkage;
        match linkage.packets {
            #[cfg(feature = "api")]
            Packets::Workspace(_) => {
                super::workspace::crate_name_at(&self.input.directory).unwrap_or_default()
            }
            _ => linkage.crate_name.clone(),
        }
    }

    /// One of the program's own imports. Its packet brings all the packages that it needs.
    fn direct_import(&mut self, path: &Name) -> Result<Identity, Diagnostic> {
        if let Some(&(_, known)) = self.own.imports.iter().find(|(own, _)| *own == path.text) {
            return Ok(known);
        }
        if self.loaded.imports.iter().all(|known| known.text != path.text) {
            self.loaded.imports.push(path.clone());
        }
        let packet = match &self.input.linkage.packets {
            Packets::Given(packets) => packets.get(&path.text).cloned().ok_or_else(|| {
                Diagnostic::error(path.span, format!("`{}` was not found", path.text))
            })?,
            #[cfg(feature = "api")]
            Packets::Workspace(search) => search.packet(path, &self.input.directory)?,
            #[cfg(not(feature = "api"))]
            Packets::Workspace(_) => return Err(unreadable(Unreadable::Malformed, path)),
        };
        let packages = packet::decode(&packet).map_err(|why| unreadable(why, path))?;
        let &(identity, _) =
            packages.last().ok_or_else(|| unreadable(Unreadable::Malformed, path))?;
        self.packages
            .extend(packages.into_iter().map(|(identity, package)| (identity, Rc::new(package))));
        self.own.imports.push((path.text.clone(), identity));
        Ok(identity)
    }

    pub(super) fn include_packed(
        &mut self,
        path: &Name,
        within: &Rc<Imported>,
        file: usize,
    ) -> Result<(), Diagnostic> {
        let included = within.package.files[file].includes.get(&path.text);
        let &included =
            included.ok_or_else(|| unreadable(Unreadable::Malformed, &within.route.path))?;
        let (unit, pieces) = self.packed(within.clone(), included);
        self.loaded.pieces.push(Piece::Included(unit, pieces));
        Ok(())
    }

    fn packed(&mut self, within: Rc<Imported>, file: usize) -> (UnitId, Vec<Piece>) {
        self.unit(super::Key::Packed(within.identity, file), |loader| {
            let packed = &within.package.files[file];
            let source = Source {
                name: packed.name.clone(),
                text: packed.text.clone(),
                origin: Origin::Inline,
            };
            let reported = loader.loaded.diagnostics.len();
            let parsed = loader.parse(source);
            // Its author has had the warnings.
            let errors: Vec<_> =
                loader.loaded.diagnostics.drain(reported..).filter(Diagnostic::is_error).collect();
            loader.loaded.diagnostics.extend(errors);
            loader.items(parsed, &Place::Packed { within, file }, false);
        })
    }

    /// The program as others will import it.
    pub(super) fn packet(&self, name: &Name) -> String {
        let linkage = &self.input.linkage;
        let mut own = Package {
            name: name.text.clone(),
            crate_name: linkage.crate_name.clone(),
            site: linkage.site.clone(),
            is_all_public: linkage.is_all_public,
            ..self.own.clone()
        };
        if self.input.source.origin == Origin::Inline {
            own.files[0].name = format!("<export {}>", name.text);
        }
        let imported = self.packages.iter().map(|(&identity, package)| (identity, &**package));
        packet::encode(imported.chain([(own.identity(), &own)]))
    }
}

fn unreadable(why: Unreadable, path: &Name) -> Diagnostic {
    let (problem, help) = match why {
        Unreadable::OtherVersion(version) => (
            format!(
                "was exported by version {version} of the RaML compiler, and this is {VERSION}"
            ),
            "make both crates use one version of `raml-runtime`",
        ),
        Unreadable::Malformed => (
            "is not an exported RaML block".to_owned(),
            "RaML can import a block or a file that has `#![export(name)]` and no errors",
        ),
    };
    Diagnostic::error(path.span, format!("`{}` {problem}", path.text)).help(help)
}
