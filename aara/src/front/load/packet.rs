//! An exported block as one string, with all that it includes and imports.
//!
//! A *packet* is a line that names the compiler's version, and then packages: those imported,
//! each once, and the exported one last. Each field is its length, a colon and its text.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

const MARK: &str = "raml export ";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Tells packages apart, whatever path leads to them.
pub type Identity = u64;

#[derive(Clone, Debug, Default, Hash, PartialEq)]
pub struct Package {
    pub name: String,
    pub crate_name: String,
    pub site: String,
    pub is_all_public: bool,
    /// The block itself, and then the files that it includes.
    pub files: Vec<PackedFile>,
    /// Each path that it imports, in order.
    pub imports: Vec<(String, Identity)>,
}

#[derive(Clone, Debug, Default, Hash, PartialEq)]
pub struct PackedFile {
    pub name: String,
    pub text: String,
    /// The file that each of its `include`s means.
    pub includes: BTreeMap<String, usize>,
}

#[derive(Debug, PartialEq)]
pub enum Unreadable {
    OtherVersion(String),
    Malformed,
}

impl Package {
    pub fn identity(&self) -> Identity {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish()
    }
}

pub fn encode<'a>(packages: impl IntoIterator<Item = (Identity, &'a Package)>) -> String {
    let mut packet = format!("{MARK}{VERSION}\n");
    let mut put = |field: &dyn ToString| {
        let text = field.to_string();
        packet += &format!("{}:{text}", text.len());
    };
    for (identity, Package { name, crate_name, site, is_all_public, files, imports }) in packages {
        put(&identity);
        [name, crate_name, site].into_iter().for_each(|text| put(text));
        put(is_all_public);
        put(&files.len());
        for PackedFile { name, text, includes } in files {
            put(name);
            put(text);
            put(&includes.len());
            for (path, file) in includes {
                put(path);
                put(file);
            }
        }
        put(&imports.len());
        for (path, identity) in imports {
            put(path);
            put(identity);
        }
    }
    packet
}

pub fn decode(packet: &str) -> Result<Vec<(Identity, Package)>, Unreadable> {
    let heading = packet.strip_prefix(MARK).and_then(|rest| rest.split_once('\n'));
    let (version, rest) = heading.ok_or(Unreadable::Malformed)?;
    if version != VERSION {
        return Err(Unreadable::OtherVersion(version.to_owned()));
    }
    let (mut fields, mut packages) = (Fields(rest), Vec::new());
    while !fields.0.is_empty() {
        packages.push(fields.package().ok_or(Unreadable::Malformed)?);
    }
    Ok(packages)
}

struct Fields<'a>(&'a str);

impl Fields<'_> {
    fn next<T: std::str::FromStr>(&mut self) -> Option<T> {
        let (length, rest) = self.0.split_once(':')?;
        let (field, rest) = rest.split_at_checked(length.parse().ok()?)?;
        self.0 = rest;
        field.parse().ok()
    }

    fn many<T, C: FromIterator<T>>(&mut self, one: fn(&mut Self) -> Option<T>) -> Option<C> {
        (0..self.next::<usize>()?).map(|_| one(self)).collect()
    }

    fn package(&mut self) -> Option<(Identity, Package)> {
        let identity = self.next()?;
        let package = Package {
            name: self.next()?,
            crate_name: self.next()?,
            site: self.next()?,
            is_all_public: self.next()?,
            files: self.many(Self::file)?,
            imports: self.many(|fields| Some((fields.next()?, fields.next()?)))?,
        };
        let count = package.files.len();
        let is_whole =
            package.files.iter().flat_map(|file| file.includes.values()).all(|&at| at < count);
        (count > 0 && is_whole).then_some((identity, package))
    }

    fn file(&mut self) -> Option<PackedFile> {
        Some(PackedFile {
            name: self.next()?,
            text: self.next()?,
            includes: self.many(|fields| Some((fields.next()?, fields.next()?)))?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packet_is_read_whole_or_not_at_all() {
        let includes = BTreeMap::from([("a:1".to_owned(), 0)]);
        let file = PackedFile { name: "é".into(), text: "12:\n\"".into(), includes };
        let package =
            Package { files: vec![file], imports: vec![("x::y".into(), 7)], ..Package::default() };
        let packet = encode([(3, &package)]);
        assert_eq!(decode(&packet), Ok(vec![(3, package)]));
        for (cut, _) in packet.char_indices() {
            assert!(decode(&packet[..cut]).unwrap_or_default().is_empty());
        }
        let older = packet.replacen(VERSION, "0.0.1", 1);
        assert_eq!(decode(&older), Err(Unreadable::OtherVersion("0.0.1".into())));
    }
}
