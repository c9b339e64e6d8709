//! Dates as file names and metadata write them, and which of those can be believed.

use jiff::civil::{Date, Time, date};
use jiff::tz::TimeZone;
use jiff::{Timestamp, fmt::rfc2822};

use crate::base::paths;
use crate::base::pattern::patterns;
use crate::naming::Generic;

/// Eight digits that start with an earlier year are more likely a counter.
const FIRST_YEAR_IN_NAMES: i16 = 1990;
/// Where the clocks of cameras and file systems start when nobody has set them.
const UNSET_CLOCKS: [Date; 2] = [date(1980, 1, 1), date(2000, 1, 1)];

patterns! {
    /// A year, a month and a day with separators, or else a whole run of digits.
    DIGITS = concat!(
        r"([0-9]{4})(?:[-_.: /]([0-9]{2})[-_.: /]([0-9]{2,})|(?:-|[年년] ?)([0-9]{1,2})(?:-|[月월] ?)([0-9]+))",
        r"|[0-9]+"
    );
    /// `14 Jan 2026`, within whatever a program writes around it.
    SPELLED = r"\b([0-9]{1,2}) ([A-Za-z]{3})[a-z]* ([0-9]{4})\b";
}

/// The dates in a file's name or a path, in order. None is later than `latest`.
pub(crate) fn in_name(name: &str, latest: Date) -> Vec<Date> {
    if Generic::of(paths::stem(name)) == Some(Generic::Hash) {
        return Vec::new();
    }
    let decoded = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    in_digits(&decoded).filter(|date| date.year() >= FIRST_YEAR_IN_NAMES && *date <= latest).collect()
}

/// The day of a time in a picture's metadata, as it is written there, unless a wrong clock has given it.
pub(crate) fn in_metadata(time: &str, latest: Date) -> Option<Date> {
    let spelled = || {
        let [day, month, year] = SPELLED.captures(time)?.extract().1;
        Some(rfc2822::parse(&format!("{day} {month} {year} 00:00 +0000")).ok()?.date())
    };
    let date = spelled().or_else(|| in_digits(time).next())?;
    (date.year() > 1970 && date <= latest && !UNSET_CLOCKS.contains(&date)).then_some(date)
}

/// The dates in `text` that are written in digits alone.
fn in_digits(text: &str) -> impl Iterator<Item = Date> {
    DIGITS.captures_iter(text).filter_map(|found| {
        let numbers: Vec<&str> = found.iter().skip(1).flatten().map(|number| number.as_str()).collect();
        match numbers[..] {
            [year, month, day] => day_of(year, month, day),
            _ => in_run(&found[0]),
        }
    })
}

/// The date in an unbroken run of digits. Unix seconds do not count, since ten digits are as often the id of something.
fn in_run(digits: &str) -> Option<Date> {
    if digits.len() == 13 {
        // The zone is fixed so that everybody gets the same day.
        return Some(Timestamp::from_millisecond(digits.parse().ok()?).ok()?.to_zoned_datetime(TimeZone::UTC).date());
    }
    let number = |start: usize| digits.get(start..start + 2).and_then(|two| two.parse().ok()).unwrap_or(0);
    let has_valid_time = Time::new(number(8), number(10), number(12), 0).is_ok();
    if [8, 12, 14, 17].contains(&digits.len()) && has_valid_time {
        day_of(&digits[..4], &digits[4..6], &digits[6..8])
    } else {
        None
    }
}

fn day_of(year: &str, month: &str, day: &str) -> Option<Date> {
    Date::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?).ok()
}

/// The ways in which a name's words may spell `date`.
fn spellings(date: Date) -> [String; 3] {
    ["-", "_", ""].map(|separator| date.to_string().replace('-', separator))
}

/// Whether `words` are that date and nothing else.
pub(super) fn is_written(date: Date, words: &str) -> bool {
    spellings(date).iter().any(|spelling| spelling == words)
}

/// `words` without that date, and without one separator beside it.
pub(super) fn without(date: Date, words: &str) -> String {
    let is_apart = |neighbour: Option<char>| neighbour.is_none_or(|sign| !sign.is_alphanumeric());
    let remove = |spelling: &String| {
        let (start, end) = words.split_once(spelling)?;
        let joined = [start.strip_suffix(['-', '_']).unwrap_or(start), end].concat().replace("---", "--");
        (is_apart(start.chars().last()) && is_apart(end.chars().next())).then_some(joined)
    };
    spellings(date).iter().find_map(remove).unwrap_or_else(|| words.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    const DAY: Date = date(2026, 1, 14);
    const LATEST: Date = date(2026, 6, 1);

    #[test]
    fn the_dates_that_tools_put_into_names_are_read() {
        let names = "Pasted image 20260114101502|Screenshot 2026-01-14 at 10.15.02|IMG-20260114-WA0001|image-20260114101502992|\
            PXL_20260114_094107123|mmexport1768385702000|Screenshot%202026-01-14|shot_2026_01_14|2026.01.14|截屏2026年1月14日|\
            2026-1-14|20260114T101502";
        for name in names.split('|') {
            assert_eq!(in_name(&format!("{name}.png"), LATEST), [DAY], "{name}");
        }
    }

    #[test]
    fn other_digits_are_no_date() {
        let names = "IMG_0001|Frame 1686560342|20261301|20260230|12345678|20260114991502|120260114|2026-01-145|20990101|\
            20260114-3df7-4dc6-a3e0-b745e7eef17f|9999999999999|0000000000001|1920x1080|v2024.1.2";
        for name in names.split('|') {
            assert_eq!(in_name(&format!("{name}.png"), LATEST), [], "{name}");
        }
    }

    #[test]
    fn metadata_counts_unless_its_clock_was_wrong() {
        for time in
            ["2026:01:14 23:15:02", "2026-01-14T23:15:02-08:00", "Wed, 14 Jan 2026 23:15:02 GMT", "14 January 2026"]
        {
            assert_eq!(in_metadata(time, LATEST), Some(DAY), "{time}");
        }
        for time in
            ["0000:00:00 00:00:00", "1970:01:01 00:00:00", "2000:01:01 00:00:12", "2099-01-01", "    :  :  ", ""]
        {
            assert_eq!(in_metadata(time, LATEST), None, "{time}");
        }
    }
}
