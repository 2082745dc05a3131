//! Reads what `aara analyze --json` wrote, in this release or an earlier one.

use crate::base::encoding;
use serde_json::Value;
use std::io::Read;
use std::path::Path;

const MOST_BYTES: u64 = 1 << 28;

/// A path has no more parts that matter.
const MOST_PARTS: usize = 32;

pub struct Entry {
    pub name: String,
    pub metric: String,
    /// The one that is shown first. None if it has no bound.
    pub bounds: Vec<String>,
    pub degree: Option<u64>,
    pub problem: Option<String>,
    pub file: Option<String>,
    pub line: Option<u64>,
}

impl Entry {
    pub fn bound(&self) -> Option<&str> {
        self.bounds.first().map(String::as_str)
    }

    /// The parts of its file's path, the last first.
    pub fn path(&self) -> impl Iterator<Item = &str> {
        self.file.iter().flat_map(|file| file.rsplit(['/', '\\'])).take(MOST_PARTS)
    }
}

pub fn read(path: &Path) -> Result<Vec<Entry>, String> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path);
    file.and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
        .map_err(|cause| format!("cannot read {path:?}: {cause}"))?;
    entries(&encoding::decode(&bytes))
        .map_err(|flaw| format!("{path:?} is not a report of `aara analyze --json`: {flaw}"))
}

fn entries(text: &str) -> Result<Vec<Entry>, String> {
    if text.trim().is_empty() {
        return Err("it is empty, as it is when that command cannot read its input".to_owned());
    }
    let report: Value = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    let functions = report["functions"].as_array().ok_or("it has no list of `functions`")?;
    let numbered = |(position, function)| {
        entry(function).map_err(|key| format!("function {} has no valid `{key}`", position + 1))
    };
    functions.iter().enumerate().map(numbered).collect()
}

/// An error is the key at fault.
fn entry(function: &Value) -> Result<Entry, &'static str> {
    let text = |key: &'static str| match &function[key] {
        Value::Null => Ok(None),
        value => value.as_str().map(|text| Some(text.to_owned())).ok_or(key),
    };
    let number = |key: &'static str| match &function[key] {
        Value::Null => Ok(None),
        value => value.as_u64().map(Some).ok_or(key),
    };
    let name = text("name")?.ok_or("name")?;
    function.get("bound").ok_or("bound")?;
    let mut bounds = Vec::from_iter(text("bound")?);
    for other in
        function["other_bounds"].as_array().filter(|_| !bounds.is_empty()).into_iter().flatten()
    {
        bounds.push(other.as_str().ok_or("other_bounds")?.to_owned());
    }
    Ok(Entry {
        name,
        metric: text("metric")?.unwrap_or_else(|| "ticks".to_owned()),
        bounds,
        degree: number("degree")?,
        problem: text("problem")?,
        file: text("file")?,
        line: number("line")?,
    })
}
