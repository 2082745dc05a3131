//! The three ways to print a comparison. A report may come from somebody else's branch, so nothing
//! in it is let out as markup, as a workflow command or as a control character.

use super::Row;
use super::change::Change;
use super::report::Entry;
use crate::base::wording::shortened;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// For a terminal
    Text,
    /// For a comment on a pull request
    Markdown,
    /// Annotations for GitHub Actions
    Github,
}

const HEADINGS: [&str; 5] = ["Worse", "Not comparable", "Better", "New", "Removed"];

/// A name, formula or message is cut to this many characters.
const LONGEST: usize = 300;

impl Format {
    pub(super) fn render(self, rows: &[Row<'_>]) -> String {
        let mut lines = Vec::new();
        let mut counts = Vec::new();
        for heading in HEADINGS {
            let own: Vec<&Row<'_>> =
                rows.iter().filter(|row| row.heading() == Some(heading)).collect();
            if own.is_empty() {
                continue;
            }
            counts.push(format!("{} {}", own.len(), heading.to_lowercase()));
            match self {
                Self::Text => lines.push(format!("{heading}:")),
                Self::Markdown => lines.extend([format!("### {heading}"), String::new()]),
                Self::Github => {}
            }
            lines.extend(own.into_iter().map(|row| self.row(row)));
            lines.extend((!matches!(self, Self::Github)).then(String::new));
        }
        let same = rows.iter().filter(|row| row.change == Change::Same).count();
        counts.push(format!("{same} unchanged"));
        lines.push(format!("Cost bounds: {}.", counts.join(", ")));
        lines.join("\n")
    }

    fn row(self, row: &Row<'_>) -> String {
        let entry = row.entry();
        let place = entry.file.as_ref().map(|file| match entry.line {
            Some(line) => format!("{file}:{line}"),
            None => file.clone(),
        });
        let with_place = |quote: fn(&str) -> String| {
            let place =
                place.as_ref().map_or(String::new(), |place| format!(" ({})", quote(place)));
            format!("{}{place} {}", quote(&entry.name), row.describe(quote))
        };
        match self {
            Self::Text => format!("  {}", with_place(plain)),
            Self::Markdown => format!("- {}", with_place(code)),
            Self::Github => annotation(row),
        }
    }
}

impl Row<'_> {
    fn entry(&self) -> &Entry {
        self.new.or(self.old).expect("a function is in one of the reports")
    }

    fn heading(&self) -> Option<&'static str> {
        let position = match self.change {
            Change::LostBound | Change::GrowsFaster | Change::Higher => 0,
            Change::Incomparable => 1,
            Change::GainedBound | Change::GrowsSlower | Change::Lower => 2,
            Change::New => 3,
            Change::Removed => 4,
            Change::Same => return None,
        };
        Some(HEADINGS[position])
    }

    /// What follows the function's name.
    fn describe(&self, quote: fn(&str) -> String) -> String {
        let metrics = self.old.zip(self.new).is_some_and(|(old, new)| old.metric != new.metric);
        // If the bound that is shown has stayed, the change is among the others.
        let is_shown = self.old.and_then(Entry::bound) != self.new.and_then(Entry::bound);
        let [old, new] = [self.old, self.new].map(|entry| {
            let entry = entry.filter(|entry| entry.bound().is_some())?;
            let bounds = entry.bounds.iter().take(if is_shown { 1 } else { usize::MAX });
            let bounds = Vec::from_iter(bounds.map(|bound| quote(bound))).join(" and ");
            Some(if metrics { format!("{bounds} in {}", quote(&entry.metric)) } else { bounds })
        });
        let how = match self.change {
            Change::GrowsFaster => "grows faster",
            Change::GrowsSlower => "grows slower",
            Change::Higher => "is higher",
            Change::Lower => "is lower",
            _ => "has changed",
        };
        let problem = self.entry().problem.as_ref().map(|problem| format!(": {}", quote(problem)));
        match (self.change, old, new) {
            (_, Some(old), Some(new)) => format!("{how}: from {old} to {new}"),
            (Change::Removed, Some(old), None) => format!("was at most {old}"),
            (Change::Removed, None, _) => "had no bound".to_owned(),
            (_, Some(old), None) => {
                format!("lost its bound of {old}{}", problem.unwrap_or_default())
            }
            (Change::New, None, Some(new)) => format!("is at most {new}"),
            (_, None, Some(new)) => format!("gained a bound of {new}"),
            (_, None, None) => format!("has no bound{}", problem.unwrap_or_default()),
        }
    }
}

/// One line, without the characters that move a cursor or turn text around.
fn plain(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    shortened(text, LONGEST).replace(is_unsafe, " ")
}

/// A code span, fenced by more backticks than it holds in a row.
fn code(text: &str) -> String {
    let text = plain(text);
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) =
        ("`".repeat(longest + 1), if longest > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{gap}{text}{gap}{fence}")
}

fn annotation(row: &Row<'_>) -> String {
    let level = match row.change {
        _ if row.fails => "error",
        change if change.is_worse() => "warning",
        _ => "notice",
    };
    let data = |text: &str| text.replace('%', "%25");
    let property = |text: &str| data(&plain(text)).replace(':', "%3A").replace(',', "%2C");
    let mut properties = Vec::new();
    // A function that was removed has no place in the new code.
    if let Some(Entry { file: Some(file), line, .. }) = row.new {
        properties.push(format!("file={}", property(file)));
        properties.extend(line.map(|line| format!("line={line}")));
    }
    properties
        .push(format!("title=Cost bound%3A {}", row.heading().unwrap_or_default().to_lowercase()));
    let message = format!("{} {}", plain(&row.entry().name), row.describe(plain));
    format!("::{level} {}::{}", properties.join(","), data(&message))
}
