//! What the listing before an image says about it: a chart's title and axes, or the command whose output it shows.

use crate::base::pattern::{capture, group, patterns};

patterns! {
    TITLE = r#"title *[(=] *f?(?:"([^"\n]+)"|'([^'\n]+)')"#;
    AXIS = r#"(?:[xy]lab(?:el)? *[(=]|[(, ][xy] *=) *(?:"([^"\n]+)"|'([^'\n]+)')"#;
    CHART = r"[._]([a-z]{3,7}plot|hist|heatmap|scatter|bar|pie|histogram)h?\(";
    /// A column of a data frame.
    COLUMN = r#"\[ *["']([^"'\n]+)["'] *\]|(?:df|data)[a-z_0-9]*\.([A-Za-z_]+)[.,)]"#;
    COMMENT = r"^(?:#|//|--) +(.+)";
}

/// The words of a listing that may name the image after it.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct ListingHints {
    /// The title that it gives a chart, or else what the chart plots.
    pub(crate) title: String,
    /// The kind of chart.
    pub(crate) chart: String,
    /// Its last comment.
    pub(crate) comment: String,
    /// The first words of its last line.
    pub(crate) command: String,
}

impl ListingHints {
    pub(super) fn read(listing: &str) -> Self {
        let lines = || listing.lines().rev().map(str::trim).filter(|line| !line.starts_with(['`', '~'])).take(40);
        let last = |pattern: &regex::Regex| lines().find_map(|line| capture(pattern, line)).unwrap_or_default();
        let call = lines().find(|line| CHART.is_match(line)).unwrap_or_default();
        let groups = |pattern: &regex::Regex, line: &str| -> Vec<String> {
            let found = pattern.captures_iter(line);
            found.filter_map(|parts| group(&parts, 1).map(str::to_owned)).collect()
        };
        let labels: Vec<String> = lines().flat_map(|line| groups(&AXIS, line)).take(2).collect();
        let chart = match last(&CHART) {
            "hist" | "histplot" | "distplot" => "histogram",
            "scatter" => "scatterplot",
            "bar" | "barplot" => "bar chart",
            "pie" => "pie chart",
            "subplot" => "",
            other => other,
        };
        let is_word =
            |word: &&str| word.chars().all(|one| one.is_ascii_alphanumeric() || one == '-') && !word.starts_with('-');
        let command = lines().find(|line| !line.is_empty()).unwrap_or_default().trim_end_matches(';').split(' ');
        let command: Vec<&str> =
            command.skip_while(|word| ["$", "sudo", ">"].contains(word)).take_while(is_word).collect();
        let axes = if labels.is_empty() { groups(&COLUMN, call) } else { labels };
        let title = match last(&TITLE) {
            "" => axes[..axes.len().min(2)].join(" vs "),
            // A title with a placeholder is filled in when the code runs.
            title if title.contains(['{', '%']) => String::new(),
            title => title.to_owned(),
        };
        Self {
            title,
            chart: chart.to_owned(),
            comment: last(&COMMENT).to_owned(),
            command: command[..command.len().min(3)].join(" "),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
