//! The times of `valid-after` and `valid-before`, read as OpenSSH reads them through the C library.
//!
//! A moment is a count of seconds since 1970, because `jiff`'s timestamps end before the year 9999 does.

use std::ops::RangeInclusive;

use jiff::civil::{DateTime, datetime};
use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use crate::text::excerpt;

const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);
const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const WEEK: i64 = 7 * DAY;
const WEEKS_IN_A_YEAR: i64 = 52;

/// The first and the last moment that a written time can mean.
///
/// They differ in summer, when a local time may be that on the clock or, as for OpenSSH 9.2, standard
/// time, and in the hour at which the clocks change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Time {
    pub earliest: i64,
    pub latest: i64,
}

impl Time {
    /// Reads `YYYYMMDD[HHMM[SS]]`, in local time unless `Z` or `UTC` follows.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let upper = text.to_ascii_uppercase();
        let (digits, zone) = match upper.strip_suffix('Z').or(upper.strip_suffix("UTC")) {
            Some(digits) => (digits, TimeZone::UTC),
            None => (upper.as_str(), TimeZone::system()),
        };
        let time = clock_seconds(digits).map(|clock| Self::in_zone(clock, &zone));
        time.filter(|time| time.earliest > 0).ok_or_else(|| {
            format!(
                "`{}` is not a time after 1970 in the form YYYYMMDD[HHMM[SS]][Z]",
                excerpt(text)
            )
        })
    }

    fn in_zone(clock: i64, zone: &TimeZone) -> Self {
        let offsets = match zone.to_ambiguous_timestamp(civil(clock)).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset, offset],
            AmbiguousOffset::Gap { before, after } | AmbiguousOffset::Fold { before, after } => {
                [before, after]
            }
        };
        let [first, second] = offsets.map(|offset| clock - i64::from(offset.seconds()));
        // Where summer time never ends, the C library takes it to be an hour ahead.
        let standard = standard_offset(first, zone).map_or(first + HOUR, |offset| clock - offset);
        Self {
            earliest: first.min(second).min(standard),
            latest: first.max(second).max(standard),
        }
    }
}

/// A moment as `YYYY-MM-DDTHH:MM:SSZ`.
pub(crate) fn in_utc(moment: i64) -> String {
    format!("{:.0}Z", civil(moment))
}

fn civil(seconds: i64) -> DateTime {
    EPOCH.saturating_add(SignedDuration::from_secs(seconds))
}

/// The zone's offset from UTC, in seconds, in the week nearest to `moment` that has no summer time.
fn standard_offset(moment: i64, zone: &TimeZone) -> Option<i64> {
    (0..=WEEKS_IN_A_YEAR)
        .flat_map(|weeks| [moment - weeks * WEEK, moment + weeks * WEEK])
        .filter_map(|moment| Timestamp::from_second(moment).ok())
        .map(|moment| zone.to_offset_info(moment))
        .find(|info| info.dst().is_std())
        .map(|info| info.offset().seconds().into())
}

/// The seconds from 1970 to `YYYYMMDD[HHMM[SS]]` on one clock.
///
/// Every month may have 31 days and every minute two leap seconds: the excess runs over into the next.
/// A blank may stand for a leading zero.
fn clock_seconds(digits: &str) -> Option<i64> {
    if !matches!(digits.len(), 8 | 12 | 14) {
        return None;
    }
    let digits = format!("{digits:0<14}");
    let field = |start: usize, width: usize, range: RangeInclusive<i64>| {
        let field = digits.get(start..start + width)?.trim_ascii_start();
        let unsigned = field.bytes().all(|byte| byte.is_ascii_digit());
        let value = field.parse().ok()?;
        (unsigned && range.contains(&value)).then_some(value)
    };
    let year = field(0, 4, 0..=9999)?.try_into().ok()?;
    let month = field(4, 2, 1..=12)?.try_into().ok()?;
    let day = field(6, 2, 1..=31)?;
    let hour = field(8, 2, 0..=23)?;
    let minute = field(10, 2, 0..=59)?;
    let second = field(12, 2, 0..=61)?;

    let month_start = DateTime::new(year, month, 1, 0, 0, 0, 0).ok()?;
    let into_month = (day - 1) * DAY + hour * HOUR + minute * MINUTE + second;
    Some(month_start.duration_since(EPOCH).as_secs() + into_month)
}
